package dev.spillway.internal.filter.compression;

import dev.spillway.internal.filter.stream.Lookahead;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.apache.commons.compress.compressors.snappy.FramedSnappyCompressorInputStream;
import org.apache.commons.compress.compressors.snappy.FramedSnappyCompressorOutputStream;
import org.apache.commons.compress.compressors.snappy.FramedSnappyDialect;
import org.apache.commons.compress.compressors.snappy.SnappyCompressorInputStream;
import org.apache.commons.compress.compressors.snappy.SnappyCompressorOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Snappy, through commons-compress: the older framings, which are only read, and the framing format
 * where {@link NativeSnappy} is not to be had.
 */
final class Snappy {
  private static final int CHUNK = 64 << 10;

  private static final long SNAPPY_JAVA_START = 0x82534e41L;

  private Snappy() {}

  /** Loads the native code at the first use of the codec. */
  private static final class Native {
    static final boolean LOADS = OptionalLibrary.SNAPPY.isPresent() && NativeSnappy.loads();
  }

  static Compression.Members members() {
    if (Native.LOADS) {
      return new Compression.Members(
          NativeSnappy::writer, source -> NativeSnappy.reader(new Chunks(source)));
    }
    return new Compression.Members(
        sink ->
            new FramedSnappyCompressorOutputStream(
                sink,
                SnappyCompressorOutputStream.createParameterBuilder(CHUNK / 2)
                    .tunedForSpeed()
                    .build()),
        Snappy::reader);
  }

  private static InputStream reader(Lookahead source) throws IOException {
    Lookahead chunks = new Lookahead(new Chunks(source), CHUNK);
    return Blocks.gathered(
        new FramedSnappyCompressorInputStream(chunks, CHUNK, FramedSnappyDialect.STANDARD), chunks);
  }

  private static InputStream block(InputStream source) throws IOException {
    return new SnappyCompressorInputStream(source, CHUNK);
  }

  static InputStream bare(Lookahead source) {
    return Blocks.gathered(PartsInputStream.single(source, Snappy::block, false), source);
  }

  static InputStream iWork(Lookahead source) throws IOException {
    return Blocks.gathered(
        new FramedSnappyCompressorInputStream(source, CHUNK, FramedSnappyDialect.IWORK_ARCHIVE),
        source);
  }

  static InputStream hadoop(Lookahead source) {
    return Blocks.gathered(Blocks.hadoop(source, Snappy::block), source);
  }

  /**
   * Returns whether the three lengths at the start of Hadoop's framing agree, and a literal
   * follows.
   */
  static boolean startsHadoop(byte[] head) {
    if (head.length < 11) {
      return false;
    }
    ByteBuffer fields = ByteBuffer.wrap(head);
    int total = fields.getInt();
    int stored = fields.getInt();
    long size = 0;
    for (int shift = 0, next = -1; next < 0; shift += 7) {
      if (shift > 21 || fields.remaining() < 2) {
        return false;
      }
      next = fields.get();
      size |= (next & 0x7fL) << shift;
    }
    // Only a write that is larger than the codec's buffer takes several blocks.
    boolean fits = size == total || (size < total && size >= 1024);
    return fits
        && size > 0
        && stored > 2
        && stored >= size / 22
        && stored <= 32 + size + size / 6
        && (fields.get() & 3) == 0;
  }

  /**
   * Reads snappy-java's own framing: a header, which comes again where files were joined, and
   * blocks after their lengths.
   */
  static InputStream snappyJava(Lookahead source) {
    return Blocks.gathered(
        new PartsInputStream() {
          @Override
          @Nullable InputStream nextPart() throws IOException {
            while (source.peek(1).length > 0) {
              long length = Fields.bigEndian(source);
              if (length != SNAPPY_JAVA_START) {
                return Blocks.next(source, length, Snappy::block);
              }
              source.skipNBytes(12);
            }
            return null;
          }
        },
        source);
  }

  /** The chunks up to the end of the data, padding, or something that is no chunk. */
  private static final class Chunks extends FrameInputStream {
    Chunks(Lookahead source) {
      super(source);
    }

    @Override
    long nextPiece() throws IOException {
      byte[] next = source.peek(4);
      // Types 2 to 127 are reserved. A lone zero could be padding too, but a cut must not pass.
      if (next.length == 0 || next[0] > 1 || Fields.littleEndian(header(4), 0, 4) == 0) {
        return 0;
      }
      return 4 + Fields.littleEndian(next, 1, 3);
    }
  }
}
