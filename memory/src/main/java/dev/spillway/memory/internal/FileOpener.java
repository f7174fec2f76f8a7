package dev.spillway.memory.internal;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.ForwardingContent;
import dev.spillway.internal.nio.WrappedPath;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.memory.fault.Operation;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Opens files with the results and errors of {@code open(2)}, or of {@code CreateFile}. */
final class FileOpener {
  private final Tree tree;
  private final FaultPlan faults;

  /**
   * Whether the last open that might have made a file found one. Jimfs answers a wrong guess with
   * an exception, and such opens come in runs. It is only a hint, so nothing guards it.
   */
  private boolean overwriting;

  FileOpener(Tree tree, FaultPlan faults) {
    this.tree = tree;
    this.faults = faults;
  }

  Content open(Path path, OpenMode mode) throws IOException {
    if (tree.sharing != null) {
      return openOnWindows(path, mode, tree.sharing);
    }
    mode.refuseExtras(path);
    faults.check(Operation.OPEN, path);
    // The JDK refuses this before it looks.
    if (mode.createNew() && Finder.nameOf(WrappedPath.unwrap(path)).equals(".")) {
      throw Failures.exists(path);
    }
    Node created = mode.create() ? newFile(path, mode) : null;
    boolean follow = mode.follow();
    Node node = mode.deleteOnClose() ? null : quickly(path, mode, created);
    if (node == null || (follow && node.isLink()) || (!node.equals(created) && !node.open())) {
      try {
        return openSlowly(path, mode, follow, created);
      } catch (FileSystemException e) {
        throw !follow && !mode.createNew() && Failures.LINK_LOOP.equals(e.getReason())
            ? JdkErrors.linkNotFollowed(path)
            : e;
      }
    }
    return opened(path, mode, node, node.equals(created));
  }

  private Node newFile(Path path, OpenMode mode) {
    return NodeAttributes.initialised(
        tree, tree.newFile(tree.pool.newBuffer(), 0666), path, mode.attributes());
  }

  private @Nullable Node quickly(Path path, OpenMode mode, @Nullable Node created) {
    Node node =
        created == null || (overwriting && !mode.createNew()) ? tree.finder.peek(path) : null;
    if (node == null && created != null) {
      node = tree.linkIfAbsent(path, created);
      overwriting = mode.createNew() ? overwriting : !created.equals(node);
    }
    return node;
  }

  /** Returns the node at a place, which is {@code created} if there was none. */
  private Node nodeAt(ResolvedPath place, @Nullable Node created) throws IOException {
    if (place.node() != null || created == null) {
      return place.existing();
    }
    tree.requireFree(place);
    tree.link(place, created);
    return created;
  }

  private Content openOnWindows(Path path, OpenMode mode, Sharing sharing) throws IOException {
    int access = Sharing.accessOf(mode);
    int unshared = Sharing.unsharedBy(mode, path);
    faults.check(Operation.OPEN, path);
    Node created = mode.create() ? newFile(path, mode) : null;
    synchronized (tree) {
      ResolvedPath place = tree.finder.place(path, mode.follow());
      Node node = nodeAt(place, created);
      if (place.node() != null) {
        if (node.isDirectory()) {
          throw Failures.denied(path);
        }
        checkExisting(path, mode, node);
        if (mode.deleteOnClose()) {
          tree.require(node, Node.WRITE, path);
        }
        sharing.checkOpen(node, access, unshared, path);
        if (mode.truncate() && sharing.isMapped(node)) {
          throw Failures.of(path, Sharing.MAPPED);
        }
      }
      node.open();
      NodeContent file = opened(path, mode, node, place.node() == null);
      if (mode.truncate()) {
        node.markForBackup();
      }
      return new WindowsContent(
          file, path, node, sharing, sharing.open(place, node, access, unshared));
    }
  }

  private Content openSlowly(Path path, OpenMode mode, boolean follow, @Nullable Node created)
      throws IOException {
    synchronized (tree) {
      ResolvedPath place = tree.finder.place(path, follow);
      Node node = nodeAt(place, created);
      node.open();
      Content content = opened(path, mode, node, place.node() == null);
      ResolvedPath entry = mode.deleteOnClose() ? tree.finder.place(path, false) : null;
      if (entry == null
          || entry.existing().isDirectory()
          || !tree.permits(entry.directory(), Node.WRITE)) {
        return content;
      }
      // Unix drops the name at once; Windows keeps it while the file is open.
      Closeable unlink = () -> unlinkIfStill(path, entry.existing());
      if (tree.naming.settings.windows()) {
        return ForwardingContent.then(content, unlink, unlink);
      }
      unlink.close();
      return content;
    }
  }

  private void unlinkIfStill(Path path, Node node) throws IOException {
    synchronized (tree) {
      ResolvedPath place = tree.finder.place(path, false);
      if (node.equals(place.node())) {
        tree.unlink(place);
      }
    }
  }

  private NodeContent opened(Path path, OpenMode mode, Node node, boolean isNew)
      throws IOException {
    try {
      if (!isNew) {
        checkExisting(path, mode, node);
      }
      if (!isNew && mode.truncate()) {
        node.buffer().truncate(0);
        node.touch(tree.now());
      }
      return new NodeContent(tree, faults, path, node);
    } catch (IOException e) {
      node.close();
      throw e;
    }
  }

  private void checkExisting(Path path, OpenMode mode, Node node) throws IOException {
    if (mode.createNew()) {
      throw Failures.exists(path);
    }
    if (node.isLink()) {
      throw JdkErrors.linkNotFollowed(path);
    }
    if (node.isDirectory() && mode.write()) {
      throw Failures.of(path, Failures.IS_DIRECTORY);
    }
    if (node.isDirectory() && tree.naming.settings.windows()) {
      throw Failures.denied(path);
    }
    tree.require(node, (mode.read() ? Node.READ : 0) | (mode.write() ? Node.WRITE : 0), path);
  }
}
