package dev.spillway.internal.filter.layer;

import static dev.spillway.internal.nio.SlashPath.keyOf;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Abandonable;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.ContentOutputStream;
import dev.spillway.internal.bytes.channel.SinkContent;
import dev.spillway.internal.filter.chain.Chains;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.internal.storage.Traits;
import dev.spillway.internal.storage.open.NameLocks;
import dev.spillway.internal.storage.open.OpenIdentity;
import dev.spillway.internal.storage.open.SharedContent;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessMode;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Opens filtered files so that the channels and streams of one file see each other's writes. Files
 * are known by their identity below, so links and renames change nothing.
 *
 * <p>The table is guarded by {@code this}. Opening for writing holds the path's name, and so do
 * renaming and deleting: a file's identity can only be asked by name, before and after the open.
 */
final class OpenFilteredFiles {
  /** A stored file, and how it is written. */
  record Key(Object identity, List<String> chains) {}

  private final Map<Key, OpenFilteredFile> files = new ConcurrentHashMap<>();
  private final NameLocks names = new NameLocks();
  private final FilteredAppends appends = new FilteredAppends();

  /** Returns null for what is no regular file, or lies where open writes cannot be seen. */
  static @Nullable Key keyOf(FilteredFile file) {
    try {
      Object identity = identity(file);
      return identity == null
          ? null
          : new Key(
              identity,
              Stream.of(file.chains().codec(), file.chains().write())
                  .map(chain -> chain.isEmpty() ? "" : chain.toString())
                  .toList());
    } catch (IOException e) {
      // Opening it reports the cause.
      return null;
    }
  }

  private static @Nullable Object identity(FilteredFile file) throws IOException {
    Traits traits = file.stored().traits();
    if (traits.readOnly()) {
      return null;
    }
    if (traits.storesAtClose()) {
      StoragePath bottom = file.stored().bottom(true);
      return bottom.storage() instanceof OpenIdentity store
          ? store.openFileAt(bottom.path())
          : null;
    }
    BasicFileAttributes stored = file.raw().statIfExists(file.path(), true);
    if (stored == null || !stored.isRegularFile()) {
      return null;
    }
    // Windows has no file keys.
    return stored.fileKey() != null ? stored.fileKey() : file.raw().canonical(file.path(), true);
  }

  boolean isEmpty() {
    return files.isEmpty();
  }

  @Nullable OpenFilteredFile find(FilteredFile file) {
    Key key = files.isEmpty() ? null : keyOf(file);
    OpenFilteredFile open = key == null ? null : files.get(key);
    if (open != null) {
      open.seenAt(file);
    }
    return open;
  }

  /** Runs a step that takes or gives the canonical paths' names, between opens of them. */
  void betweenOpens(List<Path> canonical, Closeable step) throws IOException {
    names.holding(
        canonical.stream().map(Path::toString).toList(),
        () -> {
          step.close();
          return step;
        });
  }

  Collection<OpenFilteredFile> all() {
    return files.values();
  }

  /** Runs {@code work} on the open file that {@code stored} has just opened, or abandons that. */
  private <T> T enter(
      FilteredFile file, @Nullable Key before, OpenMode mode, Closeable stored, Opening<T> work)
      throws IOException {
    Key after = mode.deleteOnClose() && before != null ? before : keyOf(file);
    // If another program replaced the file meanwhile, there is no telling which one was opened. An
    // object has its identity only while it is open, so it may simply have been closed.
    Key key =
        before == null || before.equals(after) || file.stored().traits().storesAtClose()
            ? after
            : null;
    OpenFilteredFile open;
    synchronized (this) {
      open =
          key == null
              ? new OpenFilteredFile(this, null, file)
              : files.computeIfAbsent(key, absent -> new OpenFilteredFile(this, key, file));
      retain(open);
    }
    try {
      open.seenAt(file);
      return work.on(open);
    } catch (Throwable e) {
      Failures.cleanUp(e, () -> Abandonable.abandon(stored));
      throw e;
    } finally {
      release(open);
    }
  }

  private interface Opening<T> {
    T on(OpenFilteredFile open) throws IOException;
  }

  synchronized void retain(OpenFilteredFile open) {
    open.users++;
  }

  synchronized void release(OpenFilteredFile open) {
    if (--open.users == 0 && open.key != null) {
      files.remove(open.key);
    }
  }

  Content reader(FilteredFile file, OpenMode mode) throws IOException {
    Chains chains = file.chains();
    // An option may select another version.
    boolean shares =
        !chains.codec().isEmpty() && chains.write().isEmpty() && mode.extra().isEmpty();
    Key before = shares ? keyOf(file) : null;
    Content stored = file.raw().open(file.path(), mode);
    if (!shares) {
      return DecodedSizes.sized(file, stored, file.decoded(stored, stored));
    }
    Content plain =
        enter(
            file,
            before,
            mode,
            stored,
            open -> open.join(file.withCodecOnly(), stored, false, false));
    return chains.read().isEmpty() ? plain : file.withReadChainOnly().decoded(plain, plain);
  }

