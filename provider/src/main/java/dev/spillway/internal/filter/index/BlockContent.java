package dev.spillway.internal.filter.index;

import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.bytes.spill.SpillPool;
import dev.spillway.internal.filter.stream.Heap;
import dev.spillway.internal.filter.stream.Lookahead;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decoded bytes, as blocks that an index locates.
 *
 * <p>A block is decoded whole and compared with the index before any of it is handed out. That
 * cannot show a wrong size of an earlier block, which would shift all that follows. So the blocks
 * that a format {@link #doubted doubts} are confirmed before anything behind them counts. Guarded
 * by {@code this}.
 */
public abstract class BlockContent implements Content {
  /** The most of a block's stored bytes that is asked for at once. */
  protected static final int LARGEST_READ = 4 << 20;

  private static final long KEPT_BYTES = 8 << 20;
  private static final int KEPT_BLOCKS = 64;

  private final Map<Integer, SpillBuffer> kept = new LinkedHashMap<>(16, 0.75f, true);
  private long keptBytes;
  private int @Nullable [] doubts;
  private int confirmed;

  protected abstract int count();

  /** Returns where a block starts in the decoded bytes; for {@link #count}, their size. */
  protected abstract long start(int block);

  /** Returns a block's decoded bytes, and checks its stored form by their end. */
  protected abstract InputStream decode(int block) throws IOException;

  /** Returns the blocks whose sizes the index alone does not prove, in order. */
  protected abstract int[] doubted();

  /** Checks the size of a block, for which a format may have a cheaper way. */
  protected void confirm(int block) throws IOException {
    load(block);
  }

  /** Returns the failure for a block that is not as the index says. */
  protected IOException mismatch(int block) {
    return new IOException("corrupt data: the index does not match block " + block);
  }

  /** Returns whether a seek gains from the index; the size always does. */
  public boolean helpsSeeks() {
    return true;
  }

  protected final long length(int block) {
    return start(block + 1) - start(block);
  }

  /**
   * Returns the blocks that differ from the usual size, with the first that has it and the last.
   * Writers cut blocks of one size, so these are few, and a damaged entry is among them.
   */
  protected final int[] unusual() {
    int usual =
        IntStream.range(0, count() - 1)
            .filter(i -> length(i) == length(i + 1))
            .findFirst()
            .orElse(0);
    return IntStream.range(0, count())
        .filter(i -> i == usual || i == count() - 1 || length(i) != length(usual))
        .toArray();
  }

  private void confirmBefore(int block) throws IOException {
    if (doubts == null) {
      doubts = doubted();
    }
    for (; confirmed < doubts.length && doubts[confirmed] < block; confirmed++) {
      confirm(doubts[confirmed]);
    }
  }

  @Override
  public final synchronized long size() throws IOException {
    confirmBefore(count());
    return start(count());
  }

  @Override
  public final synchronized int read(ByteBuffer target, long position) throws IOException {
    long at = position;
    // At the end, only a size that is confirmed says so.
    while (target.hasRemaining() && (at < start(count()) || at < size())) {
      int block = blockAt(at);
      confirmBefore(block);
      at += load(block).read(target, at - start(block));
    }
    return at == position && target.hasRemaining() ? -1 : (int) (at - position);
  }

  private int blockAt(long position) {
    int low = 0;
    for (int high = count() - 1; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      if (start(middle) <= position) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  private SpillBuffer load(int block) throws IOException {
    SpillBuffer known = kept.get(block);
    if (known != null) {
      return known;
    }
    long length = length(block);
    for (Iterator<SpillBuffer> oldest = kept.values().iterator();
        kept.size() > 1 && (kept.size() >= KEPT_BLOCKS || keptBytes + length > KEPT_BYTES); ) {
      SpillBuffer dropped = oldest.next();
      oldest.remove();
      keptBytes -= dropped.size();
      dropped.close();
    }
    SpillBuffer bytes = SpillPool.scratch().newBuffer();
    try (InputStream in = decode(block)) {
      byte[] piece = new byte[Contents.PIECE];
      for (int count; bytes.size() <= length && (count = in.read(piece, 0, piece.length)) >= 0; ) {
        bytes.append(ByteBuffer.wrap(piece, 0, count));
      }
      if (bytes.size() != length) {
        throw mismatch(block);
      }
    } catch (IOException | RuntimeException e) {
      bytes.close();
      throw e;
    }
    kept.put(block, bytes);
    keptBytes += length;
    return bytes;
  }

  /** Returns a range of stored bytes, which it asks for in few reads. */
  protected static Lookahead range(Content stored, long start, long end) {
    int buffer = (int) Math.max(IndexedDecoder.HEAD, Math.min(end - start, LARGEST_READ));
    return new Lookahead(Contents.reader(stored, start, end), buffer);
  }

  /** Returns whether the heap can spare an index of so many blocks. */
  public static boolean hasRoomFor(long blocks) {
    return blocks < Math.min(1 << 26, Heap.share() / 256);
  }

  @Override
  public synchronized void close() throws IOException {
    kept.values().forEach(SpillBuffer::close);
    kept.clear();
  }
}
