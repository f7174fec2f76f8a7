package dev.spillway.memory.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.nio.WrappedPath;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;

/** The two kinds of {@link Path#toRealPath}. The caller holds the tree's lock. */
final class RealPaths {
  private RealPaths() {}

  static Path withoutLinks(Tree tree, Path path) throws IOException {
    // As in glibc, a final dot needs a directory, but not the right to search it.
    Path parent = path.getParent();
    if (path.endsWith(".") && parent != null) {
      try {
        if (tree.finder.find(parent, true).isDirectory()) {
          return withoutLinks(tree, parent);
        }
      } catch (FileSystemException ignored) {
        // The whole path fails below, under its own name.
      }
    }
    ResolvedPath place = tree.finder.exactPlace(path, true);
    Path directory = tree.finder.pathOf(place.directory());
    return Finder.wrap(path, place.entry() ? directory.resolve(tree.storedName(place)) : directory);
  }

  static Path withLinks(Tree tree, Path path) throws IOException {
    Path plain = Finder.wrap(path, tree.naming.plain(WrappedPath.unwrap(path)));
    Path real = requireNonNull(plain.getRoot());
    for (Path name : plain) {
      if (name.toString().equals("..") && !tree.finder.find(real, false).isLink()) {
        real = requireNonNullElse(real.getParent(), real);
      } else if (!name.toString().equals(".")) {
        real = spelled(tree, real.resolve(name));
      }
    }
    tree.finder.find(real, false);
    return real;
  }

  /** Returns the path with its last name as that is stored. */
  private static Path spelled(Tree tree, Path path) throws IOException {
    if (tree.naming.settings.caseSensitive()) {
      return path;
    }
    ResolvedPath place = tree.finder.place(path, false);
    return place.entry() ? path.resolveSibling(tree.storedName(place)) : path;
  }
}
