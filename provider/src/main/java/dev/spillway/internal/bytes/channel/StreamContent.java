package dev.spillway.internal.bytes.channel;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.IoSupplier;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.bytes.spill.SpillPool;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import org.jspecify.annotations.Nullable;

/**
 * Random access to bytes that only come as a stream.
 *
 * <p>Forward reads go straight to the stream. The first step back, or question about the size,
 * starts again and keeps what it reads in a spill buffer. Guarded by {@code this}.
 */
public final class StreamContent implements Content {

  private final String label;
  private final IoSupplier<InputStream> restart;
  private final Closeable source;
  private InputStream in;
  private long consumed;
  private @Nullable SpillBuffer buffer;
  private boolean ended;
  private @Nullable IOException failure;

  /**
   * Makes a content of {@code in}; {@code restart} gives the same bytes again, and {@code source}
   * is closed last.
   */
  public StreamContent(
      String label, InputStream in, IoSupplier<InputStream> restart, Closeable source) {
    this.label = label;
    this.in = in;
    this.restart = restart;
    this.source = source;
  }

  /** Returns a content that keeps every byte, for a stream that can be read only once. */
  public static StreamContent keeping(String label, InputStream in) {
    StreamContent content = new StreamContent(label, in, () -> in, () -> {});
    content.buffer = SpillPool.scratch().newBuffer();
    return content;
  }

  @Override
  public synchronized int read(ByteBuffer target, long position) throws IOException {
    if (buffer != null || position < consumed) {
      return bufferUpTo(position + target.remaining()).read(target, position);
    }
    checkIntact();
    try {
      if (position > consumed) {
        ByteBuffer skipped =
            ByteBuffer.allocate((int) Math.min(Contents.PIECE, position - consumed));
        while (consumed < position) {
          if (take(skipped.clear().limit((int) Math.min(skipped.capacity(), position - consumed)))
              < 0) {
            return -1;
          }
        }
      }
      return take(target);
    } catch (IOException | RuntimeException e) {
      failed(e);
      throw e;
    }
  }

  @Override
  public synchronized long size() throws IOException {
    return ended ? consumed : bufferUpTo(Long.MAX_VALUE).size();
  }

  private int take(ByteBuffer target) throws IOException {
    int count = ended ? -1 : Contents.fill(in, target);
    consumed += Math.max(count, 0);
    ended |= target.hasRemaining();
    return count;
  }

  private SpillBuffer bufferUpTo(long end) throws IOException {
    if (buffer != null && (ended || consumed >= end) && failure == null) {
      return buffer;
    }
    checkIntact();
    try {
      if (buffer == null) {
        if (consumed > 0) {
          in.close();
          in = restart.get();
          consumed = 0;
          ended = false;
        }
        buffer = SpillPool.scratch().newBuffer();
      }
      BufferLimit limit = BufferLimit.current();
      ByteBuffer piece =
          ByteBuffer.allocate((int) Math.min(Contents.PIECE, Math.max(1, end - consumed)));
      while (consumed < end && take(piece.clear()) > 0) {
        limit.check(label, consumed);
        buffer.append(piece.flip());
      }
      return buffer;
    } catch (IOException | RuntimeException e) {
      failed(e);
      throw e;
    }
  }

  /** The stream may have moved on by any number of bytes, so nothing more can be read. */
  private void failed(Exception cause) {
    failure = cause instanceof IOException own ? own : new IOException(cause);
  }

  private void checkIntact() throws IOException {
    if (failure != null) {
      throw Failures.renamed(failure, label);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    failure = new ClosedChannelException();
    if (buffer != null) {
      buffer.close();
    }
    try (source) {
      in.close();
    }
  }
}
