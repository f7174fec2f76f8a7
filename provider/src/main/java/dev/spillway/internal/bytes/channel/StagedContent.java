package dev.spillway.internal.bytes.channel;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.IoSupplier;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.bytes.spill.SpillPool;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import org.jspecify.annotations.Nullable;

/**
 * Random writes to a target that only takes a whole stream: they are staged in a spill buffer and
 * sent at {@code close()}.
 *
 * <p>A new file is also sent while it is being written, for as long as the writes are in order. If
 * the spill buffer then runs out of disk, sending goes on without it. Guarded by {@code this}.
 */
public final class StagedContent implements Content {
  private final String label;
  private final SpillBuffer buffer;
  private final IoSupplier<OutputStream> target;

  /** The bytes to start from, until the first change copies them to the buffer. */
  private @Nullable Content original;

  private @Nullable OutputStream sending;
  private boolean inOrder;
  private @Nullable Throwable bufferFailure;
  private long sent;
  private boolean ended;

  /**
   * Starts a write.
   *
   * @param original the bytes to change, or null for a new file
   * @param target opens the stream that replaces the file; it is asked again after an abandoned try
   */
  public StagedContent(
      String label, SpillPool pool, @Nullable Content original, IoSupplier<OutputStream> target) {
    this.label = label;
    this.buffer = pool.newBuffer();
    this.original = original;
    this.target = target;
    this.inOrder = original == null;
  }

  @Override
  public synchronized int read(ByteBuffer destination, long position) throws IOException {
    return original != null
        ? original.read(destination, position)
        : staged().read(destination, position);
  }

  @Override
  public synchronized long size() throws IOException {
    return original != null ? original.size() : inOrder ? sent : buffer.size();
  }

  @Override
  public synchronized void write(ByteBuffer source, long position) throws IOException {
    if (ended) {
      throw new ClosedChannelException();
    }
    if (!inOrder || position != sent) {
      stage(Long.MAX_VALUE).write(source, position);
      return;
    }
    if (bufferFailure == null) {
      try {
        buffer.write(source.duplicate(), position);
      } catch (IOException e) {
        bufferFailure = e;
        buffer.close();
      }
    }
    if (sending == null) {
      sending = target.get();
    }
    int count = source.remaining();
    Contents.drain(source, sending);
    sent += count;
  }

  @Override
  public synchronized void truncate(long size) throws IOException {
    if (size < size()) {
      stage(size).truncate(size);
    }
  }

  /** Gives up what was sent so far, so that {@code close()} asks for the target again. */
  public synchronized void stopSending() throws IOException {
    if (sending != null) {
      stage(Long.MAX_VALUE);
    }
  }

  /** Stops sending, and returns the buffer holding at least the first {@code needed} bytes. */
  private SpillBuffer stage(long needed) throws IOException {
    SpillBuffer staged = staged();
    inOrder = false;
    if (sending != null) {
      OutputStream started = sending;
      sending = null;
      Abandonable.abandon(started);
    }
    if (original != null) {
      try (Content old = original) {
        original = null;
        Contents.copy(Contents.reader(old, 0, needed), Contents.writer(staged));
      } catch (Throwable e) {
        // A part of the old bytes must never be stored as the file.
        bufferFailure = e;
        throw e;
      }
    }
    return staged;
  }

  private SpillBuffer staged() throws IOException {
    if (bufferFailure != null) {
      throw new IOException(
          label + ": cannot go back in this file: " + Failures.describe(bufferFailure),
          bufferFailure);
    }
    return buffer;
  }

  @Override
  public boolean isPending() {
    return true;
  }

  @Override
  public void abandon() throws IOException {
    end(false);
  }

  @Override
  public void close() throws IOException {
    end(true);
  }

  private synchronized void end(boolean store) throws IOException {
    if (ended) {
      return;
    }
    ended = true;
    try (buffer) {
      if (original != null) {
        original.close();
      } else if (sending != null) {
        Abandonable.end(sending, store);
      } else if (store) {
        Contents.store(Contents.reader(staged()), target.get());
      }
    }
  }
}
