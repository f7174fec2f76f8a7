package dev.spillway.internal.network.cache;

import dev.spillway.internal.network.ChecksumKind;
import dev.spillway.internal.network.RangeSource;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the cache knows of a name, while one thread opens that file. The thread asks the server for
 * the version, calls {@link #resume} or {@link #start}, and closes this once it has the first
 * range.
 */
public final class CacheEntry implements AutoCloseable {
  private final DiskCache cache;
  private final String label;
  private final String id;
  private final @Nullable CacheRecord known;
  private final Claims.@Nullable Claim opening;

  CacheEntry(
      DiskCache cache,
      String label,
      String id,
      @Nullable CacheRecord known,
      Claims.@Nullable Claim opening) {
    this.cache = cache;
    this.label = label;
    this.id = id;
    this.known = known;
    this.opening = opening;
  }

  /** Returns the version that is kept, or null. */
  public @Nullable String version() {
    return known == null ? null : known.version();
  }

  /** Returns the size of the version that is kept, or -1. */
  public long size() {
    return known == null ? -1 : known.size();
  }

  public boolean holds(String version, long size) {
    return known != null && known.is(version, size);
  }

  /** Returns whether every byte of the version that is kept seems to be there. */
  public boolean isComplete() {
    return known != null && known.isComplete(cache.directory);
  }

  /** Returns the version that is kept, with {@code server} for the ranges that are not. */
  public CachedFile resume(RangeSource server) {
    CacheRecord record = Objects.requireNonNull(known);
    cache.directory.touch(record.file(cache.directory));
    return new CachedFile(cache, label, record, server);
  }

  /** Starts to keep a version in place of any other, or returns null if the disk does not allow. */
  public @Nullable CachedFile start(String version, long size, RangeSource server) {
    CacheRecord record = recordFor(version, size, server.checksum());
    return record == null ? null : new CachedFile(cache, label, record, server);
  }

  /** Returns a value that stays the same until this name is forgotten; null if the disk fails. */
  public @Nullable String token() {
    CacheRecord record = known == null ? recordFor("", 0, null) : known;
    if (record == null) {
      return null;
    }
    cache.directory.touch(record.file(cache.directory));
    return record.token();
  }

  private @Nullable CacheRecord recordFor(
      String version, long size, ChecksumKind.@Nullable Expected checksum) {
    try (Ledger ledger = cache.lockLedger()) {
      CacheRecord present = CacheRecord.read(cache.directory, id);
      if (present != null && present.is(version, size)) {
        return present;
      } else if (present != null) {
        present.delete(cache.directory);
      }
      CacheRecord fresh = CacheRecord.fresh(id, version, size, checksum);
      ledger.charge(Ledger.UNIT);
      fresh.write(cache.directory);
      return fresh;
    } catch (IOException e) {
      return null;
    }
  }

  /** Drops the version that is kept, because the server no longer has it. */
  public void forget() {
    if (known != null) {
      known.delete(cache.directory);
    }
  }

  @Override
  public void close() {
    if (opening != null) {
      opening.close();
    }
  }
}
