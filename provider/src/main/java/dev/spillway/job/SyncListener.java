package dev.spillway.job;

import java.nio.file.Path;

/**
 * Is told how a sync is getting on, from several threads at once. A dry run tells what it would
 * copy and delete. Each method does nothing by default, and so will any that a later release adds.
 */
public interface SyncListener {
  /**
   * Both trees have been listed. At most this many files are copied; a closer look may spare some.
   *
   * @param bytes their size as the source stores them
   */
  default void planned(long files, long bytes) {}

  /** Some more bytes have been copied. */
  default void transferred(long bytes) {}

  /** A file or a link has been copied. */
  default void copied(Path source, Path target) {}

  /** A file, a link or a directory has been deleted. */
  default void deleted(Path target) {}
}
