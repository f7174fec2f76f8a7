package dev.spillway.internal.network.cache;

import dev.spillway.internal.base.error.Failures;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The right to write to a cache directory, and the count of what it holds. One thread of all
 * processes has it at a time; readers never need it, and it is never held during a request.
 *
 * <p>Bytes are counted before they are written, and deletions are not counted at all. So the count
 * can only be too high, and the directory is measured whenever it reaches the limit.
 */
final class Ledger implements Closeable {
  /** A file takes whole blocks of the disk. */
  static final int UNIT = 4096;

  /** A process that is stopped while it has the lock must not stop the reads of others. */
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(5);

  /** How many files one pass over the directory can choose, so that memory stays flat. */
  private static final int MOST_CHOSEN = 50_000;

  private record Kept(Path file, long bytes, FileTime used) {}

  private final CacheDirectory directory;
  private final long limit;
  private final FileChannel channel;

  private Ledger(CacheDirectory directory, long limit, FileChannel channel) {
    this.directory = directory;
    this.limit = limit;
    this.channel = channel;
  }

  /** Waits for the right to write, and gives it up untouched if the cache is closed by then. */
  static Ledger lock(CacheDirectory directory, long limit, BooleanSupplier closed)
      throws IOException {
    try {
      if (!directory.writing.tryLock(PATIENCE_NANOS, TimeUnit.NANOSECONDS)) {
        throw new IOException("the cache is busy");
      }
    } catch (InterruptedException e) {
      throw Failures.interrupted(directory.path.toString());
    }
    FileChannel channel = null;
    try {
      if (closed.getAsBoolean()) {
        throw new IOException("the cache is closed");
      }
      channel = open(directory);
      awaitLock(directory, channel);
      return new Ledger(directory, limit, channel);
    } catch (Throwable e) {
      Failures.cleanUp(e, channel);
      directory.writing.unlock();
      throw e;
    }
  }

  private static Path fileIn(CacheDirectory directory) {
    return directory.file("ledger");
  }

  private static FileChannel open(CacheDirectory directory) throws IOException {
    if (!directory.isTrusted() || !fileIn(directory).toFile().exists()) {
      directory.prepare();
    }
    return directory.openToWrite(fileIn(directory));
  }

  /** After one wait in vain, there is no other until the lock has been had again. */
  private static void awaitLock(CacheDirectory directory, FileChannel channel) throws IOException {
    long start = System.nanoTime();
    while (!tryLock(channel)) {
      if (directory.blocked || System.nanoTime() - start > PATIENCE_NANOS) {
        directory.blocked = true;
        throw new IOException("the cache is busy");
      }
      LockSupport.parkNanos(500_000);
    }
    directory.blocked = false;
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      // Another copy of this library has it, in another class loader.
      return false;
    }
  }

  static long onDisk(long length) {
    return (length + UNIT - 1) / UNIT * UNIT;
  }

  /** Counts bytes that are about to be written, having made room for them. */
  void charge(long bytes) throws IOException {
    ByteBuffer count = ByteBuffer.allocate(16);
    boolean sound =
        CacheDirectory.readFully(channel, count, 0)
            && count.getLong(0) > 0
            && count.getLong(0) == ~count.getLong(8);
    long used = count.getLong(0);
    if (bytes + 2 * UNIT <= limit && (!sound || used > limit - bytes)) {
      // A tenth is freed, so that the directory is measured rarely.
      used = shrinkTo(Math.min(limit - bytes, limit - limit / 10));
      sound = true;
    }
    if (!sound || used > limit - bytes) {
      throw new IOException("the cache has no room");
    }
    CacheDirectory.writeFully(
        channel, count.clear().putLong(used + bytes).putLong(~(used + bytes)).flip(), 0);
  }

  /** Deletes the least recently used files, and returns the bytes that are left. */
  private long shrinkTo(long goal) throws IOException {
    Comparator<Kept> byUse = Comparator.comparing(Kept::used);
    while (true) {
      PriorityQueue<Kept> oldest = new PriorityQueue<>(byUse.reversed());
      long used = measure(oldest);
      long before = used;
      for (Kept kept : oldest.stream().sorted(byUse).toList()) {
        if (used > goal && directory.delete(kept.file())) {
          used -= kept.bytes();
        }
      }
      if (used <= goal || used == before) {
        return used;
      }
    }
  }

  private long measure(PriorityQueue<Kept> oldest) throws IOException {
    long used = UNIT;
    Path ledger = fileIn(directory);
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(directory.path, CacheDirectory::isOwn)) {
      for (Path file : files) {
        Kept kept = file.equals(ledger) ? null : describe(file);
        if (kept != null) {
          used += kept.bytes();
          oldest.add(kept);
        }
        if (oldest.size() > MOST_CHOSEN) {
          oldest.remove();
        }
      }
    } catch (DirectoryIteratorException e) {
      throw new IOException(e);
    }
    return used;
  }

  private static @Nullable Kept describe(Path file) throws IOException {
    try {
      BasicFileAttributes found =
          Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
      return found.isRegularFile()
          ? new Kept(file, onDisk(found.size()), found.lastModifiedTime())
          : null;
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  @Override
  public void close() throws IOException {
    try {
      channel.close();
    } finally {
      directory.writing.unlock();
    }
  }
}
