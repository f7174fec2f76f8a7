package dev.spillway.it.release.v0_2_0;

import static dev.spillway.it.release.Checks.check;
import static dev.spillway.it.release.Checks.holds;
import static dev.spillway.it.release.Checks.same;

import dev.spillway.it.release.Samples;
import dev.spillway.it.release.Stored;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;

/** A disk cache that a release has filled. A later one may ignore it, but must never misread it. */
record StoredCache(Path plain, Path cached, Path cache) implements Stored {
  private static final byte[] CONTENT = Samples.random(5 << 20);

  @Override
  public void store() throws IOException {
    Files.write(Files.createDirectory(plain).resolve("kept"), CONTENT);
    Files.write(plain.resolve("replaced"), CONTENT);
    check(
        "filling " + cache,
        () -> {
          same(Files.readAllBytes(cached.resolve("kept")), CONTENT);
          same(Files.readAllBytes(cached.resolve("replaced")), CONTENT);
          try (Stream<Path> files = Files.walk(cache)) {
            long held = files.mapToLong(file -> file.toFile().length()).sum();
            holds(held > 2L * CONTENT.length, "it holds only " + held + " bytes");
          }
        });
  }

  @Override
  public void read() {
    check("reading by " + cache, () -> same(Files.readAllBytes(cached.resolve("kept")), CONTENT));
  }

  @Override
  public void change() {
    check(
        "a new version of what is in " + cache,
        () -> {
          byte[] next = Arrays.copyOf(Samples.random(CONTENT.length + 1), CONTENT.length);
          Files.write(plain.resolve("replaced"), next);
          same(Files.readAllBytes(cached.resolve("replaced")), next);
        });
  }
}
