package dev.spillway.memory.internal;

import static java.nio.file.StandardOpenOption.CREATE_NEW;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.SparseOutputStream;
import dev.spillway.internal.nio.WrappedPath;
import dev.spillway.internal.storage.AttributeSource;
import dev.spillway.internal.storage.AttributeTarget;
import dev.spillway.internal.storage.BulkWork;
import dev.spillway.internal.storage.ChangeListener;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.Identity;
import dev.spillway.internal.storage.Links;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.SettableTimes;
import dev.spillway.internal.storage.Space;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.Storage;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.internal.storage.TrackedEntry;
import dev.spillway.internal.storage.Traits;
import dev.spillway.internal.storage.Volume;
import dev.spillway.internal.storage.Watching;
import dev.spillway.memory.fault.Operation;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessMode;
import java.nio.file.FileSystemException;
import java.nio.file.NotDirectoryException;
import java.nio.file.NotLinkException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A tree as a storage. */
final class MemoryStorage
    implements Storage,
        AttributeSource,
        AttributeTarget,
        BulkWork,
        Identity,
        Links,
        SettableTimes,
        Volume,
        Watching {
  private final Tree tree;
  private final FaultPlan faults;
  private final FileOpener opening;
  private final Traits traits;

  MemoryStorage(Tree tree, FaultPlan faults) {
    this.tree = tree;
    this.faults = faults;
    this.opening = new FileOpener(tree, faults);
    this.traits =
        new Traits(
            false,
            false,
            true,
            tree.naming.settings.platform().views(tree.settings.directory() != null));
  }

  private Node inspect(Path path, boolean follow) throws IOException {
    faults.check(Operation.STAT, path);
    return tree.finder.find(path, follow);
  }

  @Override
  public Content open(Path path, OpenMode mode) throws IOException {
    return opening.open(path, mode);
  }

  @Override
  public OutputStream write(Path path, OpenMode mode) throws IOException {
    return mode.append()
        ? Storage.super.write(path, mode)
        : new SparseOutputStream(open(path, mode));
  }

  @Override
  public BasicFileAttributes stat(Path path, boolean follow) throws IOException {
    try {
      return inspect(path, follow).stat(tree.settings.clock().fine());
    } catch (FileSystemException e) {
      throw JdkErrors.ofStat(path, e);
    }
  }

  @Override
  public Object fileKey(Path path, boolean follow) throws IOException {
    return inspect(path, follow);
  }

  @Override
  public String fingerprint(Path path) throws IOException {
    return Stat.fingerprint(stat(path, true));
  }

  @Override
  public boolean isKnownDirectory(Path path) {
    Node node = tree.names.find(tree.naming.plain(WrappedPath.unwrap(path)));
    try {
      return (node == null || node.isLink())
          ? tree.finder.find(path, true).isDirectory()
          : node.isDirectory();
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public void checkAccess(Path path, List<AccessMode> modes) throws IOException {
    Node node;
    try {
      node = inspect(path, true);
    } catch (FileSystemException e) {
      throw modes.isEmpty() ? JdkErrors.ofStat(path, e) : e;
    }
    boolean executes = modes.contains(AccessMode.EXECUTE) && !tree.naming.settings.windows();
    // On Windows, the JDK answers this by opening the file.
    if (tree.sharing != null && modes.equals(List.of(AccessMode.READ))) {
      tree.sharing.checkOpen(node, Sharing.READ, 0, path);
    }
    tree.require(
        node,
        (modes.contains(AccessMode.READ) ? Node.READ : 0)
            | (modes.contains(AccessMode.WRITE) ? Node.WRITE : 0)
            | (executes ? Node.SEARCH : 0),
        path);
  }

  @Override
  public Listing list(Path directory) throws IOException {
    faults.check(Operation.LIST, directory);
    synchronized (tree) {
      NodeListing listing = new NodeListing(tree, directory, readableDirectory(directory));
      // The JDK has no secure directory streams on Windows.
      return tree.naming.settings.windows()
          ? listing
          : TrackedEntry.anchor(listing, this, directory, listing);
    }
  }

  private Node readableDirectory(Path path) throws IOException {
    Node node;
    try {
      node = tree.finder.find(path, true);
    } catch (FileSystemException e) {
      throw Failures.NOT_DIRECTORY.equals(e.getReason())
          ? new NotDirectoryException(path.toString())
          : e;
    }
    tree.require(node, Node.READ, path);
    if (!node.isDirectory()) {
      throw new NotDirectoryException(path.toString());
    }
    return node;
  }

  private void create(Path path, Node node, List<FileAttribute<?>> attributes) throws IOException {
    NodeAttributes.initialised(tree, node, path, attributes);
    faults.check(Operation.CREATE, path);
    synchronized (tree) {
      ResolvedPath place = tree.finder.place(path, false);
      tree.requireFree(place);
      tree.link(place, node);
    }
  }

  @Override
  public void createDirectory(Path path, List<FileAttribute<?>> attributes) throws IOException {
    create(path, tree.newDirectory(0777), attributes);
  }

  @Override
  public void createSymbolicLink(Path link, Path target, List<FileAttribute<?>> attributes)
      throws IOException {
    if (target.toString().isEmpty()) {
      throw Failures.missing(link);
    }
    if (tree.naming.exceedsPath(target.toString())) {
      throw Failures.of(link, PathResolver.TOO_LONG);
    }
    create(
        link, tree.newLink(link.getFileSystem().getPath(target.toString()).toString()), attributes);
  }

  @Override
  public void createLink(Path link, Path existing) throws IOException {
    faults.check(Operation.CREATE, link);
    synchronized (tree) {
      try {
        ResolvedPath from = tree.finder.place(existing, false);
        Node node = from.existing();
        ResolvedPath place = tree.finder.place(link, false);
        tree.requireFree(place);
        if (node.isDirectory()) {
          throw Failures.of(link, "Operation not permitted");
        }
        if (tree.sharing != null
            && !Finder.rootOf(from.directory()).equals(Finder.rootOf(place.directory()))) {
          throw Failures.of(link, NodeCopies.OTHER_DRIVE);
        }
        tree.link(place, node);
      } catch (FileSystemException e) {
        throw JdkErrors.ofBoth(link, existing, e);
      }
    }
  }

  @Override
  public Path readSymbolicLink(Path link) throws IOException {
    Node node = inspect(link, false);
    if (!node.isLink()) {
      throw new NotLinkException(link.toString());
    }
    tree.settings.clock().noteRead(node);
    return link.getFileSystem().getPath(node.target());
  }

  @Override
  public void delete(Path path) throws IOException {
    faults.check(Operation.DELETE, path);
    tree.delete(path);
  }

  @Override
  public boolean copyDirectly(Path source, StoragePath target, CopyMode mode) throws IOException {
    Operation operation = mode.move() ? Operation.MOVE : Operation.COPY;
    faults.check(operation, source);
    if (target.storage() instanceof MemoryStorage other) {
      other.faults.check(operation, target.path());
    }
    // Sharing blocks would slip past a fault on reading or writing.
    if (!equals(target.storage())
        || (!mode.move()
            && (faults.affects(Operation.READ, source)
                || faults.affects(Operation.WRITE, target.path())))) {
      return false;
    }
    mode.forTarget(target.path(), CREATE_NEW).refuseExtras(target.path());
    synchronized (tree) {
      if (mode.move()) {
        new NodeCopies(tree).move(source, target.path(), mode);
      } else {
        new NodeCopies(tree).copy(source, target.path(), mode);
      }
    }
    return true;
  }

  @Override
  public Path realPath(Path path, boolean follow) throws IOException {
    faults.check(Operation.STAT, path);
    synchronized (tree) {
      return follow ? RealPaths.withoutLinks(tree, path) : RealPaths.withLinks(tree, path);
    }
  }

  @Override
  public Path canonical(Path path, boolean follow) {
    return Finder.wrap(path, tree.finder.canonical(path, follow));
  }

  @Override
  public Traits traits(Path path) {
    return traits;
  }

  @Override
  public Map<String, @Nullable Object> attributes(
      Path path, String view, Predicate<String> wanted, boolean follow) throws IOException {
    return new NodeAttributes(tree, inspect(path, follow), path).read(view);
  }

  @Override
  public void setAttribute(
      Path path, String view, String name, @Nullable Object value, boolean follow)
      throws IOException {
    new NodeAttributes(tree, tree.finder.find(path, follow), path).set(view, name, value);
  }

  @Override
  public void setTimes(
      Path path,
      @Nullable FileTime modified,
      @Nullable FileTime accessed,
      @Nullable FileTime created,
      boolean follow)
      throws IOException {
    Node node = tree.finder.find(path, follow);
    FileClock clock = tree.settings.clock();
    node.modified = modified == null ? node.modified : clock.rounded(modified);
    node.accessed = accessed == null ? node.accessed : clock.rounded(accessed);
    node.created = created == null ? node.created : clock.rounded(created);
    node.attributesChanged(tree.now());
  }

  @Override
  public UserPrincipalLookupService principals(Path path) {
    return new Principals();
  }

  @Override
  public Space space(Path path) throws IOException {
    return tree.settings.space(tree.pool);
  }

  @Override
  public Closeable watch(Path directory, ChangeListener changes) throws IOException {
    synchronized (tree) {
      Node node = readableDirectory(directory);
      List<ChangeListener> watchers = node.entries().watchers;
      Closeable handle = tree.sharing == null ? null : tree.sharing.hold(node, 0);
      watchers.add(changes);
      return () -> {
        try (handle) {
          watchers.remove(changes);
        }
      };
    }
  }

  @Override
  public void close() throws IOException {
    tree.close();
  }
}
