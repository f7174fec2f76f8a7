package dev.spillway.internal.storage;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.uri.ServerPaths;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Questions about whole trees that hold through every view of them. */
public final class Nesting {
  private Nesting() {}

  /** Returns whether copying from here is unpacking: names and links are a stranger's. */
  public static boolean isInArchive(StoragePath place) throws IOException {
    return List.of("archive", "jar")
        .contains(place.bottom(false).path().getFileSystem().provider().getScheme());
  }

  /** Refuses to put a directory inside itself. */
  public static void refuseNesting(StoragePath directory, StoragePath target) throws IOException {
    if (contains(directory, target)) {
      throw Failures.of(directory.path(), target.path(), "the target lies inside the source");
    }
  }

  /** It has a name, unlike other roots, so nothing else stops a job before the tree is empty. */
  public static void refuseNamedTop(Path path) throws IOException {
    if (ServerPaths.isNamedTop(path)) {
      throw Failures.of(path, ServerPaths.describeTop(path) + " can be neither deleted nor moved");
    }
  }

  /** Returns whether {@code target}, which need not exist, is a directory or lies inside it. */
  public static boolean contains(StoragePath directory, StoragePath target) throws IOException {
    for (Path above = target.path().toAbsolutePath(); above != null; above = above.getParent()) {
      StoragePath place = target.at(above).bottom(true);
      if (isOrIsInside(place, directory.bottom(true))) {
        return true;
      }
      if (place.traits().hasLinks() && place.storage().statIfExists(place.path(), true) != null) {
        break;
      }
    }
    return Aliases.liesBelow(directory.bottom(true), target.bottom(true));
  }

  private static boolean isOrIsInside(StoragePath place, StoragePath directory) throws IOException {
    Storage storage = place.storage();
    Path path = place.path();
    if (!storage.traits(path).hasLinks()) {
      String top = directory.storage().canonical(directory.path(), true).toString();
      boolean sameFiles =
          storage instanceof ForeignStorage
              ? path.getFileSystem().equals(directory.path().getFileSystem())
              : storage.as(Identity.class).holdsSameFiles(directory.storage());
      return sameFiles && storage.canonical(path, true).startsWith(top);
    }
    return path.getFileSystem().equals(directory.path().getFileSystem())
        && storage.statIfExists(path, true) != null
        && storage.realPath(path, true).startsWith(storage.realPath(directory.path(), true));
  }
}
