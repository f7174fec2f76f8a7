package dev.spillway.it.release.v0_2_0;

import static dev.spillway.it.release.Checks.check;
import static dev.spillway.it.release.Checks.holds;
import static dev.spillway.it.release.Checks.refused;
import static dev.spillway.it.release.Checks.same;
import static java.nio.file.StandardOpenOption.APPEND;

import dev.spillway.LocalCopy;
import dev.spillway.Spillway;
import dev.spillway.conflict.FileChangedException;
import dev.spillway.it.release.Samples;
import dev.spillway.it.release.Stage;
import dev.spillway.job.Parallelism;
import dev.spillway.job.SyncListener;
import dev.spillway.job.SyncOptions;
import dev.spillway.job.SyncResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/** docs/jobs.md and docs/on-disk.md. */
final class JobUse {
  private JobUse() {}

  static void run(Stage stage) {
    check("the options of sync", () -> sync(stage.scratch(), stage.scratch()));
    check("a listener of sync", () -> listener(stage.scratch(), stage.scratch()));
    check("Parallelism", () -> parallelism(stage.scratch()));
    check("onDisk", JobUse::onDisk);
  }

  static void did(SyncResult result, long copied, long unchanged, long deleted) {
    same(result.failures(), List.of());
    same(
        List.of(result.copied(), result.unchanged(), result.deleted()),
        List.of(copied, unchanged, deleted));
  }

  private static void sync(Path source, Path target) throws IOException {
    Path file = Files.writeString(source.resolve("a.txt"), "one");
    Files.createSymbolicLink(source.resolve("link.txt"), file);
    Files.writeString(source.resolve("secret.txt"), "excluded");
    Files.writeString(source.resolve("b.tmp"), "not included");
    Files.writeString(target.resolve("old.txt"), "deleted");
    SyncOptions options =
        SyncOptions.defaults().delete().followLinks().include("*.txt").exclude("secret*");
    did(Spillway.sync(source, target, options.dryRun()), 2, 0, 1);
    same(Samples.tree(target), List.of("old.txt"));
    same(Spillway.sync(source, target, options.parallelism(2)).bytes(), 6L);
    same(Samples.tree(target), List.of("a.txt", "link.txt"));
    holds(!Files.isSymbolicLink(target.resolve("link.txt")), "the link was not followed");

    Files.setLastModifiedTime(Files.writeString(file, "two"), FileTime.fromMillis(0));
    did(Spillway.sync(source, target, options), 0, 2, 0);
    did(Spillway.sync(source, target, options.checksum()), 2, 0, 0);
  }

  private static void listener(Path source, Path target) throws IOException {
    Files.writeString(source.resolve("new"), "12345");
    Files.writeString(target.resolve("old"), "");
    Queue<String> told = new ConcurrentLinkedQueue<>();
    AtomicLong moved = new AtomicLong();
    SyncListener listener =
        new SyncListener() {
          @Override
          public void planned(long files, long bytes) {
            told.add(files + " of " + bytes);
          }

          @Override
          public void transferred(long bytes) {
            moved.addAndGet(bytes);
          }

          @Override
          public void copied(Path from, Path to) {
            told.add("+" + to.getFileName());
          }

          @Override
          public void deleted(Path gone) {
            told.add("-" + gone.getFileName());
          }
        };
    Spillway.sync(source, target, SyncOptions.defaults().delete().listener(listener));
    same(List.copyOf(told), List.of("1 of 5", "+new", "-old"));
    same(moved.get(), 5L);
  }

  private static void parallelism(Path folder) throws Exception {
    Files.writeString(Files.createDirectory(folder.resolve("a")).resolve("f"), "f");
    Spillway.copyTree(folder.resolve("a"), folder.resolve("b"), new Parallelism(2));
    Spillway.move(folder.resolve("a"), folder.resolve("c"), new Parallelism(256));
    same(Samples.tree(folder), List.of("b/", "b/f", "c/", "c/f"));
    refused(IllegalArgumentException.class, () -> new Parallelism(0));
  }

  private static void onDisk() throws Exception {
    Path file = Files.writeString(Spillway.filtered(Spillway.path("mem:///lent"), "gzip"), "old");
    Path real;
    try (LocalCopy copy = Spillway.onDisk(file)) {
      real = copy.path();
      same(real.toFile().getName(), "lent");
      Files.writeString(real, " and new", APPEND);
      copy.commit();
      same(Files.readString(file), "old and new");
      Files.writeString(file, "another writer's");
      refused(FileChangedException.class, copy::commit);
    }
    same(Files.readString(file), "another writer's");
    holds(Files.notExists(real), "the copy stayed");
  }
}
