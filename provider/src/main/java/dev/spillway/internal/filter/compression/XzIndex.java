package dev.spillway.internal.filter.compression;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.BulkInputStream;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.filter.index.BlockContent;
import dev.spillway.internal.filter.index.IndexedDecoder;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.MemoryLimitException;
import org.tukaani.xz.SeekableInputStream;
import org.tukaani.xz.SeekableXZInputStream;
import org.tukaani.xz.XZIOException;

/** The index that ends each xz stream, through XZ for Java. It has a checksum of its own. */
final class XzIndex extends BlockContent {
  /** A block is buffered whole, which for a larger one is no better than for the file. */
  private static final long LARGEST_BLOCK = 1 << 30;

  private final Window window;
  private final SeekableXZInputStream xz;
  private final MemoryLimit limit;

  private XzIndex(Window window, MemoryLimit limit) throws IOException {
    this.window = window;
    this.xz = new SeekableXZInputStream(window, limit.onHeapKib(), Xz.ARRAYS);
    this.limit = limit;
  }

  static @Nullable BlockContent find(Content stored, MemoryLimit limit) throws IOException {
    try {
      return Compression.XZ.starts(IndexedDecoder.head(stored))
          ? new XzIndex(new Window(stored), limit)
          : null;
    } catch (XZIOException | EOFException e) {
      // Decoding from the start checks the index too, and tells damage from a cut or from padding.
      return null;
    }
  }

  @Override
  public boolean helpsSeeks() {
    return count() > 1 && xz.getLargestBlockSize() <= LARGEST_BLOCK;
  }

  @Override
  protected int count() {
    return xz.getBlockCount();
  }

  @Override
  protected long start(int block) {
    return block == count() ? xz.length() : xz.getBlockPos(block);
  }

  /** Blocks are large and the checksum shows damage, so only a lone odd one is worth decoding. */
  @Override
  protected int[] doubted() {
    int[] unusual = unusual();
    return unusual.length == 3 && helpsSeeks()
        ? IntStream.of(unusual)
            .filter(
                i ->
                    i < count() - 1
                        && length(i) != length(i + 1)
                        && (i == 0 || length(i) != length(i - 1)))
            .toArray()
        : new int[0];
  }

  @Override
  protected InputStream decode(int block) throws IOException {
    window.expect(xz.getBlockCompPos(block), xz.getBlockCompSize(block));
    return new BulkInputStream() {
      private long left = length(block);

      @Override
      protected int readSome(byte[] bytes, int offset, int length) throws IOException {
        if (left == 0) {
          return -1;
        }
        try {
          if (left == length(block)) {
            xz.seekToBlock(block);
          }
          // With the block's last byte, the library checks its sizes and its checksum.
          int count = xz.read(bytes, offset, (int) Math.min(length, left));
          left -= Math.max(count, 0);
          return count;
        } catch (MemoryLimitException e) {
          throw Failures.causedBy(limit.exceededOnHeap(e.getMemoryNeeded() * 1024L), e);
        }
      }
    };
  }

  @Override
  public synchronized void close() throws IOException {
    super.close();
    xz.close();
  }

  /** The stored bytes behind a buffer, since the library reads a few at a time. */
  private static final class Window extends SeekableInputStream {
    private static final int SMALL_READ = 4096;

    private final Content stored;
    private final long size;
    private ByteBuffer buffer = ByteBuffer.allocate(0);
    private long bufferStart;
    private long position;
    private long expectedStart;
    private long expectedEnd;

    Window(Content stored) throws IOException {
      this.stored = stored;
      this.size = stored.size();
    }

    /** Says which range is about to be read whole. */
    void expect(long start, long length) {
      expectedStart = start;
      expectedEnd = start + length;
    }

    private boolean fill() throws IOException {
      if (position < bufferStart || position >= bufferStart + buffer.limit()) {
        long wanted = position >= expectedStart ? expectedEnd - position : 0;
        buffer =
            Contents.bytesAt(
                stored, position, (int) Math.min(LARGEST_READ, Math.max(SMALL_READ, wanted)));
        bufferStart = position;
      }
      return buffer.limit() > 0;
    }

    @Override
    public int read() throws IOException {
      return fill() ? buffer.get((int) (position++ - bufferStart)) & 0xff : -1;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      if (length == 0 || !fill()) {
        return length == 0 ? 0 : -1;
      }
      int at = (int) (position - bufferStart);
      int count = Math.min(length, buffer.limit() - at);
      buffer.get(at, bytes, offset, count);
      position += count;
      return count;
    }

    @Override
    public long length() {
      return size;
    }

    @Override
    public long position() {
      return position;
    }

    @Override
    public void seek(long newPosition) {
      position = newPosition;
    }
  }
}
