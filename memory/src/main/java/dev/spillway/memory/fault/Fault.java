package dev.spillway.memory.fault;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Function;

/**
 * A failure to inject with {@code MemoryFileSystems.inject}, such as {@code
 * Fault.of(WRITE).on("/logs/*").afterBytes(100)}.
 *
 * @param operations what fails
 * @param glob where: it is matched against the absolute path, and against the file name
 * @param bytes how many bytes, over all matching files, are read or written first
 * @param times how often it fails before it heals
 * @param failure makes the exception for a path
 */
public record Fault(
    Set<Operation> operations,
    String glob,
    long bytes,
    long times,
    Function<Path, IOException> failure) {
  /** Checks the values. */
  public Fault {
    operations = Set.copyOf(operations);
    if (bytes < 0
        || times < 1
        || (bytes > 0 && !Set.of(Operation.READ, Operation.WRITE).containsAll(operations))) {
      throw new IllegalArgumentException(
          "a fault happens at least once, and only READ and WRITE can wait for bytes");
    }
  }

  /** Returns the fault by which these operations always fail, on every path, with an I/O error. */
  public static Fault of(Operation first, Operation... more) {
    return new Fault(
        EnumSet.of(first, more),
        "**",
        0,
        Long.MAX_VALUE,
        path -> new FileSystemException(path.toString(), null, "Input/output error (injected)"));
  }

  /** Returns this fault for the matching paths only. */
  public Fault on(String pattern) {
    return new Fault(operations, pattern, bytes, times, failure);
  }

  /** Returns this fault, letting exactly {@code count} bytes through first. */
  public Fault afterBytes(long count) {
    return new Fault(operations, glob, count, times, failure);
  }

  /** Returns this fault, healing after {@code count} failures. */
  public Fault times(long count) {
    return new Fault(operations, glob, bytes, count, failure);
  }

  /** Returns this fault with another exception. */
  public Fault throwing(Function<Path, IOException> exception) {
    return new Fault(operations, glob, bytes, times, exception);
  }
}
