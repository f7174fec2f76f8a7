package dev.spillway.internal.network.bucket;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.base.thread.IoSupplier;
import dev.spillway.internal.network.RangeReader;
import dev.spillway.internal.network.cache.CacheEntry;
import dev.spillway.internal.network.cache.CachedFile;
import dev.spillway.internal.network.cache.DiskCache;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.OpenMode;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Opens the objects of one file system through its disk cache. */
final class CachedObjects {
  /** Sends the request that opens an object, and refuses what must not be read. */
  interface Request extends IoSupplier<BucketClient.Opened> {}

  private final Bucket bucket;
  private final DiskCache cache;
  private final FetchAhead ahead;

  CachedObjects(Bucket bucket, DiskCache cache) {
    this.bucket = bucket;
    this.cache = cache;
    this.ahead = new FetchAhead(bucket, this::fetchWhole);
  }

  ObjectReader open(SlashPath path, String key, OpenMode mode, Request request) throws IOException {
    // An option may select another version, and a writer needs the very latest.
    if (!(path.listed() instanceof ObjectListing.Listed listed)
        || !mode.extra().isEmpty()
        || mode.changes()) {
      return open(key, mode, null, request);
    }
    try {
      ObjectInfo fetched = ahead.begin(key, listed.number);
      // A move or a loan has asked which version it deals with, and must read that one.
      KnownKeys.Fact asked = bucket.knownKeys().recall(key);
      boolean agrees =
          fetched != null && (asked == null || asked.stat().version().equals(fetched.etag()));
      listed.readEarly = agrees ? fetched : null;
      return open(key, mode, listed.readEarly, request);
    } finally {
      ahead.end();
    }
  }

  /**
   * Opens an object, with one request unless it has changed since it was kept.
   *
   * @param recent the object, if the server has just described it
   */
  private ObjectReader open(String key, OpenMode mode, @Nullable ObjectInfo recent, Request request)
      throws IOException {
    try (CacheEntry entry = entry(key)) {
      ObjectInfo now = recent != null || entry.version() == null ? recent : head(key, mode);
      if (now != null && isCacheable(now) && entry.holds(now.etag(), now.size())) {
        bucket.client().checkSource(now, mode.extra(), false);
        CachedFile file = entry.resume(ObjectReader.ranges(bucket, now, null, mode));
        try {
          return new ObjectReader(bucket, now, file, file.first(), mode);
        } catch (FileChangedException e) {
          // Its first range was not kept after all, and nothing has been read yet.
        }
      }
      BucketClient.Opened opened;
      try {
        opened = request.get();
      } catch (NoSuchFileException e) {
        entry.forget();
        throw e;
      }
      CachedFile file = start(entry, opened, mode);
      return file == null
          ? ObjectReader.of(bucket, opened, mode)
          : new ObjectReader(
              bucket,
              opened.info(),
              file,
              file.keeping(opened.body(), RangeReader.FIRST_RANGE),
              mode);
    }
  }

  private CacheEntry entry(String key) throws IOException {
    BucketClient client = bucket.client();
    return cache.open(bucket.label(key), client.address(), client.bucket(), key);
  }

  private @Nullable ObjectInfo head(String key, OpenMode mode) throws IOException {
    try {
      return bucket.client().head(key, mode.extra());
    } catch (AccessDeniedException e) {
      // The reply to a GET says why.
      return null;
    }
  }

  private @Nullable CachedFile start(CacheEntry entry, BucketClient.Opened opened, OpenMode mode) {
    ObjectInfo info = opened.info();
    if (!isCacheable(info)) {
      entry.forget();
      return null;
    }
    return entry.start(
        info.etag(), info.size(), ObjectReader.ranges(bucket, info, opened.checksum(), mode));
  }

  private static boolean isCacheable(ObjectInfo info) {
    return !info.etag().isEmpty()
        && !info.etag().startsWith("W/")
        && info.size() >= 0
        && !info.bareMarker()
        && !DiskCache.namesCustomerKey(info.headers());
  }

  /** Brings a small object into the cache, and returns it as it is now; null if it is not kept. */
  private @Nullable ObjectInfo fetchWhole(String key) throws IOException {
    if (cache.isClosed()) {
      return null;
    }
    OpenMode mode = OpenMode.READING;
    try (CacheEntry entry = entry(key)) {
      ObjectInfo now = entry.isComplete() ? head(key, mode) : null;
      if (now != null && isCacheable(now) && entry.holds(now.etag(), now.size())) {
        return now;
      }
      BucketClient.Opened opened = bucket.client().open(key, FetchAhead.SMALL, List.of());
      CachedFile file = start(entry, opened, mode);
      try (InputStream body =
          file == null ? opened.body() : file.keeping(opened.body(), FetchAhead.SMALL)) {
        if (file == null) {
          return null;
        }
        // Its reader compares the checksum, and fetches what is missing.
        body.transferTo(OutputStream.nullOutputStream());
        return opened.info();
      }
    }
  }
}
