package dev.spillway.store;

import static java.util.Objects.requireNonNull;

import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a {@link Store} that knows more than a {@link FileInfo} tells of an entry. Immutable. */
public final class FileDetails {
  /** What a name stands for. */
  public enum Kind {
    /** A regular file. */
    FILE,
    /** A directory. */
    DIRECTORY,
    /** A symbolic link. */
    LINK,
    /** A pipe, a socket or a device, which Spillway does not open. */
    OTHER
  }

  private record Access(
      @Nullable Set<PosixFilePermission> permissions, String owner, String group) {}

  private final String path;
  private final Kind kind;
  private final long size;
  private final Instant modified;
  private final Instant accessed;
  private final Access access;

  private FileDetails(
      String path, Kind kind, long size, Instant modified, Instant accessed, Access access) {
    this.path = requireNonNull(path);
    this.kind = requireNonNull(kind);
    this.size = size;
    this.modified = requireNonNull(modified);
    this.accessed = requireNonNull(accessed);
    this.access = access;
  }

  /**
   * Describes an entry.
   *
   * @param path its path in the store, with the links on the way resolved as far as the store can.
   *     Two entries with one such path are the same file
   * @param modified the time of the last change; {@link Instant#EPOCH} if the store keeps none
   */
  public static FileDetails of(String path, Kind kind, long size, Instant modified) {
    return new FileDetails(path, kind, size, modified, modified, new Access(null, "", ""));
  }

  /** Returns these details with the time of the last access. */
  public FileDetails withAccessed(Instant time) {
    return new FileDetails(path, kind, size, modified, time, access);
  }

  /** Returns these details with permissions. */
  public FileDetails withPermissions(Set<PosixFilePermission> permissions) {
    return with(new Access(Set.copyOf(permissions), access.owner(), access.group()));
  }

  /** Returns these details with the names or numbers of the owner and the group. */
  public FileDetails withOwners(String owner, String group) {
    return with(new Access(access.permissions(), requireNonNull(owner), requireNonNull(group)));
  }

  private FileDetails with(Access other) {
    return new FileDetails(path, kind, size, modified, accessed, other);
  }

  /** Returns where the entry really is. */
  public String path() {
    return path;
  }

  /** Returns what it is. */
  public Kind kind() {
    return kind;
  }

  /** Returns the number of bytes in a file. */
  public long size() {
    return size;
  }

  /** Returns the time of the last change. */
  public Instant modified() {
    return modified;
  }

  /** Returns the time of the last access, or else that of the last change. */
  public Instant accessed() {
    return accessed;
  }

  /** Returns the permissions, or null if they are unknown. */
  public @Nullable Set<PosixFilePermission> permissions() {
    return access.permissions();
  }

  /** Returns the owner, or {@code ""} if unknown. */
  public String owner() {
    return access.owner();
  }

  /** Returns the group, or {@code ""} if unknown. */
  public String group() {
    return access.group();
  }

  @Override
  public String toString() {
    return kind + " /" + path + ", " + size + " bytes, " + modified;
  }
}
