package dev.spillway.memory.internal;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.storage.ChangeListener;
import dev.spillway.internal.storage.OpenMode;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What Windows refuses while files are open or mapped. Guarded by the tree's lock. */
final class Sharing {
  static final int READ = 1;
  static final int WRITE = 2;
  static final int DELETE = 4;
  private static final String IN_USE =
      "The process cannot access the file because it is being used by another process";
  static final String MAPPED =
      "The requested operation cannot be performed on a file with a user-mapped section open";

  /** By name, because their class is in a module that a run-time image may lack. */
  private static final Map<String, Integer> OPTIONS =
      Map.of("NOSHARE_READ", READ, "NOSHARE_WRITE", WRITE, "NOSHARE_DELETE", DELETE);

  private final Tree tree;
  private final Map<Node, Use> uses = new HashMap<>();

  /** How one node is in use. */
  private static final class Use {
    final List<Handle> handles = new ArrayList<>();

    final List<Mapping> mappings = new ArrayList<>();

    /** Whether it is deleted, and waits for its last handle to close. */
    boolean deleted;

    boolean isMapped() {
      mappings.removeIf(Mapping::hasEnded);
      return !mappings.isEmpty();
    }
  }

  /** An open file, listing or watch. One with {@link #DELETE} access deletes as it closes. */
  final class Handle implements Closeable {
    private final Node node;
    private final Node.@Nullable Link name;
    private final int access;
    private final int unshared;

    private Handle(Node node, Node.@Nullable Link name, int access, int unshared) {
      this.node = node;
      this.name = name;
      this.access = access;
      this.unshared = unshared;
    }

    /** Returns the name that it was opened by or, after a rename, the node's newest. */
    private Node.@Nullable Link currentName() {
      for (Node.Link link = node.links; link != null && name != null; link = link.next()) {
        if (link.directory().equals(name.directory()) && link.name().equals(name.name())) {
          return link;
        }
      }
      return node.links;
    }

    @Override
    public void close() throws IOException {
      synchronized (tree) {
        Use use = uses.get(node);
        if (use == null || !use.handles.remove(this)) {
          return;
        }
        Node.Link link = currentName();
        if (link != null && ((access & DELETE) != 0 || use.deleted) && !postponesDelete(node)) {
          Path path = tree.finder.pathOf(link);
          tree.unlink(new ResolvedPath(path, link.directory(), path, node, true));
        }
        if (use.handles.isEmpty() && (node.links == null || !use.isMapped())) {
          uses.remove(node);
        }
      }
    }
  }

  Sharing(Tree tree) {
    this.tree = tree;
  }

  static int accessOf(OpenMode mode) {
    return (mode.read() ? READ : 0)
        | (mode.write() ? WRITE : 0)
        | (mode.deleteOnClose() ? DELETE : 0);
  }

  /** Returns what the {@code NOSHARE} options deny to others, and refuses any other option. */
  static int unsharedBy(OpenMode mode, Path path) {
    int unshared = 0;
    for (OpenOption option : mode.extra()) {
      Integer denied =
          option.getClass().getName().equals("com.sun.nio.file.ExtendedOpenOption")
              ? OPTIONS.get(option.toString())
              : null;
      if (denied != null) {
        unshared |= denied;
      } else if (!(option instanceof StandardOpenOption)) {
        throw Failures.unsupported(path, "the option " + option + " does not apply here");
      }
    }
    return unshared;
  }

  /** Refuses unless this use and each open handle allow each other. */
  void checkOpen(Node node, int access, int unshared, Path asked) throws IOException {
    synchronized (tree) {
      Use use = uses.get(node);
      for (Handle other : use == null ? List.<Handle>of() : use.handles) {
        if ((access & other.unshared) != 0 || (other.access & unshared) != 0) {
          throw Failures.of(asked, IN_USE);
        }
      }
    }
  }

  /** Records a handle that {@link #checkOpen} has allowed. */
  Handle open(ResolvedPath place, Node node, int access, int unshared) {
    Node.Link name =
        new Node.Link(place.directory(), tree.spelling(place.directory(), place.name()), null);
    return add(new Handle(node, name, access, unshared));
  }

  /** Records a handle on a directory. */
  Handle hold(Node directory, int unshared) {
    return add(new Handle(directory, null, READ, unshared));
  }

  private Handle add(Handle handle) {
    synchronized (tree) {
      uses.computeIfAbsent(handle.node, node -> new Use()).handles.add(handle);
      return handle;
    }
  }

  void mapped(Node node, Mapping mapping) {
    synchronized (tree) {
      Use use = uses.computeIfAbsent(node, absent -> new Use());
      use.mappings.removeIf(Mapping::hasEnded);
      use.mappings.add(mapping);
    }
  }

  boolean isMapped(Node node) {
    synchronized (tree) {
      Use use = uses.get(node);
      if (use != null && use.handles.isEmpty() && !use.isMapped()) {
        uses.remove(node);
      }
      return use != null && use.isMapped();
    }
  }

  boolean isDeleted(Node node) {
    synchronized (tree) {
      Use use = uses.get(node);
      return use != null && use.deleted;
    }
  }

  void refuseDeleted(Node node, Path asked) throws AccessDeniedException {
    if (isDeleted(node)) {
      throw denied(asked, "it is deleted but still open, and keeps its name until it is closed");
    }
  }

  void checkNewName(ResolvedPath place) throws IOException {
    refuseDeleted(place.directory(), place.asked());
    if (WindowsSyntax.isReserved(place.name())) {
      throw Failures.of(
          place.asked(), "Windows reserves the name " + place.name() + " for a device");
    }
  }

  void checkDelete(Node node, Path asked) throws IOException {
    checkOpen(node, DELETE, 0, asked);
    if (isMapped(node)) {
      throw denied(asked, "it is mapped, until the buffer is collected or its arena closed");
    }
    if (node.isReadOnly()) {
      throw denied(asked, "it has dos:readonly");
    }
  }

  /**
   * Marks a node that is open as deleted, unless it has other names, and returns whether it did.
   */
  boolean postponesDelete(Node node) {
    Use use = uses.get(node);
    Node.Link first = node.links;
    if (use == null || use.handles.isEmpty() || first == null || first.next() != null) {
      return false;
    }
    use.deleted = true;
    // A watch ends with its directory, and so lets go of it.
    if (node.isDirectory()) {
      node.entries().watchers.forEach(ChangeListener::gone);
    }
    return true;
  }

  /** Refuses to put another file in the place of one that is open or mapped. */
  void checkReplace(Node node, Path asked) throws AccessDeniedException {
    if (isMapped(node) || uses.containsKey(node)) {
      throw denied(asked, "a file that is open or mapped cannot be replaced");
    }
  }

  void checkRename(Node node, Path asked) throws IOException {
    checkOpen(node, DELETE, 0, asked);
    if (!node.isDirectory()) {
      return;
    }
    for (Use use : uses.values()) {
      for (Handle handle : use.handles) {
        Node.Link name = handle.currentName();
        if (name != null && Finder.isAtOrAbove(node, name.directory())) {
          throw denied(asked, tree.finder.pathOf(name) + " is open");
        }
      }
    }
  }

  /** Windows gives no reason, but whoever reads a failed test wants one. */
  private static AccessDeniedException denied(Path asked, String reason) {
    return new AccessDeniedException(Failures.label(asked), null, reason);
  }
}
