package dev.spillway.internal.network.bucket;

import static java.util.Objects.requireNonNull;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.bytes.channel.ContentInputStream;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.network.RangeReader;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Stat;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntConsumer;

/**
 * Copies and moves objects between two buckets of one kind: on the server where it can reach the
 * source, and otherwise as a stream. Either way the copy is one {@link ObjectWrite}, and so keeps
 * the same things.
 */
record ObjectCopies(Bucket from, Bucket to, IntConsumer progress) {
  static FileChangedException changedWhileCopied(String label) {
    return new FileChangedException(label, "another writer changed it while it was being copied");
  }

  /**
   * Copies {@code write.model()}, of which a listing's description is enough, and returns the
   * version that was copied.
   */
  ObjectInfo copy(ObjectWrite write) throws IOException {
    ObjectInfo source = described(requireNonNull(write.model()), write.options());
    from.client().checkSource(source, write.options(), true);
    ObjectWrite put = to.client().withOptionsConditions(write).modelledOn(source, from.client());
    if (put.onlyIfAbsent() != write.onlyIfAbsent()
        || !Objects.equals(put.onlyIfStill(), write.onlyIfStill())) {
      to.checkCondition(put);
    }
    // Where the server copies no parts, it also cannot give a copy a mark.
    if ((put.mark().isEmpty() || to.client().copiesParts())
        && to.client().reaches(from.client(), source, put.options())) {
      try {
        copyOnServer(put, source);
        return source;
      } catch (AccessDeniedException e) {
        // The target's credentials may be unable to read the source; a stream uses each side's own.
        if (from.knownKeys().equals(to.knownKeys())) {
          throw e;
        }
      }
    }
    try (InputStream in = read(from, source, put.options())) {
      Contents.store(in, new ObjectUpload(to, put, null), progress);
    }
    return source;
  }

  private ObjectInfo described(ObjectInfo source, List<OpenOption> options) throws IOException {
    ObjectInfo full =
        source.headers().isEmpty() ? from.client().head(source.key(), options) : source;
    if (full == null) {
      throw new NoSuchFileException(from.label(source.key()));
    }
    return full;
  }

  private static InputStream read(Bucket bucket, ObjectInfo version, List<OpenOption> options)
      throws IOException {
    BucketClient.Opened opened =
        bucket.client().open(version.key(), RangeReader.FIRST_RANGE, options);
    if (!opened.info().matches(version.etag())) {
      opened.body().close();
      throw changedWhileCopied(bucket.label(version.key()));
    }
    return new ContentInputStream(
        ObjectReader.of(bucket, opened, OpenMode.forInput(options.toArray(OpenOption[]::new))));
  }

  private void copyOnServer(ObjectWrite put, ObjectInfo source) throws IOException {
    if (source.size() > to.settings().copyLimit()) {
      PartUpload parts = new PartUpload(to, put, from.client());
      try {
        parts.copy(source.size(), (source.size() - 1) / parts.partsToCopy() + 1);
        parts.complete();
      } catch (Throwable e) {
        Failures.cleanUp(e, parts::abort);
        throw e;
      }
      return;
    }
    try {
      to.commit(
          put,
          () -> to.client().copy(from.client(), to.toSend(put)),
          now -> put.mark().isEmpty() ? hasSameBytes(source, now, put) : to.hasMark(now, put));
    } catch (BucketClient.Refused e) {
      ObjectInfo now = from.client().head(source.key(), put.options());
      throw now == null || !now.matches(source.etag())
          ? changedWhileCopied(from.label(source.key()))
          : Failures.renamed(e, to.label(put.key()));
    }
  }

