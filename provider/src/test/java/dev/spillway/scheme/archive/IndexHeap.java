package dev.spillway.scheme.archive;

import dev.spillway.Spillway;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;

/**
 * Measures the heap that an open archive holds: {@code IndexHeap FILE COUNT}. A missing file is
 * made first, as a zip or a gzipped tar by its name, of empty files in directories of 1,000.
 */
final class IndexHeap {
  private static final int LAST_NAME = "f0000000.txt".length();

  private IndexHeap() {}

  /** Prints the bytes for each entry beyond its own name, or the refusal. */
  public static void main(String[] arguments) throws IOException {
    Path file = Path.of(arguments[0]);
    int count = Integer.parseInt(arguments[1]);
    if (Files.notExists(file)) {
      make(file, count);
    }
    Path root = Spillway.archive(file);
    long before = liveHeap();
    try {
      Files.readAllBytes(root.resolve(name(count - 1)));
      System.out.println((liveHeap() - before) / count - LAST_NAME);
    } catch (FileSystemException e) {
      System.out.println(e.getReason());
    } finally {
      Reference.reachabilityFence(root);
    }
  }

  private static long liveHeap() {
    // What has a finalizer goes only in a collection after that has run.
    System.gc();
    System.runFinalization();
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  static String name(int number) {
    return "d" + number / 1000 + "/f" + Integer.toString(10_000_000 + number).substring(1) + ".txt";
  }

  /** The count includes the directories. */
  static void make(Path file, int count) throws IOException {
    int first = count / 1000 + 1;
    try (OutputStream out =
        new BufferedOutputStream(Files.newOutputStream(Spillway.filtered(file, "auto")), 1 << 16)) {
      if (file.toString().endsWith(".zip")) {
        ZipOutputStream zip = new ZipOutputStream(out);
        zip.setComment("a comment");
        for (int i = first; i < count; i++) {
          ZipEntry entry = new ZipEntry(name(i));
          entry.setMethod(ZipEntry.STORED);
          entry.setSize(0);
          entry.setCrc(0);
          zip.putNextEntry(entry);
        }
        zip.finish();
      } else {
        TarArchiveOutputStream tar = new TarArchiveOutputStream(out);
        for (int i = first; i < count; i++) {
          tar.putArchiveEntry(new TarArchiveEntry(name(i)));
          tar.closeArchiveEntry();
        }
        tar.finish();
      }
    }
  }
}
