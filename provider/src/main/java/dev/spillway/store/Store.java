package dev.spillway.store;

import dev.spillway.internal.base.error.Failures;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The storage behind a scheme. Three methods make it readable, and three more writable. Each of the
 * others is optional, and makes it faster or more like a disk.
 *
 * <p>A path is names joined by slashes, with no slash at either end and no {@code .} or {@code ..};
 * the root is {@code ""}. Before each call Spillway has checked with {@link #stat} that it makes
 * sense: that a file to read exists, that a new file's directory does, that a directory to delete
 * is empty. Errors need not name the path. Methods are called from many threads.
 */
public interface Store extends Closeable {
  /** A file that stays the same one while it is open, whatever happens to its name. */
  interface Handle extends Closeable {
    /** Describes the file as it was when it was opened. */
    FileDetails details() throws IOException;

    /** Opens a stream at an offset. Several may be in use at once. */
    InputStream read(long offset) throws IOException;
  }

  /** Describes a path other than the root, or returns null if nothing is there. */
  @Nullable FileInfo stat(String path) throws IOException;

  /**
   * Optional: does what {@link #stat} does, and tells more. It is also asked about the root.
   *
   * @param followLink whether to describe what a symbolic link in the last place leads to
   */
  default @Nullable FileDetails details(String path, boolean followLink) throws IOException {
    if (!followLink && !path.isEmpty() && hasLinks() && linkTarget(path) != null) {
      return FileDetails.of(path, FileDetails.Kind.LINK, 0, Instant.EPOCH);
    }
    FileInfo info = path.isEmpty() ? FileInfo.directory() : stat(path);
    return info == null
        ? null
        : FileDetails.of(
            path,
            info.isDirectory() ? FileDetails.Kind.DIRECTORY : FileDetails.Kind.FILE,
            info.size(),
            info.modified());
  }

  /**
   * Optional, for a store with symbolic links: returns the target of one, or null for anything
   * else. Without {@link #hasLinks} it is asked only about directories, so that a walk or a
   * deletion does not go through a link, and about listed names that {@link #stat} does not find.
   */
  default @Nullable String linkTarget(String path) throws IOException {
    return null;
  }

  /** Returns the names in a directory. */
  Iterable<String> list(String directory) throws IOException;

  /**
   * Optional: lists a directory with the details of each entry, links not followed, so that a walk
   * need not ask about each. An entry's name is the last one of its {@link FileDetails#path}.
   *
   * @return null if {@link #list} is all that the store has
   */
  default @Nullable DirectoryStream<FileDetails> listDetails(String directory) throws IOException {
    return null;
  }

  /** Opens a file. */
  InputStream read(String path) throws IOException;

  /** Opens a file at an offset within it. Override this where the store can seek. */
  default InputStream read(String path, long offset) throws IOException {
    InputStream in = read(path);
    try {
      in.skipNBytes(offset);
      return in;
    } catch (IOException e) {
      Failures.cleanUp(e, in);
      throw e;
    }
  }

  /**
   * Optional: opens a file once for all seeks, in place of {@link #read}.
   *
   * @param file what {@link #details} has just said
   * @return null if the store has no handles
   */
  default @Nullable Handle openHandle(FileDetails file) throws IOException {
    return null;
  }

  /** Returns whether every change is to be refused before it reaches the store. */
  default boolean isReadOnly() {
    return false;
  }

  /**
   * Creates or replaces a file. It is called once the writer has closed it, with all of its bytes.
   */
  default void write(String path, InputStream content) throws IOException {
    throw new IOException("this store cannot write");
  }

  /** Creates a directory. */
  default void createDirectory(String path) throws IOException {
    throw new IOException("this store cannot create directories");
  }

  /** Deletes a file or an empty directory. */
  default void delete(String path) throws IOException {
    throw new IOException("this store cannot delete");
  }

  /**
   * Optional: renames a file, or a directory with all that it holds.
   *
   * @return false, having changed nothing, if the store cannot, or cannot replace the file at
   *     {@code target}
   */
  default boolean rename(String source, String target) throws IOException {
    return false;
  }

  /**
   * Optional: renames in one step that also replaces a file at {@code target}, as {@code
   * ATOMIC_MOVE} asks.
   *
   * @return false, having changed nothing, if the store cannot
   */
  default boolean renameAtomically(String source, String target) throws IOException {
    return false;
  }

  /**
   * Optional, for a store that can {@link #rename}: opens a stream to a file, in place of {@link
   * #write}. Bytes then flow while the caller writes, to a hidden name that is renamed at the end.
   *
   * @param append whether to add to the file rather than create it
   * @return null if the store has no such stream
   */
  default @Nullable OutputStream openOutput(String path, boolean append) throws IOException {
    return null;
  }

  /** Returns whether {@link #setTimes} works. It must not ask a server. */
  default boolean canSetTimes() {
    return false;
  }

  /**
   * With {@link #canSetTimes}: sets the times of a file or directory.
   *
   * @return false if it turns out that the store cannot
   */
  default boolean setTimes(String path, Instant modified, Instant accessed) throws IOException {
    return false;
  }

  /**
   * Returns whether symbolic links are as on a disk: {@link #linkTarget} knows every one, and they
   * can be made. It must not ask a server.
   */
  default boolean hasLinks() {
    return false;
  }

  /** With {@link #hasLinks}: makes a symbolic link whose target is the given text. */
  default void createSymbolicLink(String path, String target) throws IOException {
    throw new IOException("this store cannot make symbolic links");
  }

  /** With {@link #hasLinks}: gives an existing file a further name. */
  default void createHardLink(String path, String existing) throws IOException {
    throw new IOException("this store cannot make hard links");
  }

  /**
   * Returns whether {@link #details} gives permissions and owners, which adds the views {@code
   * posix} and {@code owner}. It must not ask a server.
   */
  default boolean hasPermissions() {
    return false;
  }

  /** With {@link #hasPermissions}: sets them. */
  default void setPermissions(String path, Set<PosixFilePermission> permissions)
      throws IOException {
    throw new IOException("this store cannot set permissions");
  }

  /**
   * With {@link #hasPermissions}: sets the owner and the group. One of them is as {@link #details}
   * gave it.
   */
  default void setOwners(String path, String owner, String group) throws IOException {
    throw new IOException("this store cannot set owners");
  }

  /**
   * With {@link #hasPermissions}: writes a new file. Override this and the next two where the store
   * can create with permissions, so that nothing is open to others for a moment.
   */
  default void write(String path, InputStream content, Set<PosixFilePermission> permissions)
      throws IOException {
    write(path, content);
    setPermissions(path, permissions);
  }

  /** With {@link #hasPermissions}: creates a directory. */
  default void createDirectory(String path, Set<PosixFilePermission> permissions)
      throws IOException {
    createDirectory(path);
    setPermissions(path, permissions);
  }

  /**
   * With {@link #hasPermissions}: does for a new file what {@link #openOutput(String, boolean)}
   * does.
   */
  default @Nullable OutputStream openOutput(String path, Set<PosixFilePermission> permissions)
      throws IOException {
    OutputStream out = openOutput(path, false);
    try {
      if (out != null) {
        setPermissions(path, permissions);
      }
      return out;
    } catch (IOException e) {
      Failures.cleanUp(e, out);
      throw e;
    }
  }

  /** Called when the file system closes. */
  @Override
  default void close() throws IOException {}
}
