package dev.spillway.it.release.v0_2_0;

import static dev.spillway.it.release.Checks.check;
import static dev.spillway.it.release.Checks.same;

import dev.spillway.Spillway;
import dev.spillway.it.release.Samples;
import dev.spillway.it.release.Stored;
import dev.spillway.job.SyncOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;

/** A compressed, encrypted backup by {@code sync}, which a later version must not copy again. */
record StoredBackup(Path directory, Path bucket) implements Stored {
  private static final List<String> NAMES = List.of("a", "in/b");

  private Path source() {
    return directory.resolve("backed-up");
  }

  private Path backup() {
    return Spillway.filtered(bucket, "zstd|age(identity=" + directory.resolve("key.txt") + ")");
  }

  @Override
  public void store() throws IOException {
    Files.createDirectory(bucket);
    Files.createDirectories(source().resolve("in"));
    for (String name : NAMES) {
      Files.setLastModifiedTime(
          Files.writeString(source().resolve(name), name), FileTime.fromMillis(1L << 40));
    }
    check("a first backup", () -> JobUse.did(Spillway.sync(source(), backup()), 2, 0, 0));
  }

  @Override
  public void read() {
    check("the next backup", () -> JobUse.did(Spillway.sync(source(), backup()), 0, 2, 0));
    check(
        "restoring a backup",
        () -> {
          Path restored = directory.resolve("restored");
          JobUse.did(Spillway.sync(backup(), restored), 2, 0, 0);
          for (String name : NAMES) {
            same(Files.readString(restored.resolve(name)), name);
          }
        });
  }

  @Override
  public void change() {
    check(
        "a backup of changes",
        () -> {
          Files.move(source().resolve("a"), source().resolve("c"));
          JobUse.did(Spillway.sync(source(), backup(), SyncOptions.defaults().delete()), 1, 1, 1);
          same(Samples.tree(bucket), List.of("c", "in/", "in/b"));
        });
  }
}
