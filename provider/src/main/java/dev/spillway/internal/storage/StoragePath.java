package dev.spillway.internal.storage;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.uri.ServerPaths;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A path, and the layer of storage through which to reach it. */
public record StoragePath(Storage storage, Path path) {
  /** A file system whose paths lead to a storage. */
  public interface Source {
    /** Returns the storage, filters included, or throws if the file system is closed. */
    Storage storage();
  }

  /** Locates any path, whoever provides it. */
  public static StoragePath of(Path path) {
    return new StoragePath(
        path.getFileSystem() instanceof Source own ? own.storage() : ForeignStorage.INSTANCE, path);
  }

  public StoragePath at(Path other) {
    return new StoragePath(storage, other);
  }

  /**
   * Returns the entry of this directory that is named like {@code other}, which may be of another
   * file system.
   */
  public StoragePath child(Path other) throws IOException {
    Path own = other.getFileName();
    String name = String.valueOf(own);
    // A local name that is no text in this locale would not survive its own string.
    boolean garbled = own != null && name.indexOf('\ufffd') >= 0;
    if (garbled && other.getFileSystem().equals(path.getFileSystem())) {
      return at(path.resolve(own));
    }
    try {
      if (garbled && !other.getFileSystem().getPath(name).equals(own)) {
        throw Failures.of(
            other,
            path,
            "the name is not text in this locale's encoding, so it cannot be stored there");
      }
      Path child = path.resolve(name);
      Path alone = path.getFileSystem().getPath(name);
      if (alone.getNameCount() == 1 && alone.getRoot() == null && !alone.toString().equals("..")) {
        refuseNamedTop(other, at(child));
        return at(child);
      }
    } catch (InvalidPathException e) {
      throw Failures.causedBy(
          Failures.of(other, path, "the name is not valid there: " + e.getReason()), e);
    }
    throw Failures.of(other, path, "the name is not a single name there");
  }

  private void refuseNamedTop(Path other, StoragePath child) throws IOException {
    if (List.of(ServerPaths.SFTP_HOME, ServerPaths.FTP_ROOT)
        .contains(String.valueOf(other.getFileName()))) {
      Path stored = child.bottom(false).path();
      if (ServerPaths.isNamedTop(stored)) {
        throw Failures.of(
            other, path, "the name stands for " + ServerPaths.describeTop(stored) + " there");
      }
    }
  }

  /** Returns where the bytes really are, below all filters and views. */
  public StoragePath bottom(boolean follow) throws IOException {
    StoragePath below = storage.below(path, follow);
    return below == null ? this : below.bottom(follow);
  }

  /** See {@link AttributeSource#attributes}. */
  public Map<String, @Nullable Object> attributes(
      String view, Predicate<String> wanted, boolean follow) throws IOException {
    return storage.ask(
        AttributeSource.class,
        path,
        follow,
        (source, at) -> source.attributes(at, view, wanted, follow));
  }

  /** See {@link AttributeTarget#setAttribute}. */
  public void setAttribute(String view, String name, @Nullable Object value, boolean follow)
      throws IOException {
    storage.change(
        AttributeTarget.class,
        path,
        follow,
        (target, at) -> target.setAttribute(at, view, name, value, follow));
  }

  /** See {@link SettableTimes#setTimes}. */
  public void setTimes(
      @Nullable FileTime modified,
      @Nullable FileTime accessed,
      @Nullable FileTime created,
      boolean follow)
      throws IOException {
    storage.change(
        SettableTimes.class,
        path,
        follow,
        (target, at) -> target.setTimes(at, modified, accessed, created, follow));
  }

  /** Returns this path, reached with the options on every request if its storage can do that. */
  public StoragePath carrying(List<OpenOption> options) {
    return !options.isEmpty() && storage instanceof CarriesOptions able
        ? new StoragePath(able.with(options), path)
        : this;
  }

  /** Returns the path without links. */
  public Path realPath() throws IOException {
    return storage.realPath(path, true);
  }

  public Traits traits() {
    return storage.traits(path);
  }

  /** Returns a value that differs once the stored bytes have been changed. */
  public String fingerprint() throws IOException {
    StoragePath stored = bottom(true);
    return stored.storage.as(Identity.class).fingerprint(stored.path);
  }

  public boolean isSameFile(StoragePath other, boolean follow, boolean followOther)
      throws IOException {
    StoragePath a = bottom(follow);
    StoragePath b = other.bottom(followOther);
    Object key = a.storage.as(Identity.class).fileKey(a.path, follow);
    Object otherKey = b.storage.as(Identity.class).fileKey(b.path, followOther);
    if (key == null
        && otherKey == null
        && a.storage instanceof ForeignStorage
        && b.storage instanceof ForeignStorage) {
      return Files.isSameFile(a.path, b.path);
    }
    return key != null && key.equals(otherKey);
  }
}
