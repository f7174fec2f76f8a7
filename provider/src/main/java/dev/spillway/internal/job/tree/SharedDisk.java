package dev.spillway.internal.job.tree;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.storage.KeyedObjects;
import dev.spillway.internal.storage.SpareNames;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A file server may serve this machine's own disk, or one that both have mounted. No name or
 * attribute shows that, but a new file does.
 */
final class SharedDisk {
  private SharedDisk() {}

  /** Refuses a move whose copy would replace its source, which would then be deleted. */
  static void refuseMoveOntoItself(StoragePath source, StoragePath target) throws IOException {
    StoragePath local = isLocal(source) ? source : target;
    StoragePath served = isLocal(source) ? target : source;
    if (isLocal(local)
        && Pace.answersSlowly(served)
        && !(served.storage().keeper() instanceof KeyedObjects)
        && String.valueOf(source.path().getFileName())
            .equals(String.valueOf(target.path().getFileName()))
        && areInOneDirectory(local, served, target)) {
      throw Failures.of(
          source.path(),
          target.path(),
          "the two are one file, which the server shares with this machine");
    }
  }

  private static boolean isLocal(StoragePath place) {
    return place.path().getFileSystem().equals(FileSystems.getDefault());
  }

  private static boolean areInOneDirectory(
      StoragePath local, StoragePath served, StoragePath target) throws IOException {
    String name = SpareNames.next();
    Path probe = local.path().resolveSibling(name);
    try {
      if (target.storage().statIfExists(target.path(), false) == null) {
        return false;
      }
      Files.createFile(probe);
    } catch (FileSystemException e) {
      // If it matters, the move meets it too.
      return false;
    }
    try {
      return served.storage().statIfExists(served.path().resolveSibling(name), false) != null;
    } finally {
      Files.delete(probe);
    }
  }
}
