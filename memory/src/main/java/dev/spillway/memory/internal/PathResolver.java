package dev.spillway.memory.internal;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.nio.WrappedPath;
import dev.spillway.internal.storage.Links;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;

/** Resolves one path name by name, with the errors of Linux. The caller holds the tree's lock. */
final class PathResolver {

  static final String TOO_LONG = "File name too long";

  private final Tree tree;
  private final Path asked;
  private final Deque<Path> rest = new ArrayDeque<>();

  /** The directory reached so far, and its path without links. */
  private Node directory;

  private Path at;
  private int followed;

  PathResolver(Tree tree, Path asked) {
    this.tree = tree;
    this.asked = asked;
    this.directory = tree.roots.get(0);
    this.at = tree.naming.roots.get(0);
  }

  static boolean needsNoLookUp(String name) {
    return name.isEmpty() || name.equals(".") || name.equals("..");
  }

  /**
   * Returns the place. If {@code lenient}, permissions do not count, and names past what exists are
   * kept as they are.
   */
  ResolvedPath resolve(boolean follow, boolean lenient) throws IOException {
    if (!lenient && tree.naming.isTooLong(WrappedPath.unwrap(asked))) {
      throw Failures.of(asked, TOO_LONG);
    }
    continueWith(tree.naming.plain(WrappedPath.unwrap(asked)));
    while (!rest.isEmpty()) {
      if (!lenient) {
        tree.require(directory, Node.SEARCH, asked);
      }
      Path name = rest.remove();
      if (stays(name.toString())) {
        continue;
      }
      Path next = at.resolve(name);
      Node node = tree.names.find(next);
      if (node != null && node.isLink() && (follow || !rest.isEmpty())) {
        if (++followed > Links.MOST_FOLLOWED) {
          throw Failures.of(asked, Failures.LINK_LOOP);
        }
        continueWith(tree.naming.parse(node.target()));
      } else if (node != null && node.isDirectory() && !rest.isEmpty()) {
        directory = node;
        at = next;
      } else if (rest.isEmpty() || lenient) {
        for (Path missing : rest) {
          next = next.resolve(missing);
        }
        return new ResolvedPath(asked, directory, next, node, true);
      } else {
        // Windows has one error for a path that ends too early, whatever is in the way.
        throw node == null || tree.sharing != null
            ? Failures.missing(asked)
            : Failures.of(asked, Failures.NOT_DIRECTORY);
      }
    }
    return new ResolvedPath(asked, directory, at, directory, false);
  }

  /** Takes a step that needs no look-up, and returns whether the name was one. */
  private boolean stays(String name) throws FileSystemException {
    if (tree.naming.isTooLong(name)) {
      throw Failures.of(asked, TOO_LONG);
    }
    Node.Link up = directory.links;
    if (name.equals("..") && up != null) {
      directory = up.directory();
      at = requireNonNull(at.getParent());
    }
    return needsNoLookUp(name);
  }

  private void continueWith(Path target) throws NoSuchFileException {
    // On Windows a link's target can have a root and yet lack a drive.
    Path path =
        target.isAbsolute() ? tree.naming.absolute(tree.naming.resolve(at, target)) : target;
    if (path.isAbsolute()) {
      int root = tree.naming.rootIndex(path);
      if (root < 0) {
        throw Failures.missing(asked);
      }
      directory = tree.roots.get(root);
      at = tree.naming.roots.get(root);
    }
    for (int i = path.getNameCount() - 1; i >= 0; i--) {
      rest.addFirst(path.getName(i));
    }
  }
}
