package dev.spillway.store;

import static dev.spillway.store.StoreLookup.naming;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.uri.Keys;
import dev.spillway.internal.bytes.channel.CollectingOutputStream;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.channel.SinkContent;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.bytes.spill.SpillPool;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.SpareNames;
import dev.spillway.store.StoreLookup.Place;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/**
 * Puts files in a store, so that a name shows the old file or the whole new one.
 *
 * <p>The last step of a write holds its key's entry in {@code committing}, so that within this
 * program racing creators and appenders cannot overwrite each other.
 */
final class StoreWrites {
  private final Store store;
  private final StoreLookup lookup;
  private final StoreAttributes attributes;
  private final StoreRenames renames;
  private final Map<String, CountDownLatch> committing = new ConcurrentHashMap<>();

  StoreWrites(Store store, StoreLookup lookup, StoreAttributes attributes, StoreRenames renames) {
    this.store = store;
    this.lookup = lookup;
    this.attributes = attributes;
    this.renames = renames;
  }

  OutputStream upload(Path path, Place place, OpenMode mode, @Nullable Content basis)
      throws IOException {
    String key = place.key();
    FileDetails old = place.existing();
    Set<PosixFilePermission> permissions =
        old == null ? attributes.initial(path, mode.attributes()) : old.permissions();
    OutputStream hidden =
        hidden(
            path,
            place,
            permissions,
            name -> commit(path, key, () -> publish(path, name, key, mode, basis)));
    return hidden != null
        ? hidden
        : collected(
            path,
            key,
            bytes -> {
              checkUnchanged(path, mode, basis);
              write(key, Contents.reader(bytes), old == null ? permissions : null);
            });
  }

  private interface Publisher {
    void publish(String hidden) throws IOException;
  }

  /** Starts an upload under a hidden name, or returns null if the store has no such streams. */
  private @Nullable OutputStream hidden(
      Path path, Place place, @Nullable Set<PosixFilePermission> permissions, Publisher last)
      throws IOException {
    FileDetails old = place.existing();
    String hidden = Keys.beside(place.key(), SpareNames.next());
    OutputStream direct =
        naming(
            path,
            () ->
                permissions == null
                    ? store.openOutput(hidden, false)
                    : store.openOutput(hidden, permissions));
    if (direct == null) {
      return null;
    }
    Closeable discard = () -> store.delete(hidden);
    try {
      FileDetails owed = old == null || attributes.inherit(old, hidden) ? null : old;
      Closeable publish =
          () -> {
            if (owed != null) {
              attributes.inherit(owed, hidden);
            }
            last.publish(hidden);
          };
      return new HiddenUpload(path, direct, publish, discard);
    } catch (IOException e) {
      Failures.cleanUp(e, direct);
      Failures.cleanUp(e, discard);
      throw Failures.renamed(e, Failures.label(path));
    }
  }

  private void write(String key, InputStream content, @Nullable Set<PosixFilePermission> initial)
      throws IOException {
    if (initial == null) {
      store.write(key, content);
    } else {
      store.write(key, content, initial);
    }
  }

  private void publish(Path path, String hidden, String key, OpenMode mode, @Nullable Content basis)
      throws IOException {
    checkUnchanged(path, mode, basis);
    if (!renames.rename(hidden, key, basis != null || !mustBeNew(mode))) {
      // A rename that does not replace is what stops a creator in another program.
      checkUnchanged(path, mode, basis);
      throw new IOException(SpareNames.NOT_NAMED);
    }
  }

  private static boolean mustBeNew(OpenMode mode) {
    return !mode.truncate() || mode.createNew();
  }

  private void checkUnchanged(Path path, OpenMode mode, @Nullable Content basis)
      throws IOException {
    if (basis instanceof StoreReader reader) {
      reader.checkUnchanged();
    } else if (mustBeNew(mode) && lookup.ask(path, true) != null) {
      throw Failures.exists(path);
    }
  }

  SinkContent appender(Path path, Place place, OpenMode mode) {
    Set<PosixFilePermission> initial = attributes.initial(path, mode.attributes());
    return new SinkContent(
        Failures.label(path),
        collected(path, place.key(), bytes -> append(path, place.key(), bytes, initial)),
        () -> {
          FileDetails now = lookup.ask(path, true);
          return now == null ? 0 : now.size();
        });
  }

  private void append(
      Path path, String key, SpillBuffer bytes, @Nullable Set<PosixFilePermission> initial)
      throws IOException {
    if (initial != null && store.stat(key) == null) {
      store.write(key, Contents.reader(bytes), initial);
      return;
    }
    try (OutputStream direct = store.openOutput(key, true)) {
      if (direct != null) {
        Contents.copy(Contents.reader(bytes), direct);
        return;
      }
    }
    FileDetails old = store.details(key, true);
    try (SpillBuffer before = SpillPool.scratch().newBuffer()) {
      if (old != null) {
        try (InputStream in = store.read(key)) {
          Contents.copy(in, Contents.writer(before));
        }
      }
      InputStream all = new SequenceInputStream(Contents.reader(before), Contents.reader(bytes));
      OutputStream hidden =
          hidden(
              path,
              new Place(key, old),
              old == null ? null : old.permissions(),
              name -> {
                if (old != null) {
                  StoreReader.requireSame(path, old, lookup.require(path, true));
                }
                if (!renames.rename(name, key, old != null)) {
                  throw new IOException(SpareNames.NOT_NAMED);
                }
              });
      if (hidden == null) {
        store.write(key, all);
      } else {
        Contents.store(all, hidden);
      }
    }
  }

  private interface LastStep {
    void store(SpillBuffer bytes) throws IOException;
  }

  private OutputStream collected(Path path, String key, LastStep step) {
    return new CollectingOutputStream() {
      @Override
      protected void store(SpillBuffer bytes) throws IOException {
        commit(path, key, () -> step.store(bytes));
      }
    };
  }

  private void commit(Path path, String key, Closeable step) throws IOException {
    CountDownLatch done = new CountDownLatch(1);
    try {
      for (CountDownLatch other; (other = committing.putIfAbsent(key, done)) != null; ) {
        other.await();
      }
      step.close();
      lookup.written(key);
    } catch (IOException e) {
      throw Failures.renamed(e, Failures.label(path));
    } catch (InterruptedException e) {
      throw Failures.interrupted(Failures.label(path));
    } finally {
      lookup.replaced(key, false);
      committing.remove(key, done);
      done.countDown();
    }
  }
}
