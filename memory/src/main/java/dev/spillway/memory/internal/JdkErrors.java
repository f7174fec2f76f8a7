package dev.spillway.memory.internal;

import dev.spillway.internal.error.Failures;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;

/**
 * The errors whose type the JDK's own provider has changed between versions. These follow the
 * running one.
 */
final class JdkErrors {
  private static final boolean RECENT = Runtime.version().feature() >= 25;

  private JdkErrors() {}

  static IOException linkNotFollowed(Path path) {
    String reason = "Too many levels of symbolic links (NOFOLLOW_LINKS specified)";
    return RECENT ? Failures.of(path, reason) : new IOException(path + ": " + reason);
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
