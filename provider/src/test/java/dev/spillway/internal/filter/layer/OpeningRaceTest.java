package dev.spillway.internal.filter.layer;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.internal.base.thread.Threads;
import dev.spillway.internal.filter.chain.Chain;
import dev.spillway.internal.filter.chain.Chains;
import dev.spillway.internal.job.copy.CopyRouter;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.Layer;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.StoragePath;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A name goes just after a writer has looked at its file, and before it has opened that. */
class OpeningRaceTest {
  private final Disk disk = new Disk();
  private final FilteringStorage gzip =
      new FilteringStorage(disk, Chains.UNSET.with("codec", Chain.parse("gzip")));
  private Path file;
  private Path renamed;

  /** The real disk, with a step before its next open. */
  private static final class Disk extends Layer {
    volatile Closeable beforeOpen = () -> {};

    @Override
    public StoragePath below(Path path, boolean follow) {
      return StoragePath.of(path);
    }

    @Override
    protected StoragePath anywhereBelow(Path path) {
      return StoragePath.of(path);
    }

    @Override
    protected void checkOpen(Path path, OpenMode mode) throws IOException {
      Closeable step = beforeOpen;
      beforeOpen = () -> {};
      step.close();
    }
  }

  @BeforeEach
  void writeTheOldFile(@TempDir Path folder) throws IOException {
    file = Files.write(folder.toRealPath().resolve("file"), Data.gzip(Data.utf8("old")));
    renamed = file.resolveSibling("renamed");
    // Keeps the old file's identity from being given to the next.
    Files.createLink(file.resolveSibling("link"), file);
  }

  private void write(String text, OpenOption... options) throws IOException {
    try (OutputStream out = gzip.write(file, OpenMode.forOutput(options))) {
      out.write(Data.utf8(text));
    }
  }

  private static String read(Path stored) throws IOException {
    return Files.readString(Spillway.filtered(stored, "gzip"));
  }

  /** Opens a stream, during which {@code rival} runs on another thread as far as it can. */
  private OutputStream openAgainst(Closeable rival) throws IOException {
    FutureTask<Closeable> task =
        new FutureTask<>(
            () -> {
              rival.close();
              return rival;
            });
    disk.beforeOpen =
        () -> {
          Thread thread = new Thread(task);
          thread.start();
          while (thread.isAlive() && thread.getState() != Thread.State.WAITING) {
            LockSupport.parkNanos(100_000);
          }
        };
    OutputStream out = gzip.write(file, OpenMode.REPLACING);
    Threads.await(task, "rival");
    return out;
  }

  @Test
  void aMoveLeavesNoWriterUnknownToTheNext() throws IOException {
    Closeable move =
        () ->
            CopyRouter.run(
                new StoragePath(gzip, file),
                new StoragePath(gzip, renamed),
                CopyMode.forMove(ATOMIC_MOVE));
    try (OutputStream first = openAgainst(move)) {
      first.write(Data.utf8("first"));
      first.flush();
      write("next", CREATE, WRITE);
    }
    assertThat(read(renamed)).isEqualTo("first");
    assertThat(read(file)).isEqualTo("next");
  }

  @Test
  void aDeleteLeavesNoWriterUnknownToTheNext() throws IOException {
    try (OutputStream first = openAgainst(() -> gzip.delete(file))) {
      first.write(Data.utf8("first"));
      first.flush();
      write("next", CREATE, WRITE);
    }
    assertThat(read(file)).isEqualTo("next");
  }

  @Test
  void anAppendMakesItsFileAnewIfAnotherProgramHasMovedIt() throws IOException {
    disk.beforeOpen = () -> Files.move(file, renamed);
    write("new", CREATE, APPEND);
    assertThat(read(renamed)).isEqualTo("old");
    assertThat(read(file)).isEqualTo("new");
  }
}
