package dev.spillway.internal.scheme.mount;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.Anchor;
import dev.spillway.internal.storage.AttributeSource;
import dev.spillway.internal.storage.CarriesOptions;
import dev.spillway.internal.storage.Layer;
import dev.spillway.internal.storage.Links;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.Storage;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.internal.storage.Traits;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Confines paths to a directory. Every symbolic link is followed here, one name at a time, so that
 * the storage below only ever gets paths under the root that had no link in them.
 */
final class MountStorage extends Layer implements AttributeSource, CarriesOptions {

  private final Path root;
  private final boolean readOnly;
  private final List<OpenOption> options;

  MountStorage(Path root, boolean readOnly) {
    this(root, readOnly, List.of());
  }

  private MountStorage(Path root, boolean readOnly, List<OpenOption> options) {
    this.root = root;
    this.readOnly = readOnly;
    this.options = options;
  }

  @Override
  public Storage with(List<OpenOption> carried) {
    return new MountStorage(root, readOnly, carried);
  }

  @Override
  public StoragePath below(Path path, boolean follow) throws IOException {
    StoragePath top = StoragePath.of(root).carrying(options);
    boolean links = top.storage().traits(root).hasLinks();
    if (!links && ((SlashPath) path).listed() instanceof Path entry) {
      return top.at(entry);
    }
    Deque<String> names = new ArrayDeque<>();
    path.forEach(name -> names.add(name.toString()));
    Path at = root;
    for (int followed = 0; !names.isEmpty(); ) {
      String name = names.remove();
      if (name.equals("..")) {
        if (at.equals(root)) {
          throw outside(path);
        }
        at = requireNonNull(at.getParent());
      } else if (!name.isEmpty() && !name.equals(".")) {
        Path next = step(at, name, path);
        if (!links || (names.isEmpty() && !follow) || !isLink(top.at(next), path)) {
          at = next;
          continue;
        }
        if (++followed > Links.MOST_FOLLOWED) {
          throw Failures.of(path, Failures.LINK_LOOP);
        }
        Path target = top.storage().as(Links.class).readSymbolicLink(next);
        if (target.getRoot() != null) {
          if (!target.startsWith(root)) {
            throw outside(path);
          }
          at = root;
        }
        for (int i = target.getNameCount() - 1;
            i >= (target.getRoot() == null ? 0 : root.getNameCount());
            i--) {
          names.addFirst(target.getName(i).toString());
        }
      }
    }
    return top.at(at);
  }

  /** On Windows, what is one name here can be several, or a drive. */
  private static Path step(Path directory, String name, Path asked) throws IOException {
    try {
      Path next = directory.resolve(name);
      if (!directory.equals(next.getParent()) || !next.normalize().equals(next)) {
        throw outside(asked);
      }
      return next;
    } catch (InvalidPathException e) {
      throw Failures.causedBy(Failures.of(asked, e.getReason()), e);
    }
  }

  private static boolean isLink(StoragePath place, Path asked) throws IOException {
    try {
      BasicFileAttributes found = place.storage().statIfExists(place.path(), false);
      // A Windows junction is no symbolic link to Java, yet it leads elsewhere.
      if (found != null && found.isDirectory() && found.isOther()) {
        throw outside(asked);
      }
      return found != null && found.isSymbolicLink();
    } catch (FileSystemException e) {
      throw Failures.renamed(e, Failures.label(asked));
    }
  }

  private static AccessDeniedException outside(Path path) {
    return new AccessDeniedException(Failures.label(path), null, "it leads outside the mount");
  }

  @Override
  protected StoragePath anywhereBelow(Path path) {
    return StoragePath.of(root);
  }

  @Override
  protected OpenMode modeBelow(OpenMode mode) {
    return mode.withoutFollowing();
  }

  @Override
  protected Path above(Path asked, Path inner) {
    Path path = asked.getFileSystem().getPath(inner.getRoot() == null ? "" : "/");
    for (int i = inner.getRoot() == null ? 0 : root.getNameCount(); i < inner.getNameCount(); i++) {
      path = path.resolve(inner.getName(i).toString());
    }
    // What a listing knew of the entry goes along.
    return inner instanceof SlashPath entry && entry.listed() != null && path.getParent() != null
        ? entryAbove(path.getParent(), inner)
        : path;
  }

