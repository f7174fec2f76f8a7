package dev.spillway.it.soak;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.spillway.conflict.FileChangedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/**
 * Reads more than the disk cache holds, while files are replaced and the cache is damaged. A file
 * keeps its size, so that only its version tells new bytes from stale ones.
 */
final class CachedReads extends Workload {
  static final int CACHE_SIZE = 4 << 20;
  private static final int LARGE_FILES = 5;
  private static final int SMALL_FILES = 10;

  private final Path cache;
  private final Map<String, byte[]> files = new HashMap<>();

  CachedReads(Place place, Random random, Path cache) {
    super(
        place, random, "reads", "hits", "races", "listed reads", "replaced", "damaged", "evicted");
    this.cache = cache;
  }

  @Override
  void step() throws IOException {
    if (files.isEmpty()) {
      fill();
    }
    String large = "large" + random.nextInt(LARGE_FILES);
    switch (random.nextInt(8)) {
      case 0 -> replace(place.witness(), large);
      case 1 -> race(large);
      case 2 -> readListed();
      case 3 -> damage();
      default -> readTwice(large);
    }
  }

  private void fill() throws IOException {
    Files.createDirectory(place.witness().resolve("small"));
    for (int i = 0; i < LARGE_FILES + SMALL_FILES; i++) {
      String name = i < LARGE_FILES ? "large" + i : "small/" + i;
      files.put(name, bytes(i < LARGE_FILES ? 300_001 << i : 1 + random.nextInt(150_000)));
      Files.write(place.witness().resolve(name), files.get(name));
    }
  }

  private void replace(Path root, String name) throws IOException {
    files.put(name, bytes(files.get(name).length));
    Files.write(root.resolve(name), files.get(name));
    count("replaced", 1);
  }

  private void readTwice(String name) throws IOException {
    // Opening drops an older version, so all that goes afterwards is evicted.
    FileChannel.open(place.root().resolve(name)).close();
    Map<Path, Long> before = pieces();
    byte[] content = files.get(name);
    Work whole = () -> expect(name, Files.readAllBytes(place.root().resolve(name)), content);
    attempt("reads", () -> together(List.of(whole, ranges(name, content), ranges(name, content))));
    long moved = place.traffic().getAsLong();
    whole.run();
    count("hits", place.traffic().getAsLong() < content.length / 2 ? 1 : 0);
    count("bytes moved", moved);

    Map<Path, Long> after = pieces();
    long held = after.values().stream().mapToLong(Long::longValue).sum();
    check(held <= CACHE_SIZE * 5L / 4, "the cache has grown to " + held + " bytes");
    before.keySet().removeAll(after.keySet());
    count("evicted", before.size());
  }

  /** Returns reads at random places of one channel, which must all be of one of the versions. */
  private Work ranges(String name, byte[]... versions) {
    int length = 1 + random.nextInt(100_000);
    int[] starts = random.ints(4, 0, versions[0].length - length).toArray();
    return () -> {
      List<byte[]> possible = new ArrayList<>(List.of(versions));
      try (FileChannel channel = FileChannel.open(place.root().resolve(name))) {
        for (int start : starts) {
          ByteBuffer got = ByteBuffer.allocate(length);
          while (got.hasRemaining()) {
            check(channel.read(got, start + got.position()) > 0, name + " ends early");
          }
          possible.removeIf(
              version -> !Arrays.equals(got.array(), 0, length, version, start, start + length));
          check(!possible.isEmpty(), name + " has stale or wrong bytes at " + start);
        }
      }
    };
  }

  private void race(String name) throws IOException {
    Path file = place.root().resolve(name);
    byte[] old = files.get(name);
    byte[] next = bytes(old.length);
    together(
        List.of(
            () -> publish(place.witness().resolve(name), next),
            unlessChanged(ranges(name, old, next)),
            unlessChanged(() -> expect(name, Files.readAllBytes(file), old, next))));
    files.put(name, stored("a race", name, next));
    count("races", 1);
  }

  /** Replaces a file in one step, which on a disk takes a rename. */
  private static void publish(Path file, byte[] content) throws IOException {
    if (file.getFileSystem().equals(FileSystems.getDefault())) {
      Files.move(Files.write(file.resolveSibling("aside"), content), file, ATOMIC_MOVE);
    } else {
      Files.write(file, content);
    }
  }

  private static Work unlessChanged(Work read) {
    return () -> {
      try {
        read.run();
      } catch (FileChangedException expected) {
        // A reader that needs the server for a version that is gone must fail.
      }
    };
  }

  /** What is fetched ahead may miss another writer's change, but never this file system's own. */
  private void readListed() throws IOException {
    List<String> names = new ArrayList<>();
    try (DirectoryStream<Path> listing = Files.newDirectoryStream(place.root().resolve("small"))) {
      listing.forEach(file -> names.add("small/" + file.getFileName()));
    }
    check(names.size() == SMALL_FILES, "the listing is " + names);
    for (String name : names) {
      if (random.nextInt(5) == 0) {
        replace(place.root(), names.get(random.nextInt(SMALL_FILES)));
      }
      attempt(
          "listed reads", () -> expect(name, read(place.root().resolve(name)), files.get(name)));
    }
  }

  private void damage() throws IOException {
    List<Map.Entry<Path, Long>> pieces = List.copyOf(pieces().entrySet());
    for (Map.Entry<Path, Long> piece : pieces) {
      if (random.nextInt(3) > 0) {
        continue;
      }
      long at = random.nextLong(piece.getValue() + 1);
      try (FileChannel channel = FileChannel.open(piece.getKey(), WRITE)) {
        switch (random.nextInt(4)) {
          case 0 -> Files.delete(piece.getKey());
          case 1 -> channel.truncate(at);
          default -> channel.write(ByteBuffer.wrap(bytes(8)), at);
        }
        count("damaged", 1);
      } catch (NoSuchFileException expected) {
        // A fetch ahead has evicted it.
      }
    }
  }

  /** Returns the cache's files, with their sizes. */
  private Map<Path, Long> pieces() throws IOException {
    Map<Path, Long> sizes = new TreeMap<>();
    Files.walkFileTree(
        cache,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            sizes.put(file, attributes.size());
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path file, IOException e) throws IOException {
            return e instanceof NoSuchFileException
                ? FileVisitResult.CONTINUE
                : super.visitFileFailed(file, e);
          }
        });
    return sizes;
  }

  @Override
  void clear() throws IOException {
    files.clear();
    super.clear();
  }
}
