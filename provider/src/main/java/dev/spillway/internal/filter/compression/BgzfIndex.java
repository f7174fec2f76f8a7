package dev.spillway.internal.filter.compression;

import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.filter.index.BlockContent;
import dev.spillway.internal.filter.index.IndexedDecoder;
import dev.spillway.internal.filter.stream.Lookahead;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The {@code .gzi} file of {@code bgzip}: a count, and both offsets of each block but the first. It
 * may leave out the last blocks, as it does after an append.
 */
final class BgzfIndex extends BlockContent {

  /** In a file up to this size, checking every block costs about one request. */
  private static final int SMALL_FILE = 1 << 20;

  /** The usual size, the last block, the end mark, and two odd ones. */
  private static final int FEW = 5;

  private final Content stored;
  private final long size;
  private long[] storedStarts = new long[16];
  private long[] starts = new long[16];
  private int count;
  private int listed;

  private BgzfIndex(Content stored) throws IOException {
    this.stored = stored;
    this.size = stored.size();
  }

  static @Nullable BlockContent find(Content stored, IndexedDecoder.Sidecar sidecar)
      throws IOException {
    if (!Bgzf.startsBlock(IndexedDecoder.head(stored))) {
      return null;
    }
    try (InputStream file = sidecar.open(".gzi")) {
      if (file == null) {
        return null;
      }
      BgzfIndex index = new BgzfIndex(stored);
      return index.readList(new Lookahead(file, Contents.PIECE)) && index.walkRest() ? index : null;
    }
  }

  /**
   * For {@code gzip}, whose caller has not asked for an index: one that does not match is as good
   * as none.
   */
  static @Nullable BlockContent findIfSound(Content stored, IndexedDecoder.Sidecar sidecar)
      throws IOException {
    try {
      BlockContent index = find(stored, sidecar);
      return index == null || index.size() < 0 ? null : index;
    } catch (Mismatch e) {
      return null;
    }
  }

  private static final class Mismatch extends IOException {
    Mismatch(String message) {
      super(message);
    }
  }

  private boolean readList(Lookahead file) throws IOException {
    long entries = number(file);
    if (entries < 0 || entries > size) {
      throw wrong();
    } else if (!hasRoomFor(entries)) {
      return false;
    }
    for (long i = 0; i < entries; i++) {
      add(number(file), number(file));
    }
    listed = count;
    if (file.read() >= 0) {
      throw wrong();
    }
    return true;
  }

  private static long number(Lookahead file) throws IOException {
    byte[] bytes = file.readNBytes(8);
    if (bytes.length < 8) {
      throw wrong();
    }
    return Fields.littleEndian(bytes, 0, 8);
  }

  private void add(long storedStart, long start) throws IOException {
    if (storedStart <= storedStarts[count]
        || storedStart > size
        || start < starts[count]
        || start - starts[count] > Bgzf.LARGEST) {
      throw wrong();
    }
    if (++count == starts.length) {
      storedStarts = Arrays.copyOf(storedStarts, 2 * count);
      starts = Arrays.copyOf(starts, 2 * count);
    }
    storedStarts[count] = storedStart;
    starts[count] = start;
  }

  /** Adds the blocks after the last entry. Returns false if they do not end as BGZF does. */
  private boolean walkRest() throws IOException {
    while (storedStarts[count] < size) {
      long at = storedStarts[count];
      byte[] header = range(stored, at, at + 18).peek(18);
      boolean isBlock = Bgzf.startsBlock(header);
      if (!isBlock && count == listed) {
        throw wrong();
      }
      long end = at + (isBlock ? Fields.littleEndian(header, 16, 2) + 1 : 0);
      if (!isBlock || end > size || end < at + 18 || !hasRoomFor(count)) {
        return false;
      }
      add(end, starts[count] + Contents.bytesAt(stored, end - 4, 4).clear().getInt());
    }
    return length(count - 1) == 0;
  }

  private static IOException wrong() {
    return new Mismatch(
        "the index (the .gzi file beside it) does not match the data; delete it, or make it anew"
            + " with bgzip -r");
  }

  @Override
  protected IOException mismatch(int block) {
    return wrong();
  }

  @Override
  protected int count() {
    return count;
  }

  @Override
  protected long start(int block) {
    return starts[block];
  }

  /**
   * {@code bgzip} may end each block with a line, so that all differ. But offsets here count from
   * the start, and a damaged one shows in the block that it starts or ends.
   */
  @Override
  protected int[] doubted() {
    int[] unusual = unusual();
    IntStream last = IntStream.of(Math.max(0, listed - 1), count - 1);
    return IntStream.concat(
            last,
            unusual.length <= FEW || size <= SMALL_FILE ? IntStream.of(unusual) : IntStream.empty())
        .sorted()
        .distinct()
        .toArray();
  }

  @Override
  protected InputStream decode(int block) throws IOException {
    Lookahead source = range(stored, storedStarts[block], storedStarts[block + 1]);
    byte[] head = source.peek(18);
    // The list passes over empty blocks, so the range may hold more than one.
    if (!Bgzf.startsBlock(head)
        || Fields.littleEndian(head, 16, 2) >= storedStarts[block + 1] - storedStarts[block]) {
      throw wrong();
    }
    return new MemberInputStream(source, Compression.BGZF, GzipMember::new, false);
  }
}
