package dev.spillway.remote.internal.ssh;

import dev.spillway.internal.bytes.channel.BulkOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/**
 * The bytes that wait for the library's sending thread. Its own output stream will not do: that
 * waits for ever for a window, swallows interrupts, drops data once the channel is closed, and
 * stalls the receiving thread while it encrypts.
 *
 * <p>Guarded by its monitor.
 */
final class Outbox extends BulkOutputStream {
  private static final int CAPACITY = 256 << 10;

  /** As much as is worth sending before a flush. */
  private static final int BATCH = 32 << 10;

  private final byte[] ring = new byte[CAPACITY];
  private final Wire wire;
  private final Duration timeout;

  private long written;
  private long flushed;
  private long taken;
  private boolean closed;

  Outbox(Wire wire, Duration timeout) {
    this.wire = wire;
    this.timeout = timeout;
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    for (int done = 0; done < length; ) {
      int at = (int) (written % CAPACITY);
      int count = Math.min(Math.min(length - done, CAPACITY - at), awaitRoom());
      System.arraycopy(bytes, offset + done, ring, at, count);
      done += count;
      written += count;
      if (written - taken >= BATCH) {
        notifyAll();
      }
    }
  }

  /** Sits an interrupt out, since half a request would spoil the stream for all its users. */
  private int awaitRoom() throws IOException {
    long deadline = System.nanoTime() + timeout.toNanos();
    boolean interrupted = false;
    try {
      while (!closed && written - taken == CAPACITY) {
        long left = deadline - System.nanoTime();
        if (left <= 0) {
          close();
          throw new IOException(
              "timed out: the server took no data for " + timeout.toMillis() + " ms");
        }
        try {
          TimeUnit.NANOSECONDS.timedWait(this, left);
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
    checkOpen();
    return CAPACITY - (int) (written - taken);
  }

  private void checkOpen() throws IOException {
    if (closed) {
      throw new IOException("the connection is closed");
    }
  }

  @Override
  public synchronized void flush() throws IOException {
    checkOpen();
    flushed = written;
    notifyAll();
  }

  private synchronized int take(byte[] bytes, int offset, int length) throws IOException {
    while (!closed && flushed <= taken && written - taken < BATCH) {
      try {
        wait();
      } catch (InterruptedException e) {
        close();
      }
    }
    checkOpen();
    int count = (int) Math.min(length, written - taken);
    int at = (int) (taken % CAPACITY);
    int first = Math.min(count, CAPACITY - at);
    System.arraycopy(ring, at, bytes, offset, first);
    System.arraycopy(ring, 0, bytes, offset + first, count - first);
    taken += count;
    notifyAll();
    return count;
  }

  /** Returns the other end, which the library reads straight into its packets. */
  InputStream source() {
    return new InputStream() {
      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        take(one, 0, 1);
        return one[0] & 0xff;
      }

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        return take(bytes, offset, length);
      }
    };
  }

  /** Ends the connection. */
  @Override
  public synchronized void close() {
    closed = true;
    wire.close();
    notifyAll();
  }
}
