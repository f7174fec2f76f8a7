package dev.spillway.internal.filter.compression;

import com.github.luben.zstd.RecyclingBufferPool;
import com.github.luben.zstd.ZstdInputStream;
import com.github.luben.zstd.ZstdOutputStream;
import dev.spillway.internal.filter.stream.Lookahead;
import dev.spillway.settings.Settings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** Zstandard, through zstd-jni. */
final class Zstd {
  private static final int LARGEST_WINDOW_LOG = 31;

  private Zstd() {}

  static Compression.Members members(Settings parameters) {
    int level = parameters.integer("level", 3, -7, 22);
    MemoryLimit limit = MemoryLimit.of(parameters);
    boolean seekable = parameters.flag("seekable", false);
    return new Compression.Members(
        sink ->
            seekable
                ? new SeekableZstdOutputStream(sink, level)
                : new ZstdFrameOutputStream(sink, level),
        source -> reader(source, limit),
        (stored, sidecar) -> ZstdSeekTable.find(stored, limit));
  }

  static ZstdOutputStream writer(OutputStream sink, int level) throws IOException {
    return new ZstdOutputStream(sink, RecyclingBufferPool.INSTANCE, level).setChecksum(true);
  }

  /** Returns the decoded size that a frame states in its header, or -1. */
  static long statedSize(byte[] head) throws IOException {
    return Header.of(new Frame(new Lookahead(new ByteArrayInputStream(head), head.length))).size;
  }

  /**
   * Checks the header first, because the library's refusals say neither what is needed nor what to
   * do.
   */
  static InputStream reader(Lookahead source, MemoryLimit limit) throws IOException {
    Frame frame = new Frame(source);
    Header header = Header.of(frame);
    if (header.dictionary != 0) {
      throw new IOException(
          "the data needs dictionary "
              + header.dictionary
              + " (zstd -D), and the filter takes none");
    } else if (header.window < 0 || header.window > 1L << LARGEST_WINDOW_LOG) {
      throw new IOException("the data needs a window of more than 2 GiB, which zstd cannot decode");
    } else if (header.window > Math.max(limit.bytes(), 1024)) {
      throw limit.exceeded(header.window);
    }
    int windowLog = Math.max(10, 64 - Long.numberOfLeadingZeros(Math.max(header.window, 1) - 1));
    return new ZstdInputStream(frame, RecyclingBufferPool.INSTANCE).setLongMax(windowLog);
  }

  /** A frame's header (RFC 8878, section 3.1.1.1). */
  private record Header(int length, long window, long dictionary, int checksumLength, long size) {
    static Header of(Frame frame) throws IOException {
      int descriptor = frame.header(5)[4] & 0xff;
      int singleSegment = descriptor >> 5 & 1;
      int sizeLength = descriptor >> 6 == 0 ? singleSegment : 1 << (descriptor >> 6);
      int dictionaryLength = (1 << (descriptor & 3)) >> 1;
      int length = 6 - singleSegment + dictionaryLength + sizeLength;
      byte[] bytes = frame.header(length);
      long size =
          Fields.littleEndian(bytes, length - sizeLength, sizeLength) + (sizeLength == 2 ? 256 : 0);
      long window =
          singleSegment == 1 ? size : (8L + (bytes[5] & 7)) << (7 + ((bytes[5] & 0xff) >> 3));
      return new Header(
          length,
          window,
          Fields.littleEndian(bytes, 6 - singleSegment, dictionaryLength),
          descriptor & 4,
          sizeLength == 0 ? -1 : size);
    }
  }

  /** One frame: a header, blocks, and perhaps a checksum (RFC 8878, section 3.1.1). */
  private static final class Frame extends FrameInputStream {
    private static final int RUN_LENGTH_BLOCK = 1;

    private int checksumLength = -1;
    private boolean ended;

    Frame(Lookahead source) {
      super(source);
    }

    @Override
    long nextPiece() throws IOException {
      if (ended) {
        return 0;
      }
      if (checksumLength < 0) {
        Header header = Header.of(this);
        checksumLength = header.checksumLength;
        return header.length;
      }
      long block = Fields.littleEndian(header(3), 0, 3);
      ended = (block & 1) != 0;
      return 3
          + ((block >> 1 & 3) == RUN_LENGTH_BLOCK ? 1 : block >> 3)
          + (ended ? checksumLength : 0);
    }
  }
}
