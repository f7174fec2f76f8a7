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

/**
 * Two servers' names may lead to one entry, and a file server may serve this machine's own disk. A
 * move onto the file itself would then delete the only copy, and a sync its own source.
 */
public final class Aliases {
  private Aliases() {}

  /** Refuses to put an entry in the place of one that is, or may be, itself. */
  public static void refuseOneEntry(StoragePath source, StoragePath target) throws IOException {
    StoragePath a = source.bottom(false);
    StoragePath b = target.bottom(false);
    boolean served = mayShareDisk(a, b);
    if (!(served || (a.traits().storesAtClose() && b.traits().storesAtClose()))
        || !String.valueOf(a.path().getFileName())
            .equalsIgnoreCase(String.valueOf(b.path().getFileName()))) {
      return;
    }
    BasicFileAttributes one = a.storage().stat(a.path(), false);
    BasicFileAttributes other = b.storage().stat(b.path(), false);
    if (one.isRegularFile() && other.isRegularFile() && one.size() != other.size()) {
      return;
    }
    boolean alike = one.isRegularFile() && areAlike(one, other);
    if (served ? areOneDirectory(parentOf(a), parentOf(b), alike) : alike) {
      throw Failures.of(
          source.path(), target.path(), "the two may be one file; copy it, then delete the source");
    }
  }

  /**
   * Returns whether {@code target}, which need not exist, lies below a directory of another file
   * system. That is found only where both give the directory the same real path.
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
    String top = directory.realPath().toString();
    String real = realPathOfNew(target).toString();
    if (real.equals(top) || !real.startsWith(top.endsWith("/") ? top : top + "/")) {
      return false;
    }
    StoragePath twin = target.at(target.path().getFileSystem().getPath(top));
    // FTP may tell the time of a directory to the minute or the day, or not at all.
    boolean timed = directory.traits().hasLinks() && twin.traits().hasLinks();
    try {
      if ((timed && !areAlike(one, twin.storage().stat(twin.path(), true)))
          || namesIn(directory) != namesIn(twin)) {
        return false;
      }
    } catch (FileSystemException e) {
      return false;
    }
    return areOneDirectory(directory, twin, timed);
  }

  /** Returns a digest of a directory's names, without those that a server may hide. */
  private static long namesIn(StoragePath directory) throws IOException {
    long digest = 0;
    try (Listing listing = directory.storage().list(directory.path())) {
      for (Path entry; (entry = listing.next()) != null; ) {
        String name = String.valueOf(entry.getFileName());
        digest += name.startsWith(".") ? 0 : (1L << 32) + name.hashCode();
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
   * No name or attribute shows that, but a new entry does. It is a directory, which no server takes
   * for an upload.
   *
   * @param guess the answer if no entry can be made
   */
  private static boolean areOneDirectory(StoragePath a, StoragePath b, boolean guess)
      throws IOException {
    String name = SpareNames.next();
    Path probe = b.path().resolve(name);
    try {
      b.storage().createDirectory(probe, List.of());
    } catch (FileSystemException | UnsupportedOperationException e) {
      return guess;
    }
    try {
      return a.storage().statIfExists(a.path().resolve(name), false) != null;
    } finally {
      // An account that may not delete still has its answer.
      Failures.cleanUp(new IOException(), () -> b.storage().delete(probe));
    }
  }
}
