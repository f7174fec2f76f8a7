package dev.spillway.memory.internal;

import dev.spillway.internal.nio.WrappedPath;
import dev.spillway.internal.nio.WrappingFileSystem;
import dev.spillway.internal.storage.Stat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds where paths lead in a tree.
 *
 * <p>A look-up asks Jimfs without the tree's lock. It goes name by name under that lock only to
 * follow a link, to find the right error, or while some directory may not be searched. The fields
 * change under that lock too.
 */
final class Finder {
  private final Tree tree;
  private final Naming naming;
  private volatile int unsearchable;
  private volatile int symbolicLinks;

  /**
   * The directory of the last new entry and the path to it, because the next one is usually beside
   * it.
   */
  private @Nullable ResolvedPath lastDirectory;

  Finder(Tree tree) {
    this.tree = tree;
    this.naming = tree.naming;
  }

  /** Called when a node gains or loses a name. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Writers hold the tree's lock.
  void count(Node node, int change) {
    if (node.isLink()) {
      symbolicLinks += change;
    } else if (node.isDirectory() && !tree.permits(node, Node.SEARCH)) {
      unsearchable += change;
    }
  }

  /** Called when a node has lost a name, which paths may have led through. */
  void forget(Node node) {
    if (node.kind != Stat.Kind.FILE) {
      lastDirectory = null;
    }
  }

  /** Returns a path of Jimfs as one of the file system that {@code asked} belongs to. */
  static Path wrap(Path asked, Path inner) {
    return ((WrappingFileSystem) asked.getFileSystem()).wrap(inner);
  }

  static String nameOf(Path path) {
    return Objects.toString(path.getFileName(), "");
  }

  /** Returns the path to ask Jimfs for, unless its answer would pass over an error. */
  @Nullable Path plainIfShort(Path asked) {
    Path path = WrappedPath.unwrap(asked);
    return unsearchable != 0 || naming.isTooLong(path) ? null : naming.plain(path);
  }

  /** Returns the node, or the link in its place, if Jimfs alone can tell. */
  @Nullable Node peek(Path asked) {
    Path path = plainIfShort(asked);
    return path == null ? null : tree.names.find(path);
  }

  Node find(Path asked, boolean follow) throws IOException {
    Node node = peek(asked);
    return node == null || (follow && node.isLink())
        ? exactPlace(asked, follow).existing()
        : alive(node, asked);
  }

  private Node alive(Node node, Path asked) throws IOException {
    if (tree.sharing != null) {
      tree.sharing.refuseDeleted(node, asked);
    }
    return node;
  }

  /** Returns the directory in which a plain path names an entry, if Jimfs alone can tell. */
  @Nullable Node peekDirectory(Path path, String name) {
    if (PathResolver.needsNoLookUp(name) || naming.isTooLong(name)) {
      return null;
    }
    if (lastDirectory != null
        && path.getNameCount() == lastDirectory.path().getNameCount() + 1
        && path.startsWith(lastDirectory.path())) {
      return lastDirectory.directory();
    }
    Path parent = path.getParent();
    Node directory = parent == null ? null : tree.names.findDirectory(parent);
    if (parent == null || directory == null || !directory.isDirectory()) {
      return null;
    }
    lastDirectory = new ResolvedPath(parent, directory, parent, directory, false);
    return directory;
  }

  /** The caller holds the tree's lock. */
  ResolvedPath place(Path asked, boolean follow) throws IOException {
    Path path = plainIfShort(asked);
    if (path == null) {
      return exactPlace(asked, follow);
    }
    Node node = tree.names.find(path);
    Node.Link only = node == null || node.isDirectory() ? null : node.links;
    Node directory =
        only != null && only.next() == null ? only.directory() : peekDirectory(path, nameOf(path));
    if (directory == null || (follow && node != null && node.isLink())) {
      return exactPlace(asked, follow);
    }
    return new ResolvedPath(asked, directory, path, node == null ? null : alive(node, asked), true);
  }

  /**
   * Returns the place by a path without links, which stays right whatever is unlinked on the way to
   * it.
   */
  ResolvedPath exactPlace(Path asked, boolean follow) throws IOException {
    synchronized (tree) {
      ResolvedPath place = new PathResolver(tree, asked).resolve(follow, false);
      if (place.node() != null) {
        alive(place.node(), asked);
      }
      return place;
    }
  }

  /** Returns the path without links, as far as it exists. */
  Path canonical(Path asked, boolean follow) {
    Path path = naming.plain(WrappedPath.unwrap(asked));
    if (symbolicLinks > 0) {
      synchronized (tree) {
        try {
          path = new PathResolver(tree, asked).resolve(follow, true).path();
        } catch (IOException ignored) {
          // A loop of links leads nowhere, so any spelling will do.
        }
      }
    }
    return naming.canonical(path);
  }

  /** Returns the real path of a directory that has a name. The caller holds the tree's lock. */
  Path pathOf(Node directory) {
    Node.Link link = directory.links;
    return link == null ? naming.roots.get(tree.roots.indexOf(directory)) : pathOf(link);
  }

  /** Returns the real path of one of a node's names. The caller holds the tree's lock. */
  Path pathOf(Node.Link name) {
    Deque<String> names = new ArrayDeque<>();
    Node top = name.directory();
    for (Node.Link link = name; link != null; link = top.links) {
      names.addFirst(link.name());
      top = link.directory();
    }
    return pathOf(top).resolve(String.join("/", names));
  }

  static Node rootOf(Node directory) {
    Node top = directory;
    for (Node.Link up = top.links; up != null; up = top.links) {
      top = up.directory();
    }
    return top;
  }

  static boolean isAtOrAbove(Node candidate, Node directory) {
    Node at = directory;
    for (Node.Link up = at.links; !at.equals(candidate) && up != null; up = at.links) {
      at = up.directory();
    }
    return at.equals(candidate);
  }
}
