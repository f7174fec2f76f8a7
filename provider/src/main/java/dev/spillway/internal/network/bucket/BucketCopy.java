package dev.spillway.internal.network.bucket;

import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.Nesting;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One copy or move between two buckets of one kind: finds out what is there, and makes way. */
record BucketCopy(
    BucketStorage from,
    Path source,
    BucketStorage to,
    Path target,
    CopyMode mode,
    List<OpenOption> options) {
  /**
   * Returns false, having changed nothing, if the buckets are of different kinds and the bytes must
   * be streamed.
   */
  static boolean run(BucketStorage from, Path source, BucketStorage to, Path target, CopyMode mode)
      throws IOException {
    if (!from.client().getClass().equals(to.client().getClass())) {
      return isOneObject(from, source, to, target);
    }
    OpenMode writing = mode.forTarget(target, TRUNCATE_EXISTING);
    to.client().checkOptions(target, writing.forReading());
    List<OpenOption> options = writing.extra();
    new BucketCopy(from.with(options), source, to.with(options), target, mode, options).run();
    return true;
  }

  /**
   * Ceph shows one bucket through both S3 and Swift, where a copy onto itself has nothing to do.
   * Between buckets of one kind, a mark tells instead; see {@link ObjectCopies#move}.
   */
  private static boolean isOneObject(BucketStorage from, Path source, BucketStorage to, Path target)
      throws IOException {
    String key = Lookups.checkedKey(source);
    if (key.isEmpty()
        || !key.equals(Lookups.checkedKey(target))
        || !from.client().bucket().equals(to.client().bucket())) {
      return false;
    }
    ObjectInfo object = from.bucket.find(key);
    ObjectInfo twin = object == null ? null : to.bucket.find(key);
    return object != null
        && twin != null
        && twin.etag().equals(object.etag())
        && twin.modified().equals(object.modified());
  }

  private void run() throws IOException {
    String key = Lookups.checkedKey(source);
    String targetKey = Lookups.checkedKey(target);
    KnownKeys.Fact found = findSource(key);
    ObjectInfo object = found.object();
    boolean sameKey = key.equals(targetKey);
    if (sameKey && from.holdsSameFiles(to) && (mode.move() || mode.extra().isEmpty())) {
      return;
    }
    if (object == null && mode.move()) {
      Nesting.refuseNesting(new StoragePath(from, source), new StoragePath(to, target));
    }
    ObjectWrite guard = to.client().withOptionsConditions(ObjectWrite.to(targetKey, options));
    if (object == null && guard.onlyIfStill() != null) {
      throw Failures.of(source, target, "a directory cannot replace one version of a file");
    }
    String replaced = mode.fresh() ? "" : clear(guard, object == null);
    ObjectCopies copies = new ObjectCopies(from.bucket, to.bucket, mode.progress());
    if (object == null && mode.move()) {
      copies.moveDirectory(source, found.stat(), targetKey, options);
    } else if (object == null) {
      new Directories(to.bucket)
          .create(target, ObjectWrite.to(Bucket.prefixOf(targetKey), options).ifAbsent());
    } else {
      ObjectWrite put =
          ObjectWrite.to(targetKey, options).onCondition(!mode.replace(), null).modelledOn(object);
      // No name tells an alias, or a second endpoint, from another bucket with an equal object.
      put = sameKey && !replaced.isEmpty() && object.matches(replaced) ? put.marked() : put;
      if (mode.move()) {
        copies.move(put);
      } else {
        copies.copy(put);
      }
    }
  }

  /** Options may select a version that a plain look would not find. */
  private KnownKeys.Fact findSource(String key) throws IOException {
    Stat known = from.lookups.known(source, key);
    boolean file = known != null && known.isRegularFile();
    ObjectInfo object = key.isEmpty() || (options.isEmpty() && !file) ? null : headIfAllowed(key);
    return object != null && !object.bareMarker() && (file || object.size() > 0 || !isDirectory())
        ? new KnownKeys.Fact(from.lookups.statOf(object), from.bucket.knownKeys().now(), object)
        : from.lookups.ask(source);
  }

  private @Nullable ObjectInfo headIfAllowed(String key) throws IOException {
    try {
      return from.client().head(key, options);
    } catch (AccessDeniedException e) {
      return null;
    }
  }

  private boolean isDirectory() throws IOException {
    BasicFileAttributes what = from.statIfExists(source, false);
    return what != null && what.isDirectory();
  }

  /**
   * Makes way, but a file that a file replaces stays until the copy is there. Returns that file's
   * ETag, {@code *} if there may be one, or else nothing.
   */
  private String clear(ObjectWrite guard, boolean forDirectory) throws IOException {
    String targetKey = guard.key();
    to.bucket.knownKeys().changed(targetKey);
    Stat existing;
    try {
      existing = (Stat) to.statIfExists(target, false);
    } catch (AccessDeniedException e) {
      // A role that may not list is denied a missing key; the copy's own condition still holds.
      return mode.replace() ? "*" : "";
    }
    if (existing == null) {
      if (to.bucket.settings().strict()) {
        to.requireParent(target);
      }
      return "";
    } else if (!mode.replace()) {
      throw Failures.exists(target);
    } else if (targetKey.isEmpty()) {
      throw Failures.of(target, "a root can be neither moved nor replaced");
    } else if (existing.isDirectory() || forDirectory) {
      to.bucket.checkCondition(guard);
      to.delete(target);
      return "";
    }
    return existing.version().isEmpty() ? "*" : existing.version();
  }
}
