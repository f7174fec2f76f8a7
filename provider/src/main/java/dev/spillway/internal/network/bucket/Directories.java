package dev.spillway.internal.network.bucket;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.Stat;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes a bucket's prefixes behave as directories. */
record Directories(Bucket bucket) {
  /** Returns whether anything lies under a directory, its own marker counting only if asked. */
  private boolean holdsAnything(String key, boolean countMarker) throws IOException {
    String prefix = Bucket.prefixOf(key);
    String next = null;
    do {
      BucketClient.Page page = bucket.client().list(prefix, next, countMarker ? 1 : 2);
      if (!page.prefixes().isEmpty()
          || page.objects().stream()
              .anyMatch(
                  object -> countMarker || !object.key().equals(prefix) || object.size() > 0)) {
        return true;
      }
      next = page.next();
    } while (next != null);
    return false;
  }

  boolean exists(String key) throws IOException {
    if (key.isEmpty()) {
      bucket.client().list("", null, 1);
      return true;
    }
    return bucket.knownKeys().hasEmptied(key + "/") || holdsAnything(key, true);
  }

  void requireEmpty(Path path, String key) throws IOException {
    if (bucket.knownKeys().emptiedBelow(Bucket.prefixOf(key)).stream()
            .anyMatch(below -> !below.isEmpty())
        || holdsAnything(key, false)) {
      throw Failures.notEmpty(path);
    }
  }

  void create(Path path, ObjectWrite marker) throws IOException {
    if (marker.key().isEmpty()) {
      requireManaged(path, "created");
      bucket.client().createBucket();
      return;
    }
    bucket.putMarker(marker);
    String key = SlashPath.keyOf(path);
    bucket
        .knownKeys()
        .remember(
            key,
            new KnownKeys.Fact(new Lookups(bucket).directoryStat(key), bucket.knownKeys().now()));
  }

  void delete(Path path, String key, Stat what) throws IOException {
    if (key.isEmpty()) {
      requireManaged(path, "deleted");
      requireEmpty(path, key);
      bucket.client().deleteBucket();
    } else {
      requireEmpty(path, key);
      bucket.delete(key + "/", null, List.of());
      deleteBareMarker(key, what);
    }
    bucket.knownKeys().directoryDeleted(key);
  }

  /** Returns the empty object that stands for a directory under its own name, or null. */
  @Nullable ObjectInfo bareMarker(String key, Stat what) throws IOException {
    boolean seen = Lookups.hasBareMarker(what);
    ObjectInfo object =
        key.isEmpty() || !(seen || bucket.client().hasBareMarkers()) ? null : bucket.find(key);
    return object != null && (object.bareMarker() || (seen && object.size() == 0)) ? object : null;
  }

  private void deleteBareMarker(String key, Stat what) throws IOException {
    if (bareMarker(key, what) != null) {
      bucket.delete(key, null, List.of());
    }
  }

  private void requireManaged(Path path, String verb) throws FileSystemException {
    if (!bucket.settings().manageBuckets()) {
      throw new AccessDeniedException(
          Failures.label(path), null, "a bucket is only " + verb + " with manageBuckets=true");
    }
  }

  void deleteTree(Path path, String key, Stat what, Batch outer) throws IOException {
    try (Batch pages = new Batch(path, "deleted", bucket.network().concurrency())) {
      String next = null;
      do {
        BucketClient.Page page = bucket.client().listFlat(Bucket.prefixOf(key), null, next);
        List<String> keys = page.objects().stream().map(ObjectInfo::key).toList();
        if (!keys.isEmpty()) {
          pages.submit(() -> deleteAll(keys).forEach(outer::failed));
        }
        next = page.next();
      } while (next != null);
    } finally {
      bucket.knownKeys().forgetAll();
    }
    deleteBareMarker(key, what);
    bucket.knownKeys().directoryDeleted(key);
  }

  private List<IOException> deleteAll(List<String> keys) {
    try {
      return bucket.client().deleteAll(keys);
    } catch (IOException e) {
      return keys.stream().map(key -> Failures.renamed(e, bucket.label(key))).toList();
    }
  }
}
