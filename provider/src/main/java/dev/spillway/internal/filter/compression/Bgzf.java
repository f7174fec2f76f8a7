package dev.spillway.internal.filter.compression;

import dev.spillway.filter.Codec;
import dev.spillway.filter.Filter;
import dev.spillway.internal.filter.index.IndexedDecoder;
import dev.spillway.internal.filter.stream.Lookahead;
import dev.spillway.settings.Settings;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import org.jspecify.annotations.Nullable;

/**
 * BGZF, the gzip of {@code bgzip} (SAM specification, section 4.1). Each block is a gzip member of
 * at most 64 KiB that states its own length and needs no other, so decoding can start at any
 * block's offset. An empty block marks the end.
 */
final class Bgzf {
  /**
   * The data in a full block, as in {@code bgzip}: with it, even data that does not shrink fits.
   */
  static final int DATA = 0xff00;

  static final int LARGEST = 64 << 10;
  private static final int TRAILER = 8;

  /** A gzip header with the one extra field "BC", up to that field's value. */
  private static final byte[] HEADER = HexFormat.of().parseHex("1f8b08040000000000ff060042430200");

  private static final byte[] END_AFTER_HEADER =
      HexFormat.of().parseHex("1b0003000000000000000000");

  private Bgzf() {}

  static Codec codec(Settings parameters) {
    int level = Deflates.level(parameters);
    boolean lenient = parameters.flag("lenient", false);
    Filter decoder = Filter.ofInput(source -> reader(source, lenient));
    return new Codec(
        Filter.ofOutput(sink -> new BgzfOutputStream(sink, level)),
        lenient ? decoder : new IndexedDecoder(decoder, BgzfIndex::find),
        !lenient);
  }

  /** Returns the whole block for up to {@link #DATA} bytes. */
  static ByteBuffer block(byte[] data, int level) {
    ByteBuffer block = ByteBuffer.allocate(LARGEST).order(ByteOrder.LITTLE_ENDIAN);
    block.put(HEADER).putShort((short) 0);
    Deflater deflater = new Deflater(level, true);
    try {
      deflater.setInput(data);
      deflater.finish();
      block.limit(LARGEST - TRAILER);
      while (!deflater.finished() && block.hasRemaining()) {
        deflater.deflate(block);
      }
      if (!deflater.finished()) {
        // Some builds of zlib let data grow by more than the block has room for; stored, it always
        // fits.
        return block(data, Deflater.NO_COMPRESSION);
      }
    } finally {
      deflater.end();
    }
    CRC32 crc = new CRC32();
    crc.update(data);
    block.limit(LARGEST).putInt((int) crc.getValue()).putInt(data.length);
    return block.putShort(HEADER.length, (short) (block.position() - 1)).flip();
  }

  /** Returns the end mark, which readers compare byte for byte. */
  static byte[] end() {
    return ByteBuffer.allocate(HEADER.length + END_AFTER_HEADER.length)
        .put(HEADER)
        .put(END_AFTER_HEADER)
        .array();
  }

  static boolean startsBlock(byte[] head) {
    return head.length >= HEADER.length + 2
        && Compression.BGZF.starts(head)
        && head[3] == HEADER[3]
        && Arrays.equals(head, 12, 16, HEADER, 12, 16);
  }

  /** Reads ordinary gzip members too, as {@code bgzip} does. */
  private static InputStream reader(InputStream stored, boolean lenient) {
    LastBlock last = new LastBlock();
    return new MemberInputStream(stored, Compression.BGZF, last, lenient) {
      @Override
      @Nullable InputStream nextPart() throws IOException {
        InputStream next = super.nextPart();
        if (next == null && !lenient && last.block != null && last.block.inflated() > 0) {
          throw new EOFException(
              "the data is cut short: BGZF's end mark is missing; lenient=true reads what is"
                  + " there");
        }
        return next;
      }
    };
  }

  /** Opens members, and keeps the last one if it is a block. Its stream's thread alone uses it. */
  private static final class LastBlock implements MemberInputStream.Reader {
    @Nullable GzipMember block;

    @Override
    public InputStream open(Lookahead source) throws IOException {
      boolean isBlock = startsBlock(source.peek(HEADER.length + 2));
      GzipMember member = new GzipMember(source);
      block = isBlock ? member : null;
      return member;
    }
  }
}
