package dev.spillway.internal.job.copy;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.storage.KeyedObjects;
import dev.spillway.internal.storage.SpareNames;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.StoragePath;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;

/**
 * Two servers' names may lead to one entry, and a file server may serve this machine's own disk.
 * Writing equal bytes over a file would then leave no trace, and a move would delete the only copy.
 */
final class Aliases {
  private Aliases() {}

  /** Refuses to put an entry in the place of one that is, or may be, itself. */
  static void refuseOneEntry(StoragePath source, StoragePath target) throws IOException {
    StoragePath a = source.bottom(false);
    StoragePath b = target.bottom(false);
    boolean stores = a.traits().storesAtClose() && b.traits().storesAtClose();
    boolean bucket = isBucket(a) || isBucket(b);
    if (!(stores || (!bucket && (a.traits().storesAtClose() || b.traits().storesAtClose())))
        || !String.valueOf(a.path().getFileName())
            .equalsIgnoreCase(String.valueOf(b.path().getFileName()))) {
      return;
    }
    BasicFileAttributes one = a.storage().stat(a.path(), false);
    BasicFileAttributes other = b.storage().stat(b.path(), false);
    if (one.isRegularFile() && other.isRegularFile() && one.size() != other.size()) {
      return;
    }
    if (bucket ? areAlike(one, other) : areInOneDirectory(a, b, one, other)) {
      throw Failures.of(
          source.path(), target.path(), "the two may be one file; copy it, then delete the source");
    }
  }

  private static boolean isBucket(StoragePath place) {
    return place.storage().keeper() instanceof KeyedObjects;
  }

  private static boolean areAlike(BasicFileAttributes one, BasicFileAttributes other) {
    return one.isRegularFile()
        && one.lastModifiedTime().to(SECONDS) == other.lastModifiedTime().to(SECONDS)
        && (!(one instanceof Stat x && other instanceof Stat y) || x.version().equals(y.version()));
  }

  /**
   * No name or attribute shows that, but a new entry does. A directory sets off no file's upload.
   */
  private static boolean areInOneDirectory(
      StoragePath a, StoragePath b, BasicFileAttributes one, BasicFileAttributes other)
      throws IOException {
    String name = SpareNames.next();
    Path probe = b.path().resolveSibling(name);
    try {
      b.storage().createDirectory(probe, List.of());
    } catch (FileSystemException e) {
      return areAlike(one, other);
    }
    try (Closeable removal = () -> b.storage().delete(probe)) {
      return a.storage().statIfExists(a.path().resolveSibling(name), false) != null;
    }
  }
}
