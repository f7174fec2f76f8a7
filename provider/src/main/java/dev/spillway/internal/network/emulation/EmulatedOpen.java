package dev.spillway.internal.network.emulation;

import static java.util.Objects.requireNonNull;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.network.bucket.ObjectVersions;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.internal.storage.WholeFileStorage;
import dev.spillway.internal.storage.open.Backing;
import dev.spillway.internal.storage.open.SharedContent;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One opening of an object, and then that channel's way to the store. */
final class EmulatedOpen implements Backing {
  private final WholeFileStorage store;
  private final EmulatedFiles files;
  private final EmulatedAttributes attributes;
  private final EmulatedFile file;
  private final OpenMode mode;

  /** Whether there was a file to truncate. Guarded by the file's lock. */
  private boolean exists;

  /** The version that this channel opened or read, or null before that. Guarded by {@code this}. */
  private @Nullable String version;

  /** The caller holds the name. */
  EmulatedOpen(EmulatedAttributes attributes, Path path, OpenMode mode) {
    this.store = attributes.store();
    this.files = attributes.files();
    this.attributes = attributes;
    this.file = files.retain(path);
    this.mode = mode;
  }

  /** A directory opens, so that it can be forced. What is in it was durable when it was closed. */
  private static Content directory(Path path) {
    return new Content() {
      @Override
      public int read(ByteBuffer target, long position) throws IOException {
        throw Failures.of(path, Failures.IS_DIRECTORY);
      }

      @Override
      public long size() {
        return 0;
      }

      @Override
      public void close() {}
    };
  }

  SharedContent join() {
    file.opens.add(this);
    return file.shared.join(
        Failures.label(file.path),
        this,
        mode.write(),
        () -> {
          file.opens.remove(this);
          files.release(file);
        });
  }

  /** Returns null where the role may not read. */
  @Nullable String presentVersion() throws IOException {
    try {
      return ObjectVersions.present(store, file.path, mode.extra());
    } catch (AccessDeniedException e) {
      return null;
    }
  }

  synchronized void follow(@Nullable String before, @Nullable String now) {
    if (before == null || version == null || before.equals(version)) {
      version = now;
    }
  }

  private synchronized void pin(@Nullable String found) throws FileChangedException {
    if (version == null) {
      version = found;
    } else if (found != null && !version.equals(found)) {
      throw file.changed();
    }
  }

  private synchronized boolean isPinned() {
    return version != null;
  }

  /** Opens the object, which must still be the version that this channel knows. */
  private Content openPinned(OpenMode how) throws IOException {
    Content reader;
    try {
      reader = store.openBasis(file.path, how);
    } catch (NoSuchFileException e) {
      throw isPinned() ? file.changed() : e;
    }
    try {
      pin(ObjectVersions.of(reader));
      return reader;
    } catch (IOException e) {
      Failures.cleanUp(e, reader);
      throw e;
    }
  }

  /** Finds out whether a channel for reading has a file, which needs no name held. */
  Content finishReading(Path path, SharedContent channel) throws IOException {
    try {
      channel.size();
      return channel;
    } catch (IOException | RuntimeException e) {
      Failures.cleanUp(e, channel);
      boolean noFile =
          e instanceof NoSuchFileException
              || (e instanceof FileSystemException named
                  && String.valueOf(named.getReason()).startsWith(Failures.IS_DIRECTORY));
      BasicFileAttributes what = noFile ? attributes.existing(path) : null;
      if (what != null && what.isDirectory()) {
        return directory(path);
      }
      throw e;
    }
  }

  /** Refuses as a disk would, or creates or truncates the file. The caller holds its name. */
  Content finishWriting(Path path, SharedContent channel) throws IOException {
    try (Closeable held = file.shared.hold()) {
      Map<String, String> initial = PosixMetadata.initial(path, mode.attributes(), false);
      BasicFileAttributes what = attributes.existing(path);
      if (what != null && (mode.createNew() || what.isDirectory())) {
        throw mode.createNew() ? Failures.exists(path) : Failures.of(path, Failures.IS_DIRECTORY);
      }
      if (what == null) {
        files.refuseBelowDraft(path);
      }
      if (what == null && !mode.create()) {
        // Tells a missing file from one that is denied.
        what = attributes.plain(path);
      }
      exists = what != null;
      if (file.draft() == null) {
        store.check(path, mode.with(List.of()));
      }
      if (what == null || mode.truncate()) {
        channel.startEmpty();
      } else if (!mode.append() && file.draft() == null) {
        // What the store remembers of it may be older.
        pin(presentVersion());
      }
      if (what == null) {
        initial.forEach(requireNonNull(file.draft()).metadata::setUser);
      }
      return channel;
    } catch (Throwable e) {
      Failures.cleanUp(e, channel::abandon);
      throw e;
    }
  }

  @Override
  public Content stored() throws IOException {
    OpenMode reading = mode.sequential() ? mode.forReading() : OpenMode.forChannel(mode.extra());
    store.check(file.path, reading);
    return openPinned(reading);
  }

  @Override
  public void checkDraft(Content draft) throws IOException {
    if (draft instanceof Draft next) {
      pin(next.basisVersion());
    }
  }

  @Override
  public Content draft(boolean empty) throws IOException {
    Map<String, @Nullable Object> inherited = new HashMap<>();
    try {
      if (!empty || exists) {
        inherited.putAll(new StoragePath(store, file.path).attributes("user", name -> true, true));
      }
    } catch (NoSuchFileException | AccessDeniedException e) {
      // Then there is nothing to keep, and the write finds out whether it may go on.
    }
    if (empty) {
      // Other metadata may describe the old bytes, as a checksum or a key does.
      inherited
          .keySet()
          .retainAll(List.of(PosixMetadata.MODE, PosixMetadata.UID, PosixMetadata.GID));
    }
    return new Draft(
        store,
        file,
        mode,
        empty ? null : openPinned(OpenMode.forChannel(mode.extra())),
        new DraftMetadata(file.shared, inherited));
  }

  @Override
  public Content.Locks locks() {
    return (position, size, shared, wait) -> JvmLocks.acquire(file, position, size);
  }

  @Override
  public boolean isPending() {
    return true;
  }

  @Override
  public void abandon() {}

  @Override
  public void close() {}
}
