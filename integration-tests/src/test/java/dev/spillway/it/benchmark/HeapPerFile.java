package dev.spillway.it.benchmark;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Heap in use for each file of 200 bytes, and how writing one scales with their number. */
final class HeapPerFile {
  private HeapPerFile() {}

  static void print() throws IOException {
    for (int count : List.of(300_000, 30_000, 300_000)) {
      for (String subject : count == 30_000 ? List.of("spillway", "jimfs") : List.of("spillway")) {
        long before = used();
        try (Place place = Place.on(subject)) {
          long nanos = write(place.paths(count));
          System.out.printf(
              Locale.ROOT,
              "%-9s %,7d files: %,6d bytes of heap and %,6d ns to write each%n",
              subject,
              count,
              (used() - before) / count,
              nanos / count);
        }
      }
    }
  }

  private static long write(List<Path> paths) throws IOException {
    byte[] content = new byte[200];
    System.gc();
    long start = System.nanoTime();
    for (Path path : paths) {
      Files.write(path, content);
    }
    return System.nanoTime() - start;
  }

  private static long used() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
