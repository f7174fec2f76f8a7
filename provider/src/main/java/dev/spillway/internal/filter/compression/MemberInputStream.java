package dev.spillway.internal.filter.compression;

import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.filter.stream.Lookahead;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads every member of a compressed file, with one rule for what may lie between and after them.
 */
class MemberInputStream extends PartsInputStream {
  /** Opens the member that comes next. */
  interface Reader {
    InputStream open(Lookahead source) throws IOException;
  }

  private final Lookahead source;
  private final Compression format;
  private final Reader reader;
  private final boolean lenient;

  private boolean started;

  MemberInputStream(InputStream source, Compression format, Reader reader, boolean lenient) {
    this.source = new Lookahead(source, Contents.PIECE);
    this.format = format;
    this.reader = reader;
    this.lenient = lenient;
  }

  @Override
  @Nullable InputStream nextPart() throws IOException {
    return findMember() ? reader.open(source) : null;
  }

  private boolean findMember() throws IOException {
    byte[] magic = format.magic();
    while (true) {
      byte[] next = source.peek(magic.length);
      if (next.length == 0) {
        return false;
      } else if (Arrays.equals(next, magic)
          || (format == Compression.LZ4 && Lz4Blocks.isLegacy(next))) {
        started = true;
        return true;
      } else if (Arrays.equals(next, 0, next.length, magic, 0, next.length)) {
        throw new EOFException("the data ends inside a header");
      } else if (started && next[0] == 0) {
        skipZeros();
      } else if (format.hasSkippableFrames() && isSkippable(next)) {
        skipFrame(source);
      } else if (!started) {
        throw Sniffer.notIn(format, source);
      } else if (lenient) {
        return false;
      } else {
        throw junk();
      }
    }
  }

  /** Returns whether {@code next} starts a frame that zstd and lz4 both pass over. */
  static boolean isSkippable(byte[] next) {
    return next.length >= 4 && (Fields.littleEndian(next, 0, 4) & ~0xfL) == 0x184d2a50L;
  }

  static void skipFrame(Lookahead source) throws IOException {
    source.skipNBytes(Fields.littleEndian(Fields.exactly(source, 8), 4, 4));
  }

  private void skipZeros() throws IOException {
    ByteBuffer next = source.take();
    while (next.hasRemaining() && next.get(next.position()) == 0) {
      next.get();
    }
    source.giveBack(next.remaining());
  }
}
