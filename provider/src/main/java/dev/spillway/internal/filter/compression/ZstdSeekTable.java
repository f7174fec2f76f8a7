package dev.spillway.internal.filter.compression;

import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.filter.index.BlockContent;
import dev.spillway.internal.filter.index.IndexedDecoder;
import dev.spillway.internal.filter.stream.Lookahead;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Zstandard's seekable format: a skippable frame at the end lists both sizes of each frame. The
 * table has no checksum of its own. Each append brings a table for its own frames.
 */
final class ZstdSeekTable extends BlockContent {
  private static final int SKIPPABLE = 0x184d2a5e;
  private static final int MAGIC = 0x8f92eab1;
  private static final int HEADER = 8;
  private static final int FOOTER = 9;
  private static final int CHECKSUMS = 0x80;
  private static final int RESERVED = 0x7c;
  private static final int LONGEST_FRAME_HEADER = 18;

  /** One table, and where its first frame starts. */
  private record Table(long start, ByteBuffer entries, int width) {
    int count() {
      return entries.limit() / width;
    }

    long field(int entry, int offset) {
      return Integer.toUnsignedLong(entries.getInt(entry * width + offset));
    }
  }

  private final Content stored;
  private final MemoryLimit limit;
  private final long[] storedStarts;
  private final long[] storedEnds;
  private final long[] starts;

  private ZstdSeekTable(Content stored, MemoryLimit limit, Deque<Table> tables, int count) {
    this.stored = stored;
    this.limit = limit;
    this.storedStarts = new long[count];
    this.storedEnds = new long[count];
    this.starts = new long[count + 1];
    int block = 0;
    for (Table table : tables) {
      for (int i = 0; i < table.count(); i++, block++) {
        storedStarts[block] = i == 0 ? table.start : storedEnds[block - 1];
        storedEnds[block] = storedStarts[block] + table.field(i, 0);
        starts[block + 1] = starts[block] + table.field(i, 4);
      }
    }
  }

  static byte[] of(List<BlockOutputStream.Entry> frames) {
    ByteBuffer table =
        ByteBuffer.allocate(HEADER + 8 * frames.size() + FOOTER).order(ByteOrder.LITTLE_ENDIAN);
    table.putInt(SKIPPABLE).putInt(table.capacity() - HEADER);
    frames.forEach(frame -> table.putInt((int) frame.stored).putInt((int) frame.decoded));
    return table.putInt(frames.size()).put((byte) 0).putInt(MAGIC).array();
  }

  static boolean startsFrame(byte[] head) {
    return MemberInputStream.isSkippable(head) || Compression.ZSTD.starts(head);
  }

  static @Nullable BlockContent find(Content stored, MemoryLimit limit) throws IOException {
    if (!startsFrame(IndexedDecoder.head(stored))) {
      return null;
    }
    Deque<Table> tables = new ArrayDeque<>();
    long count = 0;
    for (long end = stored.size(); end > 0; end = tables.getFirst().start) {
      ByteBuffer footer = Contents.bytesAt(stored, Math.max(0, end - FOOTER), FOOTER);
      if (end < HEADER + FOOTER || footer.limit() < FOOTER || footer.getInt(5) != MAGIC) {
        // A table may follow frames that it does not list, but must itself start at one.
        if (!tables.isEmpty() && !startsFrame(Contents.bytesAt(stored, end, 4).array())) {
          throw wrong();
        }
        return null;
      }
      long frames = Integer.toUnsignedLong(footer.getInt(0));
      int width = (footer.get(4) & CHECKSUMS) == 0 ? 8 : 12;
      long start = end - FOOTER - frames * width - HEADER;
      ByteBuffer header = Contents.bytesAt(stored, Math.max(0, start), HEADER);
      if (start < 0
          || header.limit() < HEADER
          || header.getInt(0) != SKIPPABLE
          || Integer.toUnsignedLong(header.getInt(4)) != end - start - HEADER
          || (footer.get(4) & RESERVED) != 0) {
        throw wrong();
      }
      count += frames;
      if (!hasRoomFor(count + tables.size())) {
        return null;
      }
      Table table =
          new Table(0, Contents.bytesAt(stored, start + HEADER, (int) frames * width), width);
      long first =
          start - IntStream.range(0, table.count()).mapToLong(i -> table.field(i, 0)).sum();
      if (first < 0 || table.count() != frames) {
        throw wrong();
      }
      tables.addFirst(new Table(first, table.entries, width));
    }
    return new ZstdSeekTable(stored, limit, tables, (int) count);
  }

  private static IOException wrong() {
    return new IOException("corrupt data: the index (zstd's seek table) does not match the file");
  }

  @Override
  protected int count() {
    return storedStarts.length;
  }

  @Override
  protected long start(int block) {
    return starts[block];
  }

  @Override
  protected int[] doubted() {
    return unusual();
  }

  @Override
  protected void confirm(int block) throws IOException {
    byte[] head = Contents.bytesAt(stored, storedStarts[block], LONGEST_FRAME_HEADER).array();
    if (!Compression.ZSTD.starts(head) || Zstd.statedSize(head) != length(block)) {
      super.confirm(block);
    }
  }

  @Override
  protected InputStream decode(int block) throws IOException {
    Lookahead frame = range(stored, storedStarts[block], storedEnds[block]);
    if (!startsFrame(frame.peek(4))) {
      throw mismatch(block);
    }
    return new MemberInputStream(
        frame, Compression.ZSTD, source -> Zstd.reader(source, limit), false);
  }
}
