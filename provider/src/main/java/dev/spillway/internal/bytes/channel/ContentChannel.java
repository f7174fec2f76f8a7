package dev.spillway.internal.bytes.channel;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Emulable;
import dev.spillway.internal.base.error.Failures;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.AsynchronousCloseException;
import java.nio.channels.Channel;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileChannel.MapMode;
import java.nio.channels.FileLock;
import java.nio.channels.FileLockInterruptionException;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The {@link FileChannel} of every scheme.
 *
 * <p>An interrupt closes it as in the JDK, but through its own checks rather than {@code begin()}
 * and {@code end()}: those would close it the ordinary way, which stores a half-written object. The
 * position is guarded by {@code positionLock}, which is taken before any lock of the content.
 */
public class ContentChannel extends FileChannel implements Abandonable {
  /** What a channel was opened for. */
  public record Access(boolean read, boolean write, boolean append, boolean interruptible) {}

  private final Path path;
  private final Content content;
  private final Access access;
  private final Object positionLock = new Object();
  private final Handles.@Nullable Handle handle;
  private long position;
  private volatile @Nullable HeldLocks locks;
  private volatile boolean abandoned;

  /** Why a pending write was given up, for {@code close()} to report. */
  private volatile @Nullable Throwable lost;

  ContentChannel(Path path, Content content, Access access, Handles handles) {
    this.path = path;
    this.content = content;
    this.access = access;
    this.handle = handles.add(path, this::revoke);
  }

  /** Returns a channel that has every method of the JDK that is running. */
  public static ContentChannel open(Path path, Content content, Access access, Handles handles) {
    return SegmentChannels.open(path, content, access, handles);
  }

  /**
   * Returns a channel for a library to read {@code content} through. Neither closing nor an
   * interrupt ends the content.
   */
  public static ContentChannel reading(Content content) {
    return new ContentChannel(
        Path.of(""),
        Contents.borrow(content),
        new Access(true, false, false, false),
        new Handles());
  }

  @Override
  public int read(ByteBuffer target) throws IOException {
    synchronized (positionLock) {
      int count = read(target, position);
      position += Math.max(count, 0);
      return count;
    }
  }

  @Override
  public int read(ByteBuffer target, long at) throws IOException {
    notNegative(at, "position");
    check(true, false);
    if (target.isReadOnly()) {
      throw new IllegalArgumentException("Read-only buffer");
    }
    try {
      return target.hasRemaining() ? content.read(target, at) : 0;
    } catch (IOException e) {
      throw translated(e);
    }
  }

