package dev.spillway.internal.storage;

import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import org.jspecify.annotations.Nullable;

/**
 * Basic attributes.
 *
 * @param version changes whenever the content does, where the storage has such a value
 */
public record Stat(
    Kind kind,
    @Override long size,
    @Override FileTime lastModifiedTime,
    @Override FileTime lastAccessTime,
    @Override FileTime creationTime,
    @Override @Nullable Object fileKey,
    String version)
    implements BasicFileAttributes {
  public static final FileTime UNKNOWN_TIME = FileTime.fromMillis(0);

  /** What a name stands for. */
  public enum Kind {
    FILE,
    DIRECTORY,
    LINK,
    OTHER
  }

  /** Returns attributes with one time for all three. */
  public static Stat of(Kind kind, long size, FileTime modified, @Nullable Object fileKey) {
    return new Stat(kind, size, modified, modified, modified, fileKey, "");
  }

  /** Returns a value that differs once the file has been changed. */
  public static String fingerprint(BasicFileAttributes attributes) {
    if (attributes instanceof Stat stat && !stat.version.isEmpty()) {
      return stat.version;
    }
    return attributes.size() + " " + attributes.lastModifiedTime() + " " + attributes.fileKey();
  }

  @Override
  public boolean isRegularFile() {
    return kind == Kind.FILE;
  }

  @Override
  public boolean isDirectory() {
    return kind == Kind.DIRECTORY;
  }

  @Override
  public boolean isSymbolicLink() {
    return kind == Kind.LINK;
  }

  @Override
  public boolean isOther() {
    return kind == Kind.OTHER;
  }
}
