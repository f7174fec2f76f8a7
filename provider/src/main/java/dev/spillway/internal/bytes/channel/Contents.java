package dev.spillway.internal.bytes.channel;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.IntConsumer;

/** Moves between buffers, contents and streams. */
public final class Contents {
  /** The size of the pieces in which bytes are copied. */
  public static final int PIECE = 64 << 10;

  private Contents() {}

  /** Returns a read-only view of {@code buffer} that leaves it open. */
  public static Content of(SpillBuffer buffer) {
    return new Content() {
      @Override
      public int read(ByteBuffer target, long position) throws IOException {
        return buffer.read(target, position);
      }

      @Override
      public long size() {
        return buffer.size();
      }

      @Override
      public void close() {}
    };
  }

  /** Returns {@code buffer} as a content that can be changed, and that ends it. */
  public static Content owning(SpillBuffer buffer) {
    return new ForwardingContent(of(buffer)) {
      @Override
      public void write(ByteBuffer source, long position) throws IOException {
        buffer.write(source, position);
      }

      @Override
      public void append(ByteBuffer source) throws IOException {
        buffer.append(source);
      }

      @Override
      public void truncate(long size) throws IOException {
        buffer.truncate(size);
      }

      @Override
      public void abandon() {
        buffer.close();
      }

      @Override
      public void close() {
        buffer.close();
      }
    };
  }

  /** Returns a view of {@code content} that leaves it open. */
  public static Content borrow(Content content) {
    return new ForwardingContent(content) {
      @Override
      public void close() {}

      @Override
      public void abandon() {}
    };
  }

  /** Returns a stream of the whole buffer that leaves it open. */
  public static InputStream reader(SpillBuffer buffer) {
    return reader(of(buffer));
  }

  /** Returns a stream of the whole content that leaves it open. */
  public static InputStream reader(Content content) {
    return reader(content, 0, Long.MAX_VALUE);
  }

  /** Returns a stream of a range that leaves the content open. */
  public static InputStream reader(Content content, long start, long end) {
    return new ContentInputStream(content, start, end, () -> {});
  }

  /** Returns {@code length} bytes, or as many as there are, in little-endian order. */
  public static ByteBuffer bytesAt(Content content, long position, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    while (bytes.hasRemaining() && content.read(bytes, position + bytes.position()) > 0) {
      // A read may give less than there is.
    }
    return bytes.flip();
  }

  /** Returns a stream that appends to the buffer and leaves it open. */
  public static OutputStream writer(SpillBuffer buffer) {
    return new BulkOutputStream() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        buffer.append(ByteBuffer.wrap(bytes, offset, length));
      }
    };
  }

  /** Copies the rest of {@code in}, and returns the number of bytes. */
  public static long copy(InputStream in, OutputStream out) throws IOException {
    byte[] piece = new byte[PIECE];
    long total = 0;
    for (int count; (count = in.read(piece)) >= 0; total += count) {
      out.write(piece, 0, count);
    }
    return total;
  }

  /** Copies {@code in} and closes {@code out}, or abandons it if anything fails. */
  public static void store(InputStream in, OutputStream out) throws IOException {
    store(in, out, count -> {});
  }

  /** Does the same, reporting each piece's length. An interrupt is a failure. */
  public static void store(InputStream in, OutputStream out, IntConsumer progress)
      throws IOException {
    try {
      byte[] piece = new byte[PIECE];
      for (int count;
          (count = in.read(piece)) >= 0 && !Thread.currentThread().isInterrupted();
          progress.accept(count)) {
        out.write(piece, 0, count);
      }
      if (Thread.currentThread().isInterrupted()) {
        throw Failures.interrupted("copy");
      }
    } catch (Throwable e) {
      Failures.cleanUp(e, () -> Abandonable.abandon(out));
      throw e;
    }
    out.close();
  }

  public static void drain(ByteBuffer source, OutputStream out) throws IOException {
    if (source.hasArray()) {
      out.write(source.array(), source.arrayOffset() + source.position(), source.remaining());
      source.position(source.limit());
      return;
    }
    byte[] piece = new byte[Math.min(PIECE, source.remaining())];
    while (source.hasRemaining()) {
      int count = Math.min(piece.length, source.remaining());
      source.get(piece, 0, count);
      out.write(piece, 0, count);
    }
  }

  /** Reads once, and returns the number of bytes, or -1 at the end. */
  public static int readSome(InputStream in, ByteBuffer target) throws IOException {
    if (target.hasArray()) {
      int count =
          in.read(target.array(), target.arrayOffset() + target.position(), target.remaining());
      target.position(target.position() + Math.max(count, 0));
      return count;
    }
    byte[] piece = new byte[Math.min(PIECE, target.remaining())];
    int count = in.read(piece);
    target.put(piece, 0, Math.max(count, 0));
    return count;
  }

  /** Reads until {@code target} is full or the stream ends; -1 if it had ended already. */
  public static int fill(InputStream in, ByteBuffer target) throws IOException {
    int start = target.position();
    while (target.hasRemaining()) {
      if (readSome(in, target) < 0) {
        return target.position() == start ? -1 : target.position() - start;
      }
    }
    return target.position() - start;
  }
}
