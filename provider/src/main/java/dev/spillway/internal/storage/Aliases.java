package dev.spillway.internal.storage;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.spillway.internal.base.error.Failures;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Two servers' names may lead to one entry, and a file server may serve this machine's own disk. A
 * move onto the file itself would then delete the only copy, and a sync its own source.
 */
public final class Aliases {
  private Aliases() {}

  /** Refuses to put an entry in the place of one that is, or may be, itself. */
  public static void refuseOneEntry(StoragePath source, StoragePath target) throws IOException {
    if (mayBeOneEntry(source.bottom(false), target.bottom(false))) {
      throw Failures.of(
          source.path(), target.path(), "the two may be one file; copy it, then delete the source");
    }
  }

  /** Refuses to put a link in the place of what it leads to on another file system's side. */
  public static void refuseLinkOntoItsFile(StoragePath link, StoragePath target)
      throws IOException {
    StoragePath a = link.bottom(false);
    StoragePath b = target.bottom(false);
    if (mayShareDisk(a, b)
        && !a.path().getFileSystem().equals(b.path().getFileSystem())
        && leadsTo(a, b)) {
      throw Failures.of(
          link.path(), target.path(), "the link may lead to the file it would replace");
    }
  }

  /** Only a probe counts: a mirror has the name, size and time of a file that has moved. */
  private static boolean leadsTo(StoragePath link, StoragePath target) throws IOException {
    StoragePath behind;
    try {
      behind = link.at(link.realPath());
    } catch (FileSystemException e) {
      return false;
    }
    return areNamedAlike(behind, target)
        && areOneDirectory(parentOf(behind), parentOf(target), false);
  }

  private static boolean areNamedAlike(StoragePath a, StoragePath b) {
    return String.valueOf(a.path().getFileName())
        .equalsIgnoreCase(String.valueOf(b.path().getFileName()));
  }

  private static boolean mayBeOneEntry(StoragePath a, StoragePath b) throws IOException {
    boolean served = mayShareDisk(a, b);
    boolean remote = a.traits().storesAtClose() && b.traits().storesAtClose();
    if (!(served || remote) || !areNamedAlike(a, b)) {
      return false;
    }
    BasicFileAttributes one = a.storage().stat(a.path(), false);
    BasicFileAttributes other = b.storage().stat(b.path(), false);
    boolean alike = one.isRegularFile() && one.size() == other.size() && areAlike(one, other);
    // Behind its cache a server may hide another's probe, and give an old size for the same file.
    return (remote && alike) || (served && areOneDirectory(parentOf(a), parentOf(b), alike));
  }

