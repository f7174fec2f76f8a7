package dev.spillway.internal.filter.compression;

import dev.spillway.filter.Filter;
import dev.spillway.internal.bytes.channel.BulkInputStream;
import dev.spillway.internal.filter.stream.Lookahead;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * What the framings around bare Snappy and LZ4 blocks share. A block is decoded as it streams,
 * whatever size it claims.
 */
final class Blocks {
  private Blocks() {}

  /**
   * Returns the decoded bytes of the next {@code length} of {@code source}, all of which the
   * decoder must use.
   */
  static InputStream next(Lookahead source, long length, Filter.Wrapper<InputStream> decoder)
      throws IOException {
    long end = source.position() + length;
    InputStream block =
        new Lookahead(
            new FrameInputStream(source) {
              @Override
              long nextPiece() {
                return end - this.source.position();
              }
            },
            (int) Math.max(1, Math.min(length, 8 << 10)));
    return new FilterInputStream(decoder.wrap(block)) {
      @Override
      public int read(byte[] bytes, int offset, int count) throws IOException {
        int read = in.read(bytes, offset, count);
        if (read < 0 && block.read() >= 0) {
          throw new IOException("corrupt data: a block is longer than what it holds");
        }
        return read;
      }
    };
  }

  /**
   * Reads Hadoop's framing: a decoded size, then blocks, each after its length, until they add up
   * to it.
   */
  static InputStream hadoop(Lookahead source, Filter.Wrapper<InputStream> decoder) {
    return new PartsInputStream() {
      private long owed;

      @Override
      @Nullable InputStream nextPart() throws IOException {
        while (owed == 0) {
          if (source.peek(1).length == 0) {
            return null;
          }
          owed = Fields.bigEndian(source);
        }
        return next(source, Fields.bigEndian(source), decoder);
      }

      @Override
      protected int readSome(byte[] bytes, int offset, int length) throws IOException {
        int count = super.readSome(bytes, offset, length);
        owed -= Math.max(count, 0);
        if (owed < 0) {
          throw new IOException("corrupt data: a block holds more than its header says");
        }
        return count;
      }
    };
  }

  /** Gathers what a decoder gives a few bytes at a time, for as long as input is at hand. */
  static InputStream gathered(InputStream decoder, Lookahead input) {
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] bytes, int offset, int length) throws IOException {
        int total = 0;
        do {
          int count = decoder.read(bytes, offset + total, length - total);
          if (count < 0) {
            return total == 0 ? -1 : total;
          }
          total += count;
        } while (total == 0 || (total < length && input.available() > 0));
        return total;
      }
    };
  }
}
