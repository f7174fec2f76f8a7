package dev.spillway.internal.network.bucket;

import static java.util.Objects.requireNonNull;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Threads;
import dev.spillway.internal.bytes.spill.Budget;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.network.Retry;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** The parts of one upload on their way, in parallel. Used by one thread at a time. */
final class PartUpload {
  /** How much of a conditional upload is kept, on disk, in case the server asks for it again. */
  private static final long KEPT_BYTES = 256L << 20;

  private static final long COPIED_PART = 128L << 20;

  /** A part: either bytes, or a range of an object on the server. */
  private record Part(int number, @Nullable SpillBuffer bytes, long start, long end) {}

  private final Bucket bucket;
  private final ObjectWrite put;
  private final BucketClient from;
  private final String label;
  private final List<Part> parts = new ArrayList<>();
  private final Queue<Future<Part>> running = new ArrayDeque<>();
  private BucketClient.Multipart upload;
  private long sent;
  private volatile boolean keeping;
  private volatile boolean cancelled;

  /** Starts an upload. Parts that are copied come from {@code put.model()} in {@code from}. */
  PartUpload(Bucket bucket, ObjectWrite put, BucketClient from) throws IOException {
    this.bucket = bucket;
    this.put = put.marked();
    this.from = from;
    this.label = bucket.label(put.key());
    this.keeping = put.isConditional() && bucket.settings().conditionalWrites();
    // A version that was just read needs no asking; one that the caller named does.
    if (!Objects.equals(put.onlyIfStill(), put.model()) || put.onlyIfAbsent()) {
      bucket.checkCondition(put);
    }
    this.upload = bucket.client().begin(bucket.toSend(this.put));
  }

  int nextNumber() {
    return parts.size() + 1;
  }

  /** Returns into how many parts {@code put.model()} is best cut, so that none is too small. */
  long partsToCopy() {
    long size = requireNonNull(put.model()).size();
    long most = Math.min(COPIED_PART, bucket.settings().copyLimit());
    return Math.min(
        bucket.client().maxParts() / 4,
        Math.max(1, Math.min((size + most - 1) / most, size / BucketSettings.MIN_PART)));
  }

  /** Adds the first bytes of {@code put.model()}, in parts of one size but for the last. */
  void copy(long length, long partSize) throws IOException {
    for (long start = 0; start < length; start += partSize) {
      add(new Part(nextNumber(), null, start, Math.min(length, start + partSize)));
    }
    try {
      awaitAll();
    } catch (BucketClient.Undecided e) {
      restart();
      awaitAll();
    }
  }

  private void restart() throws IOException {
    end();
    cancelled = false;
    running.clear();
    upload = bucket.client().begin(bucket.toSend(put));
    parts.forEach(this::start);
  }

  /** Takes over a buffer as the next part. */
  void upload(SpillBuffer bytes) throws IOException {
    sent += bytes.size();
    if (keeping && sent > KEPT_BYTES) {
      keeping = false;
      try {
        awaitAll();
      } catch (IOException e) {
        bytes.close();
        throw e;
      }
      release();
    }
    add(new Part(nextNumber(), bytes, 0, 0));
  }

  private void add(Part part) {
    parts.add(part);
    start(part);
  }

  private void start(Part part) {
    BucketClient.Multipart target = upload;
    running.add(
        bucket
            .network()
            .submit(
                () -> {
                  if (!cancelled && part.bytes() == null) {
                    target.copy(
                        part.number(), from, requireNonNull(put.model()), part.start(), part.end());
                  } else if (!cancelled) {
                    target.upload(part.number(), requireNonNull(part.bytes()));
                    retire(part.bytes());
                  }
                  return part;
                }));
  }

  private void retire(SpillBuffer bytes) {
    try {
      if (keeping) {
        bytes.spill();
        return;
      }
    } catch (IOException e) {
      keeping = false;
    }
    bytes.close();
  }

  /**
   * Waits until another part may be filled: few enough are under way, and memory is free or will
   * not become so.
   */
  void awaitRoom(long bytes) throws IOException {
    Budget memory = bucket.network().pool().heap();
    while (!running.isEmpty()
        && (running.element().isDone()
            || running.size() >= bucket.network().concurrency()
            || memory.available() < bytes)) {
      awaitOldest();
    }
  }

  private void awaitOldest() throws IOException {
    try {
      Threads.await(running.element(), label);
      running.remove();
    } catch (BucketClient.Refused e) {
      throw parts.get(0).bytes() == null && hasModelChanged()
          ? modelChanged()
          : Failures.renamed(e, label);
    }
  }

  private boolean hasModelChanged() throws IOException {
    ObjectInfo model = requireNonNull(put.model());
    ObjectInfo now = from.head(model.key(), put.options());
    return now == null || !now.matches(model.etag());
  }

  private FileChangedException modelChanged() {
    String key = requireNonNull(put.model()).key();
    return put.onlyIfStill() != null && key.equals(put.key())
        ? bucket.changed(key)
        : ObjectCopies.changedWhileCopied(from.label(key));
  }

  private void awaitAll() throws IOException {
    while (!running.isEmpty()) {
      awaitOldest();
    }
  }

  void complete() throws IOException {
    for (int attempt = 1; ; attempt++) {
      awaitAll();
      bucket.checkCondition(put);
      // Some servers do not hold a copied part to its version. An append's own condition covers
      // that.
      if (parts.get(0).bytes() == null
          && !Objects.equals(put.onlyIfStill(), put.model())
          && hasModelChanged()) {
        throw modelChanged();
      }
      try {
        bucket.commit(put, upload::complete);
        release();
        return;
      } catch (BucketClient.Undecided e) {
        if (!keeping) {
          throw Failures.renamed(e, label);
        }
        bucket
            .network()
            .retry()
            .pauseOrGiveUp(new Retry.Passing(label, Failures.describe(e)), attempt);
        restart();
      }
    }
  }

  /** Ends the upload on the server, also for a thread that was interrupted. */
  void abort() throws IOException {
    cancelled = true;
    release();
    end();
  }

  private void end() throws IOException {
    cancelled = true;
    Threads.uninterruptibly(
        () -> {
          // A part that arrived after the abort could stay behind.
          for (Future<Part> part : running) {
            Failures.cleanUp(new IOException(), () -> Threads.await(part, label));
          }
          upload.abort();
          return upload;
        });
  }

  private void release() {
    parts.stream().map(Part::bytes).filter(Objects::nonNull).forEach(SpillBuffer::close);
  }
}
