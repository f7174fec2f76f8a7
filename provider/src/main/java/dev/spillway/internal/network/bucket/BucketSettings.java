package dev.spillway.internal.network.bucket;

import dev.spillway.internal.network.NetworkPool;
import dev.spillway.internal.network.cache.DiskCache;
import dev.spillway.settings.Settings;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The settings that every object store takes. */
public record BucketSettings(
    NetworkPool network,
    @Nullable DiskCache cache,
    long partSize,
    long copyLimit,
    Duration cacheTtl,
    Duration timeout,
    boolean conditionalWrites,
    boolean strict,
    boolean readOnly,
    boolean manageBuckets,
    boolean emulateDisk) {
  /**
   * With twelve attempts, one request in half a million fails for good when a third of all fail.
   */
  private static final int ATTEMPTS = 12;

  static final long MIN_PART = 5L << 20;
  static final long MAX_PART = 5L << 30;

  public static BucketSettings of(Settings settings, boolean copiesParts) {
    return new BucketSettings(
        new NetworkPool(settings, ATTEMPTS),
        DiskCache.of(settings),
        partLike(settings, "partSize", 8 << 20),
        copiesParts ? partLike(settings, "copyLimit", MAX_PART) : Long.MAX_VALUE,
        settings.duration("cacheTtl", Duration.ofSeconds(1)),
        NetworkPool.timeout(settings, NetworkPool.DEFAULT_TIMEOUT),
        settings.flag("conditionalWrites", true),
        settings.flag("strict", false),
        settings.flag("readOnly", false),
        settings.flag("manageBuckets", false),
        settings.flag("emulateDisk", false));
  }

  /**
   * Returns these settings for a read-only view that trusts its listings to the end. It has no disk
   * cache, where what was fetched ahead would be trusted as long.
   */
  BucketSettings forOneWalk() {
    return new BucketSettings(
        network,
        null,
        partSize,
        copyLimit,
        Duration.ofDays(365),
        timeout,
        conditionalWrites,
        strict,
        /* readOnly= */ true,
        /* manageBuckets= */ false,
        emulateDisk);
  }

  private static long partLike(Settings settings, String key, long fallback) {
    long size = settings.size(key, fallback);
    if (size < MIN_PART || size > MAX_PART) {
      throw settings.invalid(key, "a size from 5MiB to 5GiB");
    }
    return size;
  }
}
