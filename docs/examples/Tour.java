package examples;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/**
 * Copies a tree from disk to {@code mem:}, to {@code temp:}, to gzip on {@code s3:} and back, with
 * nothing but the JDK in sight.
 *
 * <p>{@code java -cp spillway.jar Tour.java DIRECTORY s3://bucket/prefix}
 */
public final class Tour {
  private Tour() {}

  public static void main(String[] arguments) throws IOException {
    if (arguments.length != 2 || !Files.isDirectory(Path.of(arguments[0]))) {
      System.err.println(
          "usage: Tour DIRECTORY s3://bucket/prefix (got " + List.of(arguments) + ")");
      System.exit(2);
    }
    Path disk = Path.of(arguments[0]).toRealPath();
    Path mem = Path.of(URI.create("mem:///tour"));
    Path temp = Path.of(URI.create("temp:///tour"));
    Path s3 = Path.of(URI.create(arguments[1])).resolve("tour-" + UUID.randomUUID());
    Path back = Files.createTempDirectory("tour");
    Files.setAttribute(s3, "filter:codec", "gzip");
    boolean same;
    try {
      report("disk", disk);
      report("mem:", copy(disk, mem));
      report("temp:", copy(mem, temp));
      int spilled = 0;
      for (Path file : files(temp)) {
        spilled += (Boolean) Files.getAttribute(file, "temp:spilled") ? 1 : 0;
      }
      System.out.printf("%-8s %,7d files spilled to disk%n", "", spilled);
      Path stored = (Path) Files.getAttribute(copy(temp, s3), "filter:raw");
      report("s3: gzip", stored);
      report("disk", copy(s3, back));
      same = compare(disk, back, stored);
    } finally {
      delete(back);
      delete(s3);
    }
    System.exit(same ? 0 : 1);
  }

  /** Copies directories and regular files; an object store has nothing else. */
  private static Path copy(Path source, Path target) throws IOException {
    for (Path path : walk(source)) {
      if (Files.isDirectory(path, NOFOLLOW_LINKS)) {
        Files.createDirectories(twin(path, source, target));
      } else if (Files.isRegularFile(path, NOFOLLOW_LINKS)) {
        Files.copy(path, twin(path, source, target));
      } else {
        System.out.println("skipped, as it is no regular file: " + path);
      }
    }
    return target;
  }

  private static boolean compare(Path disk, Path back, Path stored) throws IOException {
    List<Path> files = files(disk);
    int identical = 0;
    int gzip = 0;
    for (Path file : files) {
      identical += Files.mismatch(file, twin(file, disk, back)) < 0 ? 1 : 0;
      try (InputStream in = new GZIPInputStream(Files.newInputStream(twin(file, disk, stored)))) {
        gzip += in.transferTo(OutputStream.nullOutputStream()) == Files.size(file) ? 1 : 0;
      }
    }
    System.out.printf(
        "%,d of %,d files came back identical; %,d objects are ordinary gzip%n",
        identical, files.size(), gzip);
    return identical == files.size() && gzip == files.size();
  }

  private static Path twin(Path path, Path source, Path target) {
    Path twin = target;
    for (Path name : source.relativize(path)) {
      twin = twin.resolve(name.toString());
    }
    return twin;
  }

  private static void report(String name, Path root) throws IOException {
    List<Path> files = files(root);
    long bytes = 0;
    for (Path file : files) {
      bytes += Files.size(file);
    }
    System.out.printf("%-8s %,7d files %,15d bytes%n", name, files.size(), bytes);
  }

  private static void delete(Path root) throws IOException {
    List<Path> paths = Files.exists(root) ? walk(root) : List.of();
    for (int i = paths.size() - 1; i >= 0; i--) {
      Files.delete(paths.get(i));
    }
  }

  private static List<Path> files(Path root) throws IOException {
    try (Stream<Path> files =
        Files.find(root, Integer.MAX_VALUE, (path, attributes) -> attributes.isRegularFile())) {
      return files.toList();
    }
  }

  private static List<Path> walk(Path root) throws IOException {
    try (Stream<Path> paths = Files.walk(root)) {
      return paths.toList();
    }
  }
}
