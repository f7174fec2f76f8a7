package dev.spillway.store;

import java.time.Instant;

/**
 * What a {@link Store} knows of a file or directory.
 *
 * @param isDirectory whether it is a directory
 * @param size the number of bytes in a file
 * @param modified the time of the last change; {@link Instant#EPOCH} if the store keeps none
 */
public record FileInfo(boolean isDirectory, long size, Instant modified) {
  /** Describes a file whose time is unknown. */
  public static FileInfo file(long size) {
    return new FileInfo(false, size, Instant.EPOCH);
  }

  /** Describes a directory whose time is unknown. */
  public static FileInfo directory() {
    return new FileInfo(true, 0, Instant.EPOCH);
  }
}
