package dev.spillway.internal.network.bucket;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.network.NetworkPool;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.OpenOption;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A bucket's client with the settings and the known keys that its operations share. It gives
 * conditions their meaning.
 */
record Bucket(BucketClient client, BucketSettings settings, KnownKeys knownKeys) {
  NetworkPool network() {
    return settings.network();
  }

  String label(String key) {
    return client.label(key);
  }

  static String prefixOf(String key) {
    return key.isEmpty() ? "" : key + "/";
  }

  Bucket with(List<OpenOption> options) {
    return options.isEmpty() ? this : new Bucket(client.with(options), settings, knownKeys);
  }

  ObjectWrite toSend(ObjectWrite put) {
    return settings.conditionalWrites() ? put : put.onCondition(false, null);
  }

  /**
   * Describes the object at a key, or returns null. A listing answers, without headers, where the
   * role may not get the object or its key is not at hand.
   */
  @Nullable ObjectInfo find(String key) throws IOException {
    try {
      return client.head(key, List.of());
    } catch (AccessDeniedException denied) {
      try {
        return findListed(key);
      } catch (AccessDeniedException also) {
        // Only a listing's refusal has a body, which may tell of a wrong key or an expired token.
        throw String.valueOf(also.getReason()).startsWith("AccessDenied") ? denied : also;
      }
    }
  }

  private @Nullable ObjectInfo findListed(String key) throws IOException {
    boolean ordered = client.isOrdered();
    String prefix = ordered ? key : key.substring(0, key.lastIndexOf('/') + 1);
    String next = null;
    do {
      BucketClient.Page page = client.list(prefix, next, ordered ? 1 : 1000);
      ObjectInfo found =
          page.objects().stream()
              .filter(object -> object.key().equals(key))
              .findFirst()
              .orElse(null);
      if (found != null || (ordered && page.objects().size() + page.prefixes().size() > 0)) {
        return found;
      }
      next = page.next();
    } while (next != null);
    return null;
  }

  /** Tells whether the object at a write's key is what an earlier attempt of that write stored. */
  interface OwnWork {
    boolean is(ObjectInfo now) throws IOException;
  }

  /** Makes a write's last request, and gives a refusal its meaning. */
  void commit(ObjectWrite put, Closeable request, OwnWork ownWork) throws IOException {
    try {
      request.close();
    } catch (BucketClient.Refused e) {
      ObjectInfo now;
      try {
        now = with(put.options()).find(put.key());
      } catch (AccessDeniedException denied) {
        // A role that may only write learns no more than the refusal.
        throw !e.atOnce || !put.isConditional()
            ? Failures.renamed(e, label(put.key()))
            : put.onlyIfAbsent()
                ? new FileAlreadyExistsException(label(put.key()))
                : changed(put.key());
      }
      if (e.atOnce || now == null || !ownWork.is(now)) {
        requireCondition(put, now);
        throw e;
      }
    } finally {
      knownKeys.changed(put.key());
    }
  }

  void commit(ObjectWrite put, Closeable request) throws IOException {
    try {
      commit(put, request, now -> hasMark(now, put));
    } catch (BucketClient.Refused e) {
      throw Failures.renamed(e, label(put.key()));
    }
  }

  boolean hasMark(@Nullable ObjectInfo object, ObjectWrite put) {
    return object != null && put.mark().equals(client.markOf(object));
  }

  void put(ObjectWrite put, SpillBuffer bytes) throws IOException {
    if (!settings.conditionalWrites()
        || !client.honours(
            put.onlyIfAbsent() ? BucketClient.Step.CREATE : BucketClient.Step.REPLACE)) {
      checkCondition(put);
    }
    send(put, bytes);
  }

  private void send(ObjectWrite put, SpillBuffer bytes) throws IOException {
    ObjectWrite marked = put.isConditional() ? put.marked() : put;
    commit(marked, () -> client.put(toSend(marked), bytes));
  }

  /** Writes a marker. Its caller has asked whether the directory exists. */
  void putMarker(ObjectWrite marker) throws IOException {
    try (SpillBuffer nothing = network().pool().newBuffer()) {
      send(marker, nothing);
      if (marker.onlyIfAbsent() && settings.conditionalWrites()) {
        client.tryConditions(marker, nothing);
      }
    }
  }

  /** Asks first, for servers that ignore a condition and to spare an upload that must fail. */
  void checkCondition(ObjectWrite put) throws IOException {
    if (!put.isConditional()) {
      return;
    }
    ObjectInfo now;
    try {
      now = with(put.options()).find(put.key());
    } catch (AccessDeniedException e) {
      // A role that may not list is denied a missing key; the write's own condition still holds.
      return;
    }
    requireCondition(put, now);
  }

  private void requireCondition(ObjectWrite put, @Nullable ObjectInfo now) throws IOException {
    if (put.onlyIfAbsent() && now != null) {
      knownKeys.changed(put.key());
      throw new FileAlreadyExistsException(label(put.key()));
    }
    if (put.onlyIfStill() != null && (now == null || !now.matches(put.onlyIfStill().etag()))) {
      throw changed(put.key());
    }
  }

  FileChangedException changed(String key) {
    knownKeys.changed(key);
    return new FileChangedException(
        label(key), "another writer changed it in the meantime; its version was kept");
  }

  void delete(String key, @Nullable ObjectInfo onlyIfStill, List<OpenOption> options)
      throws IOException {
    try {
      if (onlyIfStill != null && !client.honours(BucketClient.Step.DELETE)) {
        ObjectInfo now = find(key);
        if (now != null && !now.matches(onlyIfStill.etag())) {
          throw changed(key);
        }
      }
      client.delete(key, settings.conditionalWrites() ? onlyIfStill : null, options);
      knownKeys.deleted(key);
    } catch (BucketClient.Refused e) {
      // A retry is refused as well when the first attempt has deleted the object.
      if (find(key) != null) {
        throw changed(key);
      }
      knownKeys.deleted(key);
    } finally {
      knownKeys.changed(key);
    }
  }
}