  Content channel(FilteredFile file, OpenMode mode) throws IOException {
    if (mode.read() && !(file.chains().read().isEmpty() && file.chains().write().isEmpty())) {
      throw Failures.unsupported(
          file.path(),
          "with filter:read or filter:write, what is read is not what was written; open it for one"
              + " of the two");
    }
    return alone(
        file,
        before -> {
          if (!mode.append() || mustShare(before, file, mode)) {
            return join(file, before, mode);
          }
          DirectWrite stream = direct(file, before, mode);
          return file.showsOpenWrites() && file.chains().write().isEmpty() && !mode.deleteOnClose()
              ? stream.asChannel()
              : new SinkContent(
                  file.label(),
                  stream,
                  () ->
                      mode.createNew() || file.raw().statIfExists(file.path(), true) == null
                          ? 0
                          : file.measure());
        });
  }

  OutputStream stream(FilteredFile file, OpenMode mode) throws IOException {
    return alone(
        file,
        before -> {
          if ((mode.append() || mode.startsEmpty()) && !mustShare(before, file, mode)) {
            return direct(file, before, mode);
          }
          Content shared = join(file, before, mode);
          return mode.append()
                  && file.chains().write().isEmpty()
                  && !file.stored().traits().storesAtClose()
              ? ContentOutputStream.storingAtFlush(shared)
              : new ContentOutputStream(shared, mode.append(), true);
        });
  }

  private interface Writing<T> {
    T to(@Nullable Key key) throws IOException;
  }

  /**
   * Runs {@code work} while no other writer can open the file, start a draft of it or store one.
   */
  private <T> T alone(FilteredFile file, Writing<T> work) throws IOException {
    return names.holding(
        List.of(file.raw().canonical(file.path(), true).toString()),
        () -> {
          Key key = keyOf(file);
          OpenFilteredFile present = key == null ? null : files.get(key);
          try (Closeable held = present == null ? null : present.shared.hold()) {
            return work.to(key);
          }
        });
  }

  /**
   * Appenders add their members side by side until there is a draft; any other two writers would
   * mix encodings.
   */
  private boolean mustShare(@Nullable Key key, FilteredFile file, OpenMode mode) {
    OpenFilteredFile open = key == null ? null : files.get(key);
    if (open == null) {
      return false;
    }
    if (!file.chains().write().isEmpty()) {
      return open.shared.isOpenForWriting();
    }
    // The streams come first, since a reader can turn one into a channel meanwhile.
    return open.streams.stream().anyMatch(other -> !other.append || !mode.append())
        || ((mode.append() && file.continuesAnywhere())
            ? open.shared.draft() != null
            : open.shared.isOpenForWriting());
  }

  private DirectWrite direct(FilteredFile file, @Nullable Key before, OpenMode mode)
      throws IOException {
    OutputStream out =
        new WriteBuffer(
            mode.append()
                ? appends.open(file, mode)
                : file.writing(file.raw().write(file.path(), mode)));
    return enter(
        file,
        before,
        mode,
        out,
        open -> {
          DirectWrite stream = new DirectWrite(open, appends, out, mode.append());
          open.add(stream);
          return stream;
        });
  }

  private Content join(FilteredFile file, @Nullable Key before, OpenMode mode) throws IOException {
    OpenFilteredFile present = before == null || mode.createNew() ? null : files.get(before);
    if (present != null && file.chains().write().isEmpty()) {
      present.seenAt(file);
      if (mode.truncate()
          || !file.continuesAnywhere()
          || present.streams.stream().anyMatch(stream -> !stream.append)) {
        present.divertStreams();
      } else {
        present.streams.forEach(DirectWrite::pin);
        present.makeReadable();
      }
    }
    boolean inPlace = !file.raw().traits(file.path()).storesAtClose();
    boolean writeOnly =
        mode.startsEmpty() && !mode.read() && inPlace && before != null && !canRead(file);
    OpenMode below = writeOnly ? mode : mode.forChanging();
    // What other writers have stored stays until the shared bytes replace it.
    boolean keeps = inPlace && present != null && present.shared.isOpenForWriting();
    Content stored = file.raw().open(file.path(), keeps ? below.withoutTruncating() : below);
    return enter(
        file,
        before,
        mode,
        stored,
        open -> {
          boolean drafted = open.shared.draft() != null;
          boolean empty = mode.startsEmpty() || (!drafted && stored.size() == 0);
          if (!empty && !drafted) {
            EncodedBacking.refuseUndoing(file);
          }
          SharedContent channel = open.join(file, stored, true, empty && !keeps);
          try {
            // An appender that is open will leave a valid file, and a draft would hide what it
            // flushes.
            if (mode.startsEmpty() || (empty && open.streams.isEmpty())) {
              channel.startEmpty();
            }
            return channel;
          } catch (Throwable e) {
            Failures.cleanUp(e, channel::abandon);
            throw e;
          }
        });
  }

  /** A file that may only be written can still be replaced. */
  private static boolean canRead(FilteredFile file) {
    try {
      file.raw().checkAccess(file.path(), List.of(AccessMode.READ));
      return true;
    } catch (IOException e) {
      return false;
    }
  }
}
