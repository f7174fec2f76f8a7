package dev.spillway.memory.internal;

import dev.spillway.internal.base.error.Failures;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * Where the JDK's own provider on Linux has habits of its own. They follow the running version, as
 * compared on 17 and 25.
 */
final class JdkErrors {
  /** Later JDKs check a source's permissions before anything else in a copy or move. */
  static final boolean RECENT = Runtime.version().feature() >= 25;

  private JdkErrors() {}

  static IOException linkNotFollowed(Path path) {
    return new IOException(path + ": " + Failures.LINK_LOOP + " (NOFOLLOW_LINKS specified)");
  }

  /**
   * Returns the error of a system call that takes two paths: it names both, whichever is at fault.
   */
  static FileSystemException ofBoth(Path first, Path second, FileSystemException failure) {
    String file = Failures.label(first);
    String other = Failures.label(second);
    String reason = failure.getReason();
    if (failure instanceof NoSuchFileException) {
      return new NoSuchFileException(file, other, reason);
    }
    if (failure instanceof AccessDeniedException) {
      return new AccessDeniedException(file, other, reason);
    }
    if (failure instanceof FileAlreadyExistsException) {
      return new FileAlreadyExistsException(file, other, reason);
    }
    return failure.getClass().equals(FileSystemException.class)
        ? new FileSystemException(file, other, reason)
        : failure;
  }

  /**
   * Returns the error of asking for a path's attributes: one that leads through a regular file may
   * count as missing.
   */
  static IOException ofStat(Path path, FileSystemException failure) {
    return RECENT && Failures.NOT_DIRECTORY.equals(failure.getReason())
        ? Failures.missing(path)
        : failure;
  }
}
