package dev.spillway.internal.storage;

import dev.spillway.internal.error.Failures;
import java.io.IOException;
import java.nio.file.Path;

/** Questions about whole trees that hold through every view of them. */
public final class Subtrees {
  private Subtrees() {}

  /** Refuses to put a directory inside itself. */
  public static void refuseNesting(Located directory, Located target) throws IOException {
    for (Path above = target.path().toAbsolutePath().getParent();
        above != null;
        above = above.getParent()) {
      Located place = target.at(above).bottom(true);
      if (isOrIsInside(place, directory.bottom(true))) {
        throw Failures.of(directory.path(), target.path(), "the target lies inside the source");
      }
      if (place.storage().hasLinks(place.path())
          && place.storage().statIfExists(place.path(), true) != null) {
        return;
      }
    }
  }

  private static boolean isOrIsInside(Located place, Located directory) throws IOException {
    if (!place
        .path()
        .getFileSystem()
        .provider()
        .getClass()
        .equals(directory.path().getFileSystem().provider().getClass())) {
      return false;
    }
    if (!place.storage().hasLinks(place.path())) {
      return place.storage().holdsSameFiles(directory.storage())
          && place
              .path()
              .toAbsolutePath()
              .normalize()
              .startsWith(directory.path().toAbsolutePath().normalize().toString());
    }
    return place.storage().statIfExists(place.path(), true) != null
        && place.path().getFileSystem().equals(directory.path().getFileSystem())
        && place
            .storage()
            .realPath(place.path(), true)
            .startsWith(directory.storage().realPath(directory.path(), true));
  }
}
