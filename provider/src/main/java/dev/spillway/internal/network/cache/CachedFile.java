package dev.spillway.internal.network.cache;

import static dev.spillway.internal.network.RangeReader.FIRST_RANGE;

import dev.spillway.internal.network.ChecksumKind;
import dev.spillway.internal.network.RangeSource;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** One version of a remote file: from the disk where it is kept, and else from the server. */
public final class CachedFile implements RangeSource {
  private final DiskCache cache;
  private final CacheDirectory directory;
  private final String label;
  private final CacheRecord record;
  private final RangeSource server;
  private final OpenSegments segments;

  /** Whether any byte has come from the server. */
  private volatile boolean fetched;

  /** Whether what is kept has failed the server's checksum. */
  private volatile boolean discarded;

  CachedFile(DiskCache cache, String label, CacheRecord record, RangeSource server) {
    this.cache = cache;
    this.directory = cache.directory;
    this.label = label;
    this.record = record;
    this.server = server;
    this.segments = new OpenSegments(directory, record);
  }

  /** Opens what a range reader begins with. */
  public InputStream first() throws IOException {
    return record.size() == 0
        ? InputStream.nullInputStream()
        : open(0, Math.min(record.size(), FIRST_RANGE));
  }

  /** Returns a response with the file's first {@code length} bytes, which are kept as they pass. */
  public InputStream keeping(InputStream body, long length) {
    fetched = true;
    return new KeepingStream(this, body, 0, Math.min(record.size(), length), null);
  }

  @Override
  public int readKept(ByteBuffer target, long position) {
    return discarded ? 0 : segments.read(target, position);
  }

  /** Gives either bytes from the disk, or a response for those that it lacks. */
  @Override
  public InputStream open(long start, long end) throws IOException {
    while (!discarded) {
      InputStream kept = kept(start, end);
      if (kept != null) {
        return kept;
      }
      Claims.Claim claim = directory.claims.takeOrAwait(record.token(), start, end, label);
      if (claim != null) {
        return fetch(start, claim);
      }
    }
    return server.open(start, end);
  }

  private InputStream fetch(long start, Claims.Claim claim) throws IOException {
    try {
      // Another thread may have finished just before the claim was made.
      InputStream kept = kept(start, claim.end);
      if (kept != null) {
        claim.close();
        return kept;
      }
      long end = missingEnd(start, claim.end);
      fetched = true;
      return new KeepingStream(this, server.open(start, end), start, end, claim);
    } catch (Throwable e) {
      claim.close();
      throw e;
    }
  }

  private @Nullable InputStream kept(long start, long end) {
    Segment segment = record.segment(directory, start / Segment.SPAN);
    try (SegmentReader reader = SegmentReader.open(segment)) {
      if (reader == null) {
        return null;
      }
      byte[] bytes = new byte[(int) Math.min(end - start, FIRST_RANGE)];
      int count = reader.read(ByteBuffer.wrap(bytes), start);
      if (count == 0) {
        return null;
      }
      directory.touch(segment.file());
      return new ByteArrayInputStream(bytes, 0, count);
    }
  }

  /** One request takes the blocks between two gaps along, which is quicker than two. */
  private long missingEnd(long start, long end) {
    for (long number = (end - 1) / Segment.SPAN; number >= start / Segment.SPAN; number--) {
      Segment segment = record.segment(directory, number);
      int from = (int) Math.max(0, start - segment.start());
      int last = segment.missingEnd(from, (int) (Math.min(end, segment.end()) - segment.start()));
      if (last > from) {
        return segment.start() + last;
      }
    }
    return end;
  }

  long size() {
    return record.size();
  }

  /** Keeps whole blocks, if the disk allows and this version is still the one that is kept. */
  void store(ByteBuffer bytes, long position) {
    try (Ledger ledger = cache.lockLedger()) {
      if (!update(false)) {
        return;
      }
      for (long at = position; bytes.hasRemaining(); ) {
        Segment segment = record.segment(directory, at / Segment.SPAN);
        int count = (int) Math.min(bytes.remaining(), segment.end() - at);
        segment.add(ledger, bytes.slice(bytes.position(), count), (int) (at - segment.start()));
        bytes.position(bytes.position() + count);
        at += count;
      }
    } catch (IOException ignored) {
      // The reader has the bytes, and the next one fetches them again.
    }
  }

  /** Brings the record up to date, and returns false if it is gone. The ledger must be locked. */
  private boolean update(boolean verified) throws IOException {
    CacheRecord present = CacheRecord.read(directory, record.id());
    if (discarded || present == null || !present.token().equals(record.token())) {
      return false;
    }
    CacheRecord now = present.with(server.checksum(), verified);
    if (now.verified() == present.verified()
        && (now.checksum() == null) == (present.checksum() == null)) {
      directory.touch(record.file(directory));
    } else {
      now.write(directory);
    }
    return true;
  }

  /**
   * A file that has passed once, and is all there, is guarded by its sectors' CRCs from then on.
   */
  @Override
  public ChecksumKind.@Nullable Expected checksum() {
    if (server.checksum() != null) {
      return server.checksum();
    }
    // The thread that fetched the second range has learnt it, and may be another reader's.
    CacheRecord present = CacheRecord.read(directory, record.id());
    CacheRecord latest =
        present != null && present.token().equals(record.token()) ? present : record;
    return latest.verified() && !fetched && latest.isComplete(directory) ? null : latest.checksum();
  }

  @Override
  public void checked(boolean passed) {
    if (!passed) {
      discarded = true;
      record.delete(directory);
      return;
    }
    try (Ledger ledger = cache.lockLedger()) {
      update(true);
    } catch (IOException ignored) {
      // The next reader compares the checksum again.
    }
  }

  @Override
  public boolean mayLimitConnections() {
    return server.mayLimitConnections();
  }

  @Override
  public boolean gainsFromParallelRanges() {
    return server.gainsFromParallelRanges();
  }

  @Override
  public void release() {
    segments.close();
    // Last, so that it is not evicted before the segments that it leads to.
    directory.touch(record.file(directory));
    server.release();
  }
}
