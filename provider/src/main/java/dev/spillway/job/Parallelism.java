package dev.spillway.job;

import java.nio.file.CopyOption;

/**
 * The option of {@code Spillway.copyTree} and {@code Spillway.move} that says how many files are
 * worked on at once, at most.
 *
 * @param files from 1 to 256
 */
public record Parallelism(int files) implements CopyOption {
  private static final int MAX = 256;

  /** Checks the number, and throws {@link IllegalArgumentException} if it is out of range. */
  public Parallelism {
    if (files < 1 || files > MAX) {
      throw new IllegalArgumentException(
          "from 1 to " + MAX + " files can be worked on at once, not " + files);
    }
  }
}
