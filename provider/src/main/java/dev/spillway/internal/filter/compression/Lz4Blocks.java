package dev.spillway.internal.filter.compression;

import dev.spillway.internal.filter.stream.Lookahead;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.apache.commons.compress.compressors.lz4.BlockLZ4CompressorInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The framings of LZ4 other than its frame format, through commons-compress. They are only read.
 */
final class Lz4Blocks {
  private static final long LEGACY_MAGIC = 0x184c2102L;

  /** What the 8 MiB of a legacy block can grow to. A larger number is the magic of what follows. */
  private static final long LARGEST_LEGACY = (8 << 20) + (8 << 20) / 255 + 16;

  private Lz4Blocks() {}

  static boolean isLegacy(byte[] head) {
    return head.length >= 4 && Fields.littleEndian(head, 0, 4) == LEGACY_MAGIC;
  }

  /** Reads one frame of {@code lz4 -l}, which has no end mark. */
  static InputStream legacy(Lookahead source) throws IOException {
    source.skipNBytes(4);
    return Blocks.gathered(
        new PartsInputStream() {
          @Override
          @Nullable InputStream nextPart() throws IOException {
            byte[] next = source.peek(4);
            long length = Fields.littleEndian(next, 0, next.length);
            if (length == 0 || length > LARGEST_LEGACY) {
              return null;
            }
            source.skipNBytes(4);
            return Blocks.next(source, length, BlockLZ4CompressorInputStream::new);
          }
        },
        source);
  }

  static InputStream hadoop(Lookahead source) {
    return Blocks.gathered(Blocks.hadoop(source, BlockLZ4CompressorInputStream::new), source);
  }

  /** Returns whether the two lengths at the start of Hadoop's framing agree. */
  static boolean startsHadoop(byte[] head) {
    if (head.length < 10) {
      return false;
    }
    ByteBuffer fields = ByteBuffer.wrap(head);
    long total = fields.getInt();
    int stored = fields.getInt();
    return total > 0 && stored > 1 && stored < 1 << 26 && stored <= total + total / 255 + 16;
  }

  static InputStream bare(Lookahead source) {
    return Blocks.gathered(new BlockLZ4CompressorInputStream(source), source);
  }
}