  /**
   * Returns whether {@code target}, which need not exist, is or lies below a directory of another
   * file system. That is found only if the directory can be reached from the target's as well.
   */
  static boolean liesBelow(StoragePath directory, StoragePath target) throws IOException {
    if (!mayShareDisk(directory, target)
        || directory.path().getFileSystem().equals(target.path().getFileSystem())) {
      return false;
    }
    BasicFileAttributes one = directory.storage().statIfExists(directory.path(), true);
    if (one == null || !one.isDirectory()) {
      return false;
    }
    Path real = realPathOfNew(target);
    Path below = null;
    for (Path above = real; above != null; below = above, above = above.getParent()) {
      StoragePath twin = target.at(above);
      if (isSuspect(directory, one, twin, below) && areOneDirectory(directory, twin, false)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns whether two directories of different file systems are one, whatever their paths. A
   * plain mirror looks so alike that it is probed, and one through a filter differs in its sizes.
   */
  public static boolean areOneUnderAnyPath(StoragePath one, StoragePath other) throws IOException {
    StoragePath a = one.bottom(true);
    StoragePath b = other.bottom(true);
    if (!mayShareDisk(a, b)
        || a.path().getFileSystem().equals(b.path().getFileSystem())
        || !(a.traits().hasLinks() && b.traits().hasLinks())) {
      return false;
    }
    try {
      if (!areAlike(a.storage().stat(a.path(), true), b.storage().stat(b.path(), true))
          || sizesIn(a) != sizesIn(b)) {
        return false;
      }
    } catch (FileSystemException e) {
      return false;
    }
    return areOneDirectory(a, b, false);
  }

  /** Returns a digest of a directory's names and of its files' sizes. */
  private static long sizesIn(StoragePath directory) throws IOException {
    long digest = 0;
    try (Listing listing = directory.storage().list(directory.path())) {
      for (Path entry; (entry = listing.next()) != null; ) {
        BasicFileAttributes found = directory.storage().stat(entry, false);
        digest += String.valueOf(entry.getFileName()).hashCode();
        digest += found.isRegularFile() ? found.size() : 0;
      }
    }
    return digest;
  }

  /**
   * Returns whether two directories are enough alike to be probed, asking the cheapest first.
   *
   * @param below the entry of {@code twin} that leads to the target, or null if it is the target
   */
  private static boolean isSuspect(
      StoragePath directory, BasicFileAttributes one, StoragePath twin, @Nullable Path below)
      throws IOException {
    // FTP may tell the time of a directory to the minute or the day, or not at all.
    boolean timed = directory.traits().hasLinks() && twin.traits().hasLinks();
    try {
      if (timed ? !areAlike(one, twin.storage().stat(twin.path(), true)) : below == null) {
        return false;
      }
      // A mirror looks like its source, and must not be probed at every run.
      if ((below == null || !timed)
          && !directory.realPath().toString().equals(twin.path().toString())) {
        return false;
      } else if (below != null && exists(twin.at(below)) != exists(directory.child(below))) {
        return false;
      }
      long names = namesIn(directory, timed);
      return names != 0 && names == namesIn(twin, timed);
    } catch (FileSystemException e) {
      return false;
    }
  }

  private static boolean exists(StoragePath place) throws IOException {
    return place.storage().statIfExists(place.path(), false) != null;
  }

  /** Returns a digest of a directory's names. An FTP server may hide those with a dot. */
  private static long namesIn(StoragePath directory, boolean withDots) throws IOException {
    long digest = 0;
    try (Listing listing = directory.storage().list(directory.path())) {
      for (Path entry; (entry = listing.next()) != null; ) {
        String name = String.valueOf(entry.getFileName());
        digest += withDots || !name.startsWith(".") ? (1L << 32) + name.hashCode() : 0;
      }
    }
    return digest;
  }

  private static Path realPathOfNew(StoragePath place) throws IOException {
    Path path = place.path().toAbsolutePath();
    try {
      return place.storage().realPath(path, true);
    } catch (NoSuchFileException e) {
      return path.getParent() == null
          ? path
          : realPathOfNew(parentOf(place)).resolve(String.valueOf(path.getFileName()));
    } catch (FileSystemException e) {
      // Whatever needs the path meets this too, and reports it in its own words.
      return path;
    }
  }

  private static boolean mayShareDisk(StoragePath a, StoragePath b) {
    return (isFileServer(a) || isFileServer(b))
        && (isFileServer(a) || isDisk(a))
        && (isFileServer(b) || isDisk(b));
  }

  private static boolean isFileServer(StoragePath place) {
    return place.traits().storesAtClose() && !(place.storage().keeper() instanceof KeyedObjects);
  }

  private static boolean isDisk(StoragePath place) {
    return place.traits().hasLinks() && !place.traits().readOnly();
  }

  private static StoragePath parentOf(StoragePath place) {
    Path path = place.path().toAbsolutePath();
    return place.at(requireNonNullElse(path.getParent(), path));
  }

  private static boolean areAlike(BasicFileAttributes one, BasicFileAttributes other) {
    return one.lastModifiedTime().to(SECONDS) == other.lastModifiedTime().to(SECONDS)
        && (!(one instanceof Stat x && other instanceof Stat y) || x.version().equals(y.version()));
  }

  /**
   * No name or attribute shows that, but a new entry does. It is made through a server, which may
   * be slow to notice what others make, and on the disk only if the server lets none be made.
   *
   * @param guess the answer if a server lets none be made, and none from elsewhere shows
   */
  private static boolean areOneDirectory(StoragePath a, StoragePath b, boolean guess)
      throws IOException {
    return (isFileServer(b) && showsThrough(b, a, guess))
        || (isFileServer(a) && showsThrough(a, b, guess));
  }

  private static boolean showsThrough(StoragePath server, StoragePath other, boolean guess)
      throws IOException {
    Boolean shown = shows(other, server);
    return shown != null
        ? shown
        : guess || (!isFileServer(other) && Boolean.TRUE.equals(shows(server, other)));
  }

  /**
   * Returns null if no entry can be made. It is a directory, which no server takes for an upload.
   */
  private static @Nullable Boolean shows(StoragePath watched, StoragePath changed)
      throws IOException {
    String name = SpareNames.next();
    Path probe = changed.path().resolve(name);
    try {
      changed.storage().createDirectory(probe, List.of());
    } catch (FileSystemException | UnsupportedOperationException e) {
      return null;
    }
    try {
      return exists(watched.at(watched.path().resolve(name)));
    } finally {
      // An account that may not delete still has its answer.
      Failures.cleanUp(new IOException(), () -> changed.storage().delete(probe));
    }
  }
}
