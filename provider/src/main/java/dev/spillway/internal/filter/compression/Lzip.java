package dev.spillway.internal.filter.compression;

import dev.spillway.internal.bytes.channel.BulkInputStream;
import dev.spillway.internal.bytes.channel.BulkOutputStream;
import dev.spillway.internal.filter.stream.Lookahead;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32;

/**
 * lzip: six bytes of header, LZMA data, then the checksum, the data's size and the member's size.
 */
final class Lzip {
  /** The only ones that lzip uses: lc=3, lp=0, pb=2. */
  private static final byte PROPERTIES = 0x5d;

  private static final int HEADER = 6;
  private static final int TRAILER = 20;

  private Lzip() {}

  static Compression.Members members(int level, MemoryLimit limit) {
    return new Compression.Members(
        sink -> new Writer(sink, level), source -> new Member(source, limit));
  }

  /** Used by one thread at a time. */
  private static final class Member extends BulkInputStream {
    private final Lookahead source;
    private final long start;
    private final InputStream data;
    private final CRC32 crc = new CRC32();
    private long size;

    Member(Lookahead source, MemoryLimit limit) throws IOException {
      this.source = source;
      this.start = source.position();
      int coded = Fields.exactly(source, HEADER)[HEADER - 1] & 0xff;
      // A power of two, less up to seven sixteenths of it.
      long base = 1L << (coded & 31);
      this.data = Xz.reader(source, PROPERTIES, base - base / 16 * (coded >> 5), -1, limit);
    }

    @Override
    protected int readSome(byte[] bytes, int offset, int length) throws IOException {
      int count = data.read(bytes, offset, length);
      if (count >= 0) {
        crc.update(bytes, offset, count);
        size += count;
      } else if (!Arrays.equals(
          Fields.exactly(source, TRAILER), trailer(crc, size, source.position() - start))) {
        throw new IOException("corrupt data: the checksum does not match");
      }
      return count;
    }

    @Override
    public void close() throws IOException {
      data.close();
    }
  }

  /** Used by one thread at a time. */
  private static final class Writer extends BulkOutputStream {
    private final OutputStream sink;
    private final OutputStream encoder;
    private final CRC32 crc = new CRC32();
    private long size;
    private long encoded;
    private boolean closed;

    Writer(OutputStream sink, int level) throws IOException {
      this.sink = sink;
      this.encoder =
          Xz.writer(
              new BulkOutputStream() {
                @Override
                public void write(byte[] bytes, int offset, int length) throws IOException {
                  sink.write(bytes, offset, length);
                  encoded += length;
                }
              },
              level);
      sink.write(Compression.LZIP.magic());
      // The dictionary of every level is a power of two.
      sink.write(Integer.numberOfTrailingZeros(Xz.dictionary(level)));
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      encoder.write(bytes, offset, length);
      crc.update(bytes, offset, length);
      size += length;
    }

    @Override
    public void close() throws IOException {
      if (!closed) {
        closed = true;
        encoder.close();
        sink.write(trailer(crc, size, HEADER + encoded + TRAILER));
        sink.close();
      }
    }
  }

  private static byte[] trailer(CRC32 crc, long size, long memberSize) {
    return ByteBuffer.allocate(TRAILER)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt((int) crc.getValue())
        .putLong(size)
        .putLong(memberSize)
        .array();
  }
}
