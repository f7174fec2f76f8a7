package dev.spillway.internal.filter.compression;

import dev.spillway.internal.base.thread.IoSupplier;
import dev.spillway.internal.base.thread.Threads;
import dev.spillway.internal.bytes.channel.Contents;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;

/** Encodes blocks on all cores, and writes them in their order. Used by one thread at a time. */
final class ParallelBlocks {
  /** The most input that a block of deflate may hold. */
  static final int LARGEST = 256 << 10;

  static final int CORES = Runtime.getRuntime().availableProcessors();

  private static final long HEAP = Runtime.getRuntime().maxMemory();

  /**
   * Threads, and the KiB that blocks in flight may take over all streams. Past that, a stream
   * encodes on its caller's thread.
   */
  private record Lane(ExecutorService threads, Semaphore room) {
    Lane(String name, long bytes) {
      this(Threads.pool(name, CORES), new Semaphore(kibibytes(bytes)));
    }
  }

  private static final Lane QUICK = new Lane("gzip", Math.min(4L * CORES * LARGEST, HEAP / 16));

  /** Apart, so that a block that takes seconds holds up no gzip stream. */
  private static final Lane SLOW = new Lane("compress", HEAP / 2);

  private final OutputStream sink;
  private final Lane lane;
  private final int cost;
  private final int most;
  private final Queue<Future<ByteBuffer>> encoding = new ArrayDeque<>();

  /** For blocks of up to {@link #LARGEST} bytes. */
  ParallelBlocks(OutputStream sink) {
    this(sink, QUICK, LARGEST, 2 * CORES);
  }

  /** For larger blocks, each of which takes {@code cost} bytes of heap while it is encoded. */
  ParallelBlocks(OutputStream sink, long cost) {
    this(sink, SLOW, cost, (int) Math.max(1, Math.min(CORES + 1, HEAP / 2 / cost)));
  }

  private ParallelBlocks(OutputStream sink, Lane lane, long cost, int most) {
    this.sink = sink;
    this.lane = lane;
    this.cost = kibibytes(cost);
    this.most = most;
  }

  /** Returns whether two blocks of that cost can be encoded side by side. */
  static boolean affords(long cost) {
    return CORES > 1 && cost <= HEAP / 4;
  }

  private static int kibibytes(long bytes) {
    return (int) Math.min(Integer.MAX_VALUE, bytes >> 10);
  }

  /**
   * Adds a block. One that the caller will wait for at once gains nothing from being {@code
   * parallel}.
   */
  void add(IoSupplier<ByteBuffer> encoder, boolean parallel) throws IOException {
    drainTo(most - 1);
    if (parallel && lane.room.tryAcquire(cost)) {
      encoding.add(
          lane.threads.submit(
              () -> {
                try {
                  return encoder.get();
                } finally {
                  lane.room.release(cost);
                }
              }));
    } else {
      encoding.add(CompletableFuture.completedFuture(encoder.get()));
    }
  }

  /** Returns whether all that was added has been written. */
  boolean isIdle() {
    return encoding.isEmpty();
  }

  /** Writes every block that has been added. */
  void drain() throws IOException {
    drainTo(0);
  }

  /** Writes the blocks that are ready, and waits for others until at most {@code keep} are left. */
  private void drainTo(int keep) throws IOException {
    while (encoding.size() > keep || (!encoding.isEmpty() && encoding.element().isDone())) {
      Contents.drain(Threads.await(encoding.remove(), "compression"), sink);
    }
  }
}
