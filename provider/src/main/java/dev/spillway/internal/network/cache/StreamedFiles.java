package dev.spillway.internal.network.cache;

import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.network.NetworkPool;
import dev.spillway.internal.network.RangeReader;
import dev.spillway.internal.network.RangeSource;
import dev.spillway.internal.network.StreamRanges;
import dev.spillway.settings.Settings;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The range reader and the cache for a server that sends a file as a stream from an offset on, and
 * tells its versions apart by size and time alone.
 */
public final class StreamedFiles implements Closeable {
  /** A store that is such a server. */
  public interface Owner {
    StreamedFiles files();
  }

  /** A stream that was left open may have been dropped by the server, which deserves a retry. */
  private static final int ATTEMPTS = 2;

  private final String server;
  private final @Nullable DiskCache cache;
  private final NetworkPool network = new NetworkPool(Settings.of("", Map.of()), ATTEMPTS);

  /** Reads the cache's settings; {@code server} includes the user, whose view it is. */
  public StreamedFiles(Settings settings, String server) {
    this.server = server;
    this.cache = DiskCache.of(settings);
  }

  /** Returns a reader for a caller who seeks. It has fetched nothing yet. */
  public Content ranges(String label, long size, StreamRanges.Opener opener) throws IOException {
    return new RangeReader(label, size, new StreamRanges(size, opener), null, network, false);
  }

  /** Returns a reader through the cache, or null if this file is not to be cached. */
  public @Nullable Content cached(
      String label, String key, BasicFileAttributes file, StreamRanges.Opener opener)
      throws IOException {
    Instant modified = file.lastModifiedTime().toInstant();
    String epoch = cache == null || file.size() == 0 || !isSettled(modified) ? null : epoch(cache);
    if (cache == null || epoch == null) {
      return null;
    }
    try (CacheEntry entry = cache.open(label, server, key)) {
      String version = epoch + " " + modified;
      RangeSource source = new StreamRanges(file.size(), opener);
      CachedFile cached =
          entry.holds(version, file.size())
              ? entry.resume(source)
              : entry.start(version, file.size(), source);
      return cached == null
          ? null
          : new RangeReader(label, file.size(), cached, cached.first(), network, false);
    }
  }

  /** A time is a validator once it is too old for a later change to share it. */
  private static boolean isSettled(Instant modified) {
    long precision = modified.getEpochSecond() % 60 == 0 ? 60 : 1;
    return modified.isAfter(Instant.EPOCH)
        && modified.plusSeconds(precision + 1).isBefore(Instant.now());
  }

  /** Returns what changes whenever a directory is moved, and with it files of unknown names. */
  private @Nullable String epoch(DiskCache kept) throws IOException {
    try (CacheEntry entry = kept.open(server, server)) {
      return entry.token();
    }
  }

  /** Is told that this program has put something at a key, which size and time may not show. */
  public void changed(String key, boolean directory) {
    if (cache != null && directory) {
      cache.forget(server);
    } else if (cache != null) {
      cache.forget(server, key);
    }
  }

  @Override
  public void close() {
    network.close();
    if (cache != null) {
      cache.close();
    }
  }
}
