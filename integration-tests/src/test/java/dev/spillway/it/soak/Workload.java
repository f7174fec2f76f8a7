package dev.spillway.it.soak;

import dev.spillway.Spillway;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/**
 * One kind of work, in steps that check their own results. One thread takes the steps; the counts
 * are concurrent, for the threads that a step starts. Null stands for the bytes of a missing file.
 */
abstract class Workload {
  interface Work {
    void run() throws IOException;
  }

  private static final String FAULTS = "faults";
  private static final String TRAFFIC = "bytes moved";

  final Place place;
  final Random random;
  private final Map<String, Long> counts = new ConcurrentSkipListMap<>();

  /** Each of {@code proofs} must have been counted before the work may end. */
  Workload(Place place, Random random, String... proofs) {
    this.place = place;
    this.random = random;
    Stream.of(proofs).forEach(proof -> count(proof, 0));
    count(FAULTS, 0);
  }

  abstract void step() throws IOException;

  /** Forgets and deletes all files, so that what stays on the heap is Spillway's. */
  void clear() throws IOException {
    Spillway.deleteTree(place.witness());
  }

  /** Takes steps for as long as that is wanted, and at most as long as it is allowed. */
  final Map<String, Long> run(BooleanSupplier wanted, BooleanSupplier allowed) throws IOException {
    while (allowed.getAsBoolean() && (wanted.getAsBoolean() || counts.containsValue(0L))) {
      step();
      count("steps", 1);
      long moved = place.traffic().getAsLong();
      if (moved > 0) {
        count(TRAFFIC, moved);
      }
    }
    check(!counts.containsValue(0L), "some of it never happened: " + counts);
    clear();
    return counts;
  }

  final void count(String what, long more) {
    counts.merge(what, more, Long::sum);
  }

  /**
   * Does the work, at times under a fault, and returns whether it was acknowledged. It may fail
   * only if the fault struck.
   */
  final boolean attempt(String what, Work work) throws IOException {
    long before = place.faults().struck();
    try (Closeable fault = random.nextInt(4) == 0 ? place.faults().arm(random) : null) {
      work.run();
      count(what, 1);
      return true;
    } catch (IOException e) {
      if (place.faults().struck() == before) {
        throw new AssertionError(what + " failed without a fault", e);
      }
      count("failed", 1);
      return false;
    } finally {
      count(FAULTS, place.faults().struck() - before);
    }
  }

  /** Does each in a thread of its own, waits for all, and throws the worst failure. */
  static void together(List<Work> works) throws IOException {
    List<FutureTask<Void>> tasks = new ArrayList<>();
    for (Work work : works) {
      FutureTask<Void> task =
          new FutureTask<>(
              () -> {
                work.run();
                return null;
              });
      tasks.add(task);
      new Thread(task).start();
    }
    IOException failure = null;
    for (FutureTask<Void> task : tasks) {
      try {
        task.get();
      } catch (ExecutionException | InterruptedException e) {
        if (!(e.getCause() instanceof IOException cause)) {
          throw new AssertionError(e);
        }
        failure = cause;
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  /** Returns new bytes; now and then enough for an upload in parts. */
  final byte[] someBytes() {
    return bytes(random.nextInt(random.nextInt(40) == 0 ? 7 << 20 : 200_000));
  }

  final byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    new SplittableRandom(random.nextLong()).nextBytes(bytes);
    return bytes;
  }

  static byte[] read(Path file) throws IOException {
    try {
      return Files.readAllBytes(file);
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  /** Returns what is stored, which must be one of the choices, and the same by both ways. */
  final byte[] stored(String after, String name, byte[]... choices) throws IOException {
    byte[] stored = read(place.witness().resolve(name));
    expect("after " + after + ", the stored " + name, stored, choices);
    expect("after " + after + ", the writer's " + name, read(place.root().resolve(name)), stored);
    return stored;
  }

  static void expect(String what, byte[] actual, byte[]... choices) {
    if (Stream.of(choices).noneMatch(choice -> Arrays.equals(choice, actual))) {
      throw new AssertionError(
          what
              + " is "
              + describe(actual)
              + ", and none of "
              + Stream.of(choices).map(Workload::describe).toList());
    }
  }

  private static String describe(byte[] bytes) {
    return bytes == null
        ? "missing"
        : "%d bytes #%x".formatted(bytes.length, Arrays.hashCode(bytes));
  }

  static void check(boolean condition, String otherwise) {
    if (!condition) {
      throw new AssertionError(otherwise);
    }
  }
}
