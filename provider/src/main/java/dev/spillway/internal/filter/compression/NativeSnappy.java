package dev.spillway.internal.filter.compression;

import dev.spillway.internal.bytes.channel.BulkOutputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import org.xerial.snappy.Snappy;
import org.xerial.snappy.SnappyError;

/**
 * Snappy's framing format around the native blocks of snappy-java. That library's own framed reader
 * allocates whatever size a chunk claims.
 */
final class NativeSnappy {
  private static final int CHUNK = 64 << 10;
  private static final int HEADER = 8;
  private static final int COMPRESSED = 0;
  private static final int STORED = 1;
  private static final int IDENTIFIER = 0xff;

  private NativeSnappy() {}

  /** Returns whether the library has code for this platform, and can load it. */
  static boolean loads() {
    try {
      return Snappy.maxCompressedLength(CHUNK) > 0;
    } catch (LinkageError | SnappyError e) {
      return false;
    }
  }

  static OutputStream writer(OutputStream sink) throws IOException {
    sink.write(Compression.SNAPPY.magic());
    return new Writer(sink);
  }

  /** Reads whole chunks, of no reserved type, up to the end of {@code chunks}. */
  static InputStream reader(InputStream chunks) {
    return new PartsInputStream() {
      private final byte[] data = new byte[CHUNK];

      @Override
      @Nullable InputStream nextPart() throws IOException {
        int type = chunks.read();
        if (type < 0) {
          return null;
        }
        int length = (int) Fields.littleEndian(chunks, 3);
        if (type <= STORED) {
          return decode(type, Fields.exactly(chunks, length), data);
        } else if (type != IDENTIFIER) {
          chunks.skipNBytes(length);
        } else if (length != 6
            || !Arrays.equals(Fields.exactly(chunks, 6), 0, 6, Compression.SNAPPY.magic(), 4, 10)) {
          throw new IOException("corrupt header");
        }
        return InputStream.nullInputStream();
      }
    };
  }

  private static InputStream decode(int type, byte[] chunk, byte[] data) throws IOException {
    int stored = chunk.length - 4;
    int length =
        type == STORED || stored <= 0 ? stored : Snappy.uncompressedLength(chunk, 4, stored);
    // The native code trusts the size of its target.
    if (length < 0 || length > CHUNK) {
      throw new IOException("corrupt data: a chunk has an impossible size");
    } else if (type == STORED) {
      System.arraycopy(chunk, 4, data, 0, length);
    } else {
      Snappy.uncompress(chunk, 4, stored, data, 0);
    }
    if (checksum(data, length) != (int) Fields.littleEndian(chunk, 0, 4)) {
      throw new IOException("corrupt data: the checksum does not match");
    }
    return new ByteArrayInputStream(data, 0, length);
  }

  private static int checksum(byte[] data, int length) {
    CRC32C crc = new CRC32C();
    crc.update(data, 0, length);
    return Integer.rotateRight((int) crc.getValue(), 15) + 0xa282ead8;
  }

  /** Used by one thread at a time. */
  private static final class Writer extends BulkOutputStream {
    private final OutputStream sink;
    private final ByteBuffer data = ByteBuffer.allocate(CHUNK);
    private final ByteBuffer chunk =
        ByteBuffer.allocate(HEADER + Snappy.maxCompressedLength(CHUNK))
            .order(ByteOrder.LITTLE_ENDIAN);

    Writer(OutputStream sink) {
      this.sink = sink;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      for (int done = 0; done < length; ) {
        int piece = Math.min(length - done, data.remaining());
        data.put(bytes, offset + done, piece);
        done += piece;
        if (!data.hasRemaining()) {
          endChunk();
        }
      }
    }

    private void endChunk() throws IOException {
      int length = data.position();
      if (length == 0) {
        return;
      }
      data.clear();
      int stored = Snappy.compress(data.array(), 0, length, chunk.array(), HEADER);
      int type = stored < length ? COMPRESSED : STORED;
      if (type == STORED) {
        stored = length;
        chunk.put(HEADER, data.array(), 0, length);
      }
      chunk.putInt(0, ((stored + 4) << 8) | type).putInt(4, checksum(data.array(), length));
      sink.write(chunk.array(), 0, HEADER + stored);
    }

    @Override
    public void flush() throws IOException {
      endChunk();
      sink.flush();
    }

    @Override
    public void close() throws IOException {
      endChunk();
      sink.close();
    }
  }
}