  @Override
  public long read(ByteBuffer[] targets, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, targets.length);
    check(true, false);
    synchronized (positionLock) {
      long total = 0;
      for (int i = offset; i < offset + length; i++) {
        int count = read(targets[i]);
        if (count < 0) {
          return total == 0 ? -1 : total;
        }
        total += count;
        if (targets[i].hasRemaining()) {
          break;
        }
      }
      return total;
    }
  }

  @Override
  public int write(ByteBuffer source) throws IOException {
    synchronized (positionLock) {
      int before = source.remaining();
      try {
        return write(source, position);
      } finally {
        position += before - source.remaining();
      }
    }
  }

  /** As on Linux, a channel that appends does so whatever position is asked for. */
  @Override
  public int write(ByteBuffer source, long at) throws IOException {
    notNegative(at, "position");
    check(false, true);
    int count = source.remaining();
    try {
      if (count > 0 && access.append()) {
        content.append(source);
      } else if (count > 0) {
        content.write(source, at);
      }
      return count;
    } catch (IOException e) {
      giveUp(e);
      throw translated(e);
    } catch (RuntimeException | Error e) {
      giveUp(e);
      throw e;
    }
  }

  @Override
  public long write(ByteBuffer[] sources, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, sources.length);
    check(false, true);
    List<ByteBuffer> parts = Arrays.asList(sources).subList(offset, offset + length);
    long total = parts.stream().mapToLong(ByteBuffer::remaining).sum();
    synchronized (positionLock) {
      if (access.append() && total <= 16 << 20) {
        // One write, so that no other appender gets between the parts.
        ByteBuffer joined = ByteBuffer.allocate((int) total);
        parts.forEach(joined::put);
        return write(joined.flip());
      }
      for (ByteBuffer part : parts) {
        write(part);
      }
      return total;
    }
  }

  @Override
  public long position() throws IOException {
    check(false, false);
    synchronized (positionLock) {
      return access.append() ? content.size() : position;
    }
  }

  @Override
  public FileChannel position(long newPosition) throws IOException {
    check(false, false);
    notNegative(newPosition, "position");
    synchronized (positionLock) {
      position = newPosition;
    }
    return this;
  }

  @Override
  public long size() throws IOException {
    check(false, false);
    try {
      return content.size();
    } catch (IOException e) {
      throw translated(e);
    }
  }

  @Override
  public FileChannel truncate(long size) throws IOException {
    notNegative(size, "size");
    check(false, true);
    synchronized (positionLock) {
      try {
        content.truncate(size);
      } catch (IOException e) {
        giveUp(e);
        throw translated(e);
      }
      position = Math.min(position, size);
    }
    return this;
  }

  @Override
  public void force(boolean metadata) throws IOException {
    check(false, false);
    content.force(metadata);
  }

  @Override
  public long transferTo(long at, long count, WritableByteChannel target) throws IOException {
    return ChannelTransfers.to(this, at, count, target);
  }

  @Override
  public long transferFrom(ReadableByteChannel source, long at, long count) throws IOException {
    return ChannelTransfers.from(this, source, at, count);
  }

  @Override
  public MappedByteBuffer map(MapMode mode, long at, long size) throws IOException {
    return ChannelMappings.buffer(this, mode, at, size);
  }

  /** Does the work of the {@code map} that takes an arena; see {@link SegmentChannels}. */
  final Object mapSegment(MapMode mode, long at, long size, Object arena) throws IOException {
    return ChannelMappings.segment(this, mode, at, size, arena);
  }

  @Override
  public FileLock lock(long at, long size, boolean shared) throws IOException {
    return requireNonNull(lock(this, at, size, shared, true));
  }

  @Override
  public @Nullable FileLock tryLock(long at, long size, boolean shared) throws IOException {
    return lock(this, at, size, shared, false);
  }

  @Nullable FileLock lock(Channel owner, long at, long size, boolean shared, boolean wait)
      throws IOException {
    if (wait && access.interruptible() && isOpen() && Thread.currentThread().isInterrupted()) {
      abandon();
      throw new FileLockInterruptionException();
    }
    checkAccess(shared, !shared);
    Content.Locks table = content.locks();
    if (table == null) {
      throw Emulable.refusal(path, "this file cannot be locked");
    }
    HeldLocks held;
    synchronized (positionLock) {
      held = locks == null ? new HeldLocks() : locks;
      locks = held;
    }
    return held.acquire(owner, table, at, size, shared, wait);
  }

  void check(boolean reading, boolean writing) throws IOException {
    checkAccess(reading, writing);
    if (access.interruptible() && Thread.currentThread().isInterrupted()) {
      throw translated(new InterruptedIOException());
    }
  }

  Path path() {
    return path;
  }

  Content content() {
    return content;
  }

  Access access() {
    return access;
  }

  void checkAccess(boolean reading, boolean writing) throws ClosedChannelException {
    if (!isOpen() || lost != null) {
      throw new ClosedChannelException();
    }
    if (reading && !access.read()) {
      throw new NonReadableChannelException();
    }
    if (writing && !access.write()) {
      throw new NonWritableChannelException();
    }
  }

  /** Returns what the JDK would throw, if an interrupt or a close caused the failure. */
  IOException translated(IOException failure) {
    if (access.interruptible() && Thread.currentThread().isInterrupted()) {
      IOException interrupted = Failures.causedBy(new ClosedByInterruptException(), failure);
      Failures.cleanUp(interrupted, this::abandon);
      return interrupted;
    }
    return isOpen() ? failure : Failures.causedBy(new AsynchronousCloseException(), failure);
  }

  /**
   * Drops a pending write, but leaves the channel for its owner to close, so that closing can
   * throw.
   */
  void giveUp(Throwable cause) {
    if (content.isPending() && lost == null) {
      lost = cause;
      Failures.cleanUp(cause, locks);
      Failures.cleanUp(cause, content::abandon);
    }
  }

  private void revoke() throws IOException {
    if (content.isPending()) {
      giveUp(new ClosedFileSystemException());
    } else {
      close();
    }
  }

  @Override
  public boolean isPending() {
    return content.isPending();
  }

  @Override
  public void abandon() throws IOException {
    abandoned = true;
    close();
  }

  @Override
  protected void implCloseChannel() throws IOException {
    if (handle != null) {
      handle.release();
    }
    Throwable cause = lost;
    if (cause != null) {
      if (!abandoned) {
        throw TrackedOutputStream.notStored(path, cause);
      }
      return;
    }
    try (Closeable end = abandoned ? content::abandon : content) {
      if (locks != null) {
        locks.close();
      }
    }
  }

  static void notNegative(long value, String name) {
    if (value < 0) {
      throw new IllegalArgumentException("Negative " + name + ": " + value);
    }
  }
}