  /**
   * A plain copy carries no mark, and that of an object under a key or in parts gets another ETag.
   * So after a lost reply only the bytes can tell.
   */
  private boolean hasSameBytes(ObjectInfo source, ObjectInfo copy, ObjectWrite put)
      throws IOException {
    if (source.size() != copy.size()
        || (!source.etag().isEmpty() && source.etag().equals(copy.etag()))) {
      return source.size() == copy.size();
    }
    try (InputStream first = read(from, source, put.options());
        InputStream second = read(to.with(put.options()), copy, List.of())) {
      for (long at = 0; at < source.size(); at += Contents.PIECE) {
        if (!Arrays.equals(first.readNBytes(Contents.PIECE), second.readNBytes(Contents.PIECE))) {
          return false;
        }
      }
      return true;
    }
  }

  /**
   * Deletes the source only after its copy is confirmed, and only if it is still the version that
   * was copied.
   */
  void move(ObjectWrite put) throws IOException {
    ObjectInfo source = copy(put);
    // A marked copy may have been made onto its own source, which then shows the mark.
    if (!put.mark().isEmpty()) {
      if (from.hasMark(from.find(source.key()), put)) {
        from.knownKeys().changed(source.key());
        return;
      }
      if (!to.hasMark(to.find(put.key()), put)) {
        throw new FileSystemException(
            from.label(source.key()),
            to.label(put.key()),
            "it was copied, but not deleted: the two may be one object");
      }
    }
    from.delete(source.key(), source, List.of());
  }

  /**
   * Moves every key under a prefix, odd ones too. After a failure, each is whole in one place or
   * the other.
   */
  void moveDirectory(Path source, Stat what, String targetKey, List<OpenOption> options)
      throws IOException {
    String sourceKey = SlashPath.keyOf(source);
    String prefix = Bucket.prefixOf(sourceKey);
    String targetPrefix = Bucket.prefixOf(targetKey);
    List<String> emptied = from.knownKeys().emptiedBelow(prefix);
    // If the buckets are one under two names, the copies would turn up in the listing.
    boolean mayMeetCopies =
        targetPrefix.startsWith(prefix)
            && !targetKey.isEmpty()
            && !new Directories(from).exists(targetKey);
    ObjectInfo bare = new Directories(from).bareMarker(sourceKey, what);
    boolean any = false;
    try (Batch batch = new Batch(source, "moved", to.network().concurrency())) {
      String next = null;
      do {
        BucketClient.Page page = from.client().listFlat(prefix, null, next);
        for (ObjectInfo object : page.objects()) {
          if (!mayMeetCopies || !object.key().startsWith(targetPrefix)) {
            String key = targetPrefix + object.key().substring(prefix.length());
            any = true;
            batch.submit(() -> moveEntry(object, key, options));
          }
        }
        next = page.next();
      } while (next != null);
    } finally {
      from.knownKeys().forgetAll();
    }
    if (bare != null) {
      moveMarker(bare, targetPrefix, options);
    }
    from.knownKeys().directoryDeleted(sourceKey);
    emptied.forEach(directory -> to.knownKeys().keep(targetPrefix + directory));
    if (!any && bare == null && emptied.isEmpty() && !targetKey.isEmpty()) {
      // Making way for the directory has deleted it under its other name.
      to.putMarker(ObjectWrite.to(targetPrefix, options));
    }
  }

  private void moveEntry(ObjectInfo object, String key, List<OpenOption> options)
      throws IOException {
    if (key.endsWith("/") && object.size() == 0) {
      moveMarker(object, key, options);
    } else {
      move(ObjectWrite.to(key, options).ifAbsent().modelledOn(object));
    }
  }

  private void moveMarker(ObjectInfo marker, String targetKey, List<OpenOption> options)
      throws IOException {
    ObjectInfo model;
    try {
      model = from.client().head(marker.key(), List.of());
    } catch (AccessDeniedException e) {
      // A marker holds no data, so one that cannot be described is made anew.
      model = null;
    }
    to.putMarker(ObjectWrite.to(targetKey, options).modelledOn(model, from.client()));
    from.delete(marker.key(), null, List.of());
  }
}
