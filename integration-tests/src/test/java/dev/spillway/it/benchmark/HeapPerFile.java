package dev.spillway.it.benchmark;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Heap in use for each file of 200 bytes. */
final class HeapPerFile {
  private HeapPerFile() {}

  static void print() throws IOException {
    measure("jimfs", 30_000);
    measure("spillway", 30_000);
    measure("spillway", 300_000);
  }

  private static void measure(String subject, int count) throws IOException {
    try (Place place = Place.on(subject)) {
      long before = used();
      write(place.paths(count));
      System.out.printf(
          Locale.ROOT,
          "%-9s %,7d files: %,6d bytes of heap each%n",
          subject,
          count,
          (used() - before) / count);
    }
  }

  private static void write(List<Path> paths) throws IOException {
    for (Path path : paths) {
      Files.write(path, new byte[200]);
    }
  }

  private static long used() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
