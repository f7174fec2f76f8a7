package dev.spillway.it.soak;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.spillway.Spillway;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** Does to one file what programs do on a disk, and only {@code emulateDisk} allows. */
final class DiskHabits extends Workload {
  private static final List<String> MODES = List.of("rw-------", "rwxr-x---", "rw-rw-r--");

  private final Path file = place.root().resolve("file");
  private final Path draft = place.root().resolve("draft");
  private byte[] content;

  DiskHabits(Place place, Random random) {
    super(
        place,
        random,
        "rename",
        "rename while open",
        "change under a lock",
        "attributes",
        "abandon",
        "delete while open");
  }

  @Override
  void step() throws IOException {
    switch (random.nextInt(content == null ? 2 : 6)) {
      case 0 -> writeThenRename();
      case 1 -> renameWhileOpen();
      case 2 -> changeUnderALock();
      case 3 -> setAttributes();
      case 4 -> abandon();
      default -> deleteWhileOpen();
    }
  }

  private boolean change(String what, byte[] next, Work work) throws IOException {
    boolean done = attempt(what, work);
    String after = done ? what : "a failed " + what;
    content = stored(after, "file", next, done ? next : content);
    if (done) {
      stored(after, "draft", (byte[]) null);
    } else {
      Files.deleteIfExists(draft);
    }
    return done;
  }

  /** Gives up on a failure, since closing would store the part that was written. */
  private static void orAbandon(Closeable open, Work work) throws IOException {
    try (open) {
      try {
        work.run();
      } catch (IOException e) {
        Spillway.abandon(open);
        throw e;
      }
    }
  }

  private void writeThenRename() throws IOException {
    byte[] next = someBytes();
    change("rename", next, () -> Files.move(Files.write(draft, next), file, ATOMIC_MOVE));
  }

  private void renameWhileOpen() throws IOException {
    byte[] next = someBytes();
    int half = next.length / 2;
    change(
        "rename while open",
        next,
        () -> {
          OutputStream out = Files.newOutputStream(draft);
          orAbandon(
              out,
              () -> {
                out.write(next, 0, half);
                out.flush();
                Files.move(draft, file, ATOMIC_MOVE);
                expect("the open file", read(file), Arrays.copyOf(next, half));
                expect("what others see", read(place.witness().resolve("file")), content);
                out.write(next, half, next.length - half);
              });
        });
  }

  private void changeUnderALock() throws IOException {
    byte[] patch = bytes(1 + random.nextInt(50_000));
    int at = random.nextInt(content.length + 1000);
    byte[] next = Arrays.copyOf(content, Math.max(content.length, at + patch.length));
    System.arraycopy(patch, 0, next, at, patch.length);
    change(
        "change under a lock",
        next,
        () -> {
          try (FileChannel channel = FileChannel.open(file, READ, WRITE)) {
            // Closing must release it, also after a failure, or the next one is refused.
            check(channel.tryLock() != null, "the lock is still held");
            channel.write(ByteBuffer.wrap(patch), at);
          }
        });
  }

  private void setAttributes() throws IOException {
    Set<PosixFilePermission> mode =
        PosixFilePermissions.fromString(MODES.get(random.nextInt(MODES.size())));
    FileTime time = FileTime.from(random.nextLong(1L << 60), TimeUnit.NANOSECONDS);
    boolean whileOpen = random.nextBoolean();
    Work set =
        () -> {
          try (FileChannel open = whileOpen ? FileChannel.open(file, READ, WRITE) : null) {
            Files.setLastModifiedTime(Files.setPosixFilePermissions(file, mode), time);
          }
        };
    if (change("attributes", content, set)) {
      PosixFileAttributes seen =
          Files.readAttributes(place.witness().resolve("file"), PosixFileAttributes.class);
      check(seen.permissions().equals(mode), "the mode is " + seen.permissions() + ", not " + mode);
      check(seen.lastModifiedTime().equals(time), seen.lastModifiedTime() + " is not " + time);
    }
  }

  private void abandon() throws IOException {
    byte[] unwanted = random.nextInt(3) == 0 ? bytes(6 << 20) : someBytes();
    change(
        "abandon",
        content,
        () -> {
          OutputStream out = Files.newOutputStream(file);
          try {
            out.write(unwanted);
          } finally {
            Spillway.abandon(out);
          }
        });
  }

  private void deleteWhileOpen() throws IOException {
    change(
        "delete while open",
        null,
        () -> {
          try (InputStream in = Files.newInputStream(file)) {
            Files.delete(file);
            expect("the deleted file", in.readAllBytes(), content);
          }
        });
  }

  @Override
  void clear() throws IOException {
    content = null;
    super.clear();
  }
}
