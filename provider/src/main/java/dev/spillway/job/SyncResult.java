package dev.spillway.job;

import java.io.IOException;
import java.util.List;

/**
 * What a sync has done, or a dry run would do. It is immutable. Only Spillway implements it, and a
 * later release may add to it.
 */
public interface SyncResult {
  /** Returns how many files and links were copied. */
  long copied();

  /** Returns the size of what was copied, as the source stores it. */
  long bytes();

  /** Returns how many files and links needed no copy. */
  long unchanged();

  /** Returns how many files, links and directories were deleted. */
  long deleted();

  /** Returns one failure for each entry that could not be listed, copied or deleted. */
  List<IOException> failures();
}
