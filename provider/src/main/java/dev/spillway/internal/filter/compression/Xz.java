package dev.spillway.internal.filter.compression;

import dev.spillway.filter.Codec;
import dev.spillway.filter.Filter;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.filter.stream.Heap;
import dev.spillway.internal.filter.stream.Lookahead;
import dev.spillway.settings.Settings;
import java.io.BufferedOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.function.Supplier;
import org.tukaani.xz.ArrayCache;
import org.tukaani.xz.BasicArrayCache;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.LZMAInputStream;
import org.tukaani.xz.LZMAOutputStream;
import org.tukaani.xz.MemoryLimitException;
import org.tukaani.xz.SingleXZInputStream;

/** The three framings of LZMA, through XZ for Java: xz, lzip, and the older {@code .lzma}. */
final class Xz {
  static final ArrayCache ARRAYS = new HeapArrays();

  private Xz() {}

  static Compression.Members members(int level, Settings parameters) {
    MemoryLimit limit = MemoryLimit.of(parameters);
    long blockSize = parameters.size("blockSize", -1);
    if (blockSize >= 0 && blockSize < LZMA2Options.DICT_SIZE_MIN) {
      throw parameters.invalid("blockSize", "a size of at least 4KiB");
    }
    return new Compression.Members(
        sink -> xzWriter(sink, level, blockSize),
        source -> xzReader(source, limit),
        (stored, sidecar) -> XzIndex.find(stored, limit));
  }

  private static OutputStream xzWriter(OutputStream sink, int level, long blockSize)
      throws IOException {
    LZMA2Options options = new LZMA2Options(level);
    if (blockSize >= 0) {
      options.setDictSize((int) Math.min(blockSize, options.getDictSize()));
    }
    // Blocks of twice the dictionary lose little to their cold starts.
    return new XzBlocksOutputStream(
        sink,
        affordable(options, level),
        blockSize >= 0 ? blockSize : Math.max(4 << 20, 2L * options.getDictSize()));
  }

  /** Each block of a stream states its own needs, so the limit can be met at any read. */
  private static InputStream xzReader(Lookahead source, MemoryLimit limit) throws IOException {
    return new FilterInputStream(new SingleXZInputStream(source, limit.onHeapKib(), ARRAYS)) {
      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        try {
          return in.read(bytes, offset, length);
        } catch (MemoryLimitException e) {
          throw Failures.causedBy(limit.exceededOnHeap(e.getMemoryNeeded() * 1024L), e);
        }
      }
    };
  }

  static Codec lzma(int level, MemoryLimit limit, boolean lenient) {
    return new Codec(
        Filter.ofOutput(
            sink ->
                new LZMAOutputStream(buffered(sink), options(level), -1L, ARRAYS) {
                  /** The format cannot flush, and the library would throw. */
                  @Override
                  public void flush() {}
                }),
        Filter.ofInput(
            stored ->
                PartsInputStream.single(stored, source -> lzmaReader(source, limit), lenient)),
        false);
  }

  private static InputStream lzmaReader(Lookahead source, MemoryLimit limit) throws IOException {
    byte[] start = source.peek(Sniffer.LZMA_START);
    if (start.length == Sniffer.LZMA_START && !Sniffer.canBeLzma(start)) {
      throw Sniffer.notIn(Compression.LZMA, source);
    }
    byte[] header = Fields.exactly(source, 13);
    return reader(
        source,
        header[0],
        Fields.littleEndian(header, 1, 4),
        Fields.littleEndian(header, 5, 8),
        limit);
  }

  /**
   * Reads LZMA data of {@code size} bytes, or with -1 up to its end mark, and not a byte further.
   */
  static InputStream reader(
      Lookahead source, byte properties, long dictionary, long size, MemoryLimit limit)
      throws IOException {
    int used =
        (int)
            Math.min(
                LZMAInputStream.DICT_SIZE_MAX, size < 0 ? dictionary : Math.min(size, dictionary));
    int neededKib = LZMAInputStream.getMemoryUsage(used, properties);
    if (neededKib > limit.onHeapKib()) {
      throw limit.exceededOnHeap(neededKib * 1024L);
    }
    LZMAInputStream in = new LZMAInputStream(source, size, properties, used, null, ARRAYS);
    if (size >= 0) {
      // Some writers give both the size and an end mark.
      in.enableRelaxedEndCondition();
    }
    return in;
  }

  /** Returns a writer of bare LZMA data with an end mark. Closing it closes {@code sink}. */
  static OutputStream writer(OutputStream sink, int level) throws IOException {
    return new LZMAOutputStream(buffered(sink), options(level), true, ARRAYS);
  }

  static int dictionary(int level) throws IOException {
    return new LZMA2Options(level).getDictSize();
  }

  /** The encoder of bare LZMA writes a byte at a time. */
  private static OutputStream buffered(OutputStream sink) {
    return new BufferedOutputStream(sink, Contents.PIECE);
  }

  private static LZMA2Options options(int level) throws IOException {
    return affordable(new LZMA2Options(level), level);
  }

  private static LZMA2Options affordable(LZMA2Options options, int level) throws IOException {
    long needed = options.getEncoderMemoryUsage() * 1024L;
    if (needed > Runtime.getRuntime().maxMemory()) {
      throw new IOException(
          "encoding at level " + level + " " + Heap.advice(needed) + ", or choose a lower level");
    }
    return options;
  }

  /** Each stream needs arrays of many megabytes, which this keeps softly for the next. */
  private static final class HeapArrays extends BasicArrayCache {
    @Override
    public byte[] getByteArray(int size, boolean fillWithZeros) {
      return allocate(size, () -> super.getByteArray(size, fillWithZeros));
    }

    @Override
    public int[] getIntArray(int size, boolean fillWithZeros) {
      return allocate(4L * size, () -> super.getIntArray(size, fillWithZeros));
    }

    private static <T> T allocate(long bytes, Supplier<T> allocation) {
      try {
        return Heap.allocate("the dictionary", bytes, allocation);
      } catch (IOException e) {
        throw new UncheckedIOException(e.getMessage(), e);
      }
    }
  }
}
