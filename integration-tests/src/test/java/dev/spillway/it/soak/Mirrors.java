package dev.spillway.it.soak;

import dev.spillway.Spillway;
import dev.spillway.job.SyncOptions;
import dev.spillway.job.SyncResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;

/** Changes a tree on the disk, and syncs it to the place and from there to a second tree. */
final class Mirrors extends Workload {
  private final Path source;
  private final Path mirror;

  Mirrors(Place place, Random random, Path disk) throws IOException {
    super(place, random, "up", "down", "copied", "unchanged", "deleted", "told by time alone");
    source = Files.createDirectory(disk.resolve("source"));
    mirror = Files.createDirectory(disk.resolve("mirror"));
  }

  @Override
  void step() throws IOException {
    for (int i = 0; i < 6; i++) {
      edit();
    }
    Map<String, byte[]> wanted = contents(source);
    sync("up", source, place.root(), place.witness(), wanted);
    sync("down", place.root(), mirror, mirror, wanted);
  }

  private void edit() throws IOException {
    Path directory = Files.createDirectories(source.resolve("d" + random.nextInt(3)));
    Path file = directory.resolve("f" + random.nextInt(4));
    switch (random.nextInt(12)) {
      case 0 -> Spillway.deleteTree(directory);
      case 1, 2 -> Files.deleteIfExists(file);
      // Only its time shows such a change.
      case 3, 4, 5, 6 -> Files.write(file, bytes(Files.exists(file) ? (int) Files.size(file) : 99));
      default -> Files.write(file, someBytes());
    }
  }

  /** Runs it until it reports no failure. Meanwhile each file must be old or new. */
  private void sync(String way, Path from, Path to, Path witness, Map<String, byte[]> wanted)
      throws IOException {
    SyncOptions plain = SyncOptions.defaults().delete();
    boolean byContent = random.nextInt(4) == 0;
    SyncOptions options = byContent ? plain.checksum() : plain;
    Map<String, byte[]> old = contents(witness);
    while (!attempt(way, () -> tally(Spillway.sync(from, to, options)))) {
      compare("a failed sync " + way, contents(witness), wanted, old);
    }
    compare("a sync " + way, contents(witness), wanted, wanted);
    old.forEach(
        (name, before) -> {
          byte[] now = wanted.getOrDefault(name, before);
          if (!byContent && now.length == before.length && !Arrays.equals(now, before)) {
            count("told by time alone", 1);
          }
        });
  }

  private void tally(SyncResult result) throws IOException {
    count("copied", result.copied());
    count("unchanged", result.unchanged());
    count("deleted", result.deleted());
    if (!result.failures().isEmpty()) {
      throw result.failures().get(0);
    }
  }

  private static void compare(
      String after,
      Map<String, byte[]> actual,
      Map<String, byte[]> one,
      Map<String, byte[]> other) {
    Set<String> names = new HashSet<>(actual.keySet());
    names.addAll(one.keySet());
    for (String name : names) {
      expect("after " + after + ", " + name, actual.get(name), one.get(name), other.get(name));
    }
  }

  private static Map<String, byte[]> contents(Path root) throws IOException {
    Map<String, byte[]> contents = new HashMap<>();
    try (Stream<Path> files = Files.find(root, 2, (path, found) -> found.isRegularFile())) {
      for (Path file : files.toList()) {
        contents.put(root.relativize(file).toString(), Files.readAllBytes(file));
      }
    }
    return contents;
  }
}
