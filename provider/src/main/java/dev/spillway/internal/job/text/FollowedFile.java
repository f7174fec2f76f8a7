package dev.spillway.internal.job.text;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows a file by its name. What is left of a rotated file is read before its successor. Its
 * writer may not have noticed yet, so it stays open until it has been quiet for a while. Used by
 * one thread at a time.
 */
public final class FollowedFile implements Followed {
  /** How long a rotated file may be quiet, and how long its successor may deny access. */
  private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(5);

  private static final int MOST_ROTATED = 8;

  private final StoragePath file;
  private final Consumer<String> lines;
  private final LongSupplier clock;
  private final ByteBuffer piece = ByteBuffer.allocate(Contents.PIECE);

  /** The rotated files, oldest first, with the time at which each last gave something. */
  private final Map<OpenLog, Long> rotated = new LinkedHashMap<>();

  private @Nullable OpenLog current;
  private @Nullable OpenLog polled;
  private String fingerprint = "";
  private @Nullable Long deniedSince;

  /** Starts at {@code offset}, or at the end if the file is shorter. */
  public FollowedFile(Path path, long offset, Consumer<String> lines) throws IOException {
    this(path, offset, lines, System::nanoTime);
  }

  FollowedFile(Path path, long offset, Consumer<String> lines, LongSupplier clock)
      throws IOException {
    this.file = StoragePath.of(path);
    this.lines = lines;
    this.clock = clock;
    try {
      reopenIfChanged();
      if (current != null && offset > 0) {
        current.skipTo(offset);
      }
    } catch (IOException | RuntimeException e) {
      Failures.cleanUp(e, this);
      throw e;
    }
  }

  @Override
  public ByteBuffer poll() throws IOException {
    return read() || (reopenOrWait() && read()) ? piece : piece.limit(0);
  }

  @Override
  public void decode(ByteBuffer bytes) {
    requireNonNull(polled).decoder.accept(bytes);
  }

  private boolean read() throws IOException {
    if (current == null) {
      return false;
    } else if (!rotated.isEmpty()) {
      // Asked first: a writer that has reached the new file is done with the old, which keeps its
      // lines in order.
      boolean movedOn = current.hasMore();
      if (readRotated(movedOn)) {
        return true;
      } else if (!movedOn) {
        return false;
      }
    }
    polled = current;
    try {
      return current.read(piece);
    } catch (FileChangedException e) {
      // It is opened again as soon as its attributes show the change.
      return false;
    }
  }

  private boolean readRotated(boolean movedOn) throws IOException {
    boolean midLine = current != null && current.decoder.isMidLine();
    for (OpenLog log : List.copyOf(rotated.keySet())) {
      boolean quiet = clock.getAsLong() - requireNonNull(rotated.get(log)) >= GRACE_NANOS;
      if (midLine && !quiet && !log.equals(polled)) {
        // Whoever takes the bytes as they are would see one line inside another.
        continue;
      }
      boolean gone = false;
      try {
        if (log.read(piece)) {
          rotated.put(log, clock.getAsLong());
          polled = log;
          return true;
        }
      } catch (IOException e) {
        // As on NFS once it is deleted. It was read to its end, and its successor is sound.
        gone = true;
      }
      if (gone || quiet || rotated.size() > MOST_ROTATED) {
        rotated.remove(log);
        log.close();
      } else if (movedOn && !requireNonNull(current).hasBegun()) {
        log.decoder.endLine();
      }
    }
    return false;
  }

  /** logrotate makes the new file first and gives it its owner and mode afterwards. */
  private boolean reopenOrWait() throws IOException {
    try {
      boolean changed = reopenIfChanged();
      deniedSince = null;
      return changed;
    } catch (AccessDeniedException e) {
      deniedSince = requireNonNullElse(deniedSince, clock.getAsLong());
      if (clock.getAsLong() - deniedSince >= GRACE_NANOS) {
        throw e;
      }
      return false;
    }
  }

  private boolean reopenIfChanged() throws IOException {
    StoragePath stored = file.bottom(true);
    try {
      BasicFileAttributes now = stored.storage().stat(stored.path(), true);
      if (Stat.fingerprint(now).equals(fingerprint)) {
        return false;
      }
      // The writer may have added a last line between the read above and the rotation.
      if (current != null
          && !Objects.equals(current.identity, now.fileKey())
          && current.hasMore()) {
        return true;
      }
      Content opened = openIfStill(stored, now.fileKey());
      if (opened == null) {
        return false;
      }
      fingerprint = Stat.fingerprint(now);
      goOnIn(opened, now.fileKey());
      return true;
    } catch (NoSuchFileException | NotDirectoryException e) {
      return false;
    } catch (FileSystemException e) {
      if (Failures.NOT_DIRECTORY.equals(e.getReason())) {
        return false;
      }
      throw e;
    }
  }

  private void goOnIn(Content opened, @Nullable Object identity) throws IOException {
    OpenLog old = current;
    if (old != null && Objects.equals(old.identity, identity)) {
      old.renew(opened);
      return;
    }
    // A rotation can be undone.
    OpenLog back =
        rotated.keySet().stream()
            .filter(log -> Objects.equals(log.identity, identity))
            .findFirst()
            .orElse(null);
    rotated.remove(back);
    current = back != null ? back : new OpenLog(opened, identity, new LineDecoder(lines));
    if (old != null && old.isLive()) {
      rotated.put(old, clock.getAsLong());
    } else if (old != null) {
      old.close();
    }
    if (back != null) {
      back.renew(opened);
    }
  }

  /** Returns null if the file was rotated meanwhile, since the handle could then be either's. */
  private @Nullable Content openIfStill(StoragePath stored, @Nullable Object expected)
      throws IOException {
    Content opened = file.storage().open(file.path(), OpenMode.READING);
    try {
      BasicFileAttributes after = stored.storage().statIfExists(stored.path(), true);
      if (after == null || Objects.equals(expected, after.fileKey())) {
        return opened;
      }
    } catch (IOException e) {
      Failures.cleanUp(e, opened);
      throw e;
    }
    opened.close();
    return null;
  }

  @Override
  public void close() throws IOException {
    List<OpenLog> open =
        Stream.concat(rotated.keySet().stream(), Stream.ofNullable(current)).toList();
    rotated.clear();
    current = null;
    Failures.closeAll(open);
  }
}