  @Override
  public Path canonical(Path path, boolean follow) {
    try {
      return above(path, below(path, follow).path());
    } catch (IOException e) {
      return super.canonical(path, follow);
    }
  }

  @Override
  public Traits traits(Path path) {
    return readOnly ? super.traits(path).asReadOnly() : super.traits(path);
  }

  /** A prefix with nothing under it does not exist in its store, but a root always does. */
  private boolean isEmptyPrefix(Path path) throws IOException {
    return !traits(path).hasLinks()
        && below(path, true).path().equals(root)
        && root.getNameCount() > 0
        && Files.exists(requireNonNull(root.getRoot()));
  }

  @Override
  public BasicFileAttributes stat(Path path, boolean follow) throws IOException {
    try {
      return super.stat(path, follow);
    } catch (NoSuchFileException e) {
      if (isEmptyPrefix(path)) {
        return Stat.of(Stat.Kind.DIRECTORY, 0, Stat.UNKNOWN_TIME, root);
      }
      throw e;
    }
  }

  @Override
  public Map<String, @Nullable Object> attributes(
      Path path, String view, Predicate<String> wanted, boolean follow) throws IOException {
    try {
      return call(
          path,
          follow,
          (storage, inner) -> new StoragePath(storage, inner).attributes(view, wanted, follow));
    } catch (NoSuchFileException e) {
      if (isEmptyPrefix(path)) {
        return StoragePath.of(requireNonNull(root.getRoot())).attributes(view, wanted, follow);
      }
      throw e;
    }
  }

  @Override
  public void checkAccess(Path path, List<AccessMode> modes) throws IOException {
    try {
      super.checkAccess(path, modes);
    } catch (NoSuchFileException e) {
      if (!isEmptyPrefix(path)) {
        throw e;
      }
    }
  }

  @Override
  public Listing list(Path directory) throws IOException {
    try {
      return super.list(directory);
    } catch (NoSuchFileException e) {
      if (isEmptyPrefix(directory)) {
        return () -> null;
      }
      throw e;
    }
  }

  @Override
  protected Path entryAbove(Path directory, Path entry) {
    return ((SlashPath) directory).entry(String.valueOf(entry.getFileName()), entry);
  }

  /** Whatever could lead out of the directory goes by path, where it is confined. */
  @Override
  protected @Nullable StoragePath entryBelow(Anchor directory, Path name, boolean follow)
      throws IOException {
    String text = name.toString();
    if (!text.equals(".") && !SlashPath.isName(text)) {
      return null;
    }
    Path inner =
        text.equals(".")
            ? root.getFileSystem().getPath(text)
            : requireNonNull(step(root, text, name).getFileName());
    StoragePath entry = directory.entry(inner, false);
    return follow && isLink(entry, name) ? null : entry;
  }

  @Override
  public void delete(Path path) throws IOException {
    checkWritable(path);
    if (below(path, false).path().equals(root)) {
      throw Failures.of(path, "the root of a mount cannot be deleted");
    }
    super.delete(path);
  }

  @Override
  protected void checkOpen(Path path, OpenMode mode) throws IOException {
    if (mode.changes() && below(path, false).path().equals(root)) {
      throw Failures.of(path, Failures.IS_DIRECTORY);
    }
  }

  /** Other programs follow links without this class, so none that it makes points outside. */
  @Override
  public void createSymbolicLink(Path link, Path target, List<FileAttribute<?>> attributes)
      throws IOException {
    checkWritable(link);
    if (target.isAbsolute()) {
      throw new AccessDeniedException(
          Failures.label(link), null, "a link in a mount must be relative");
    }
    below(canonical(link, false).resolveSibling(target.toString()), false);
    super.createSymbolicLink(link, target, attributes);
  }

  @Override
  public Path readSymbolicLink(Path link) throws IOException {
    Path target = targetBelow(link);
    if (target.getRoot() != null && !target.startsWith(root)) {
      throw outside(link);
    }
    return above(link, target);
  }
}
