package dev.spillway.internal.network;

import dev.spillway.internal.base.error.Failures;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * A range of a remote file in memory. One thread fetches it, and others read what has arrived. They
 * wait on its monitor; a write to {@code arrived} publishes the bytes before it.
 */
final class FetchedRange {
  /** Small enough that no collector treats a page as a huge object. */
  static final int PAGE = 128 << 10;

  final long start;
  final long end;

  /** Whether it is fetched in the background, and not by the thread that wants it. */
  final boolean ahead;

  private final byte[][] pages;
  private int filled;
  private volatile int arrived;
  private volatile boolean dropped;
  private volatile @Nullable Throwable failure;

  FetchedRange(long start, long end, boolean ahead) {
    this.start = start;
    this.end = end;
    this.ahead = ahead;
    this.pages = new byte[(length() + PAGE - 1) / PAGE][];
  }

  int length() {
    return (int) (end - start);
  }

  boolean overlaps(long from, long to) {
    return from < end && start < to;
  }

  boolean isComplete() {
    return arrived == length();
  }

  /** Returns why the fetch ended early, unless it was dropped. */
  @Nullable Throwable failure() {
    return failure;
  }

  /**
   * Fetches the bytes, starting with a response that is open already if there is one. A broken body
   * is resumed where it stopped.
   */
  FetchedRange fetch(String label, RangeSource source, Retry retry, @Nullable InputStream opened)
      throws IOException {
    InputStream next = opened;
    for (int attempt = 1; next != null || (filled < length() && !dropped); attempt++) {
      int before = filled;
      InputStream body = next != null ? next : source.open(start + filled, end);
      next = null;
      try (body) {
        fill(body);
        attempt = 0;
      } catch (IOException | RuntimeException e) {
        IOException broken = Retry.connectionFailure(label, e);
        if (!(broken instanceof Retry.Passing passing)) {
          throw broken;
        }
        attempt = filled > before ? 1 : attempt;
        retry.pauseOrGiveUp(passing, attempt);
      }
    }
    // Only now, so that whoever has read the last byte finds the connection free.
    publish(filled);
    return this;
  }

  private void fill(InputStream body) throws IOException {
    int before = filled;
    while (filled < length() && !dropped) {
      if (pages[filled / PAGE] == null) {
        pages[filled / PAGE] = new byte[Math.min(PAGE, length() - filled)];
      }
      byte[] page = pages[filled / PAGE];
      int count = body.read(page, filled % PAGE, page.length - filled % PAGE);
      if (count < 0 && filled == before) {
        throw new EOFException("the response ended " + (length() - filled) + " bytes early");
      } else if (count < 0) {
        return;
      }
      filled += count;
      if (filled % PAGE == 0 && filled < length()) {
        publish(filled);
      }
    }
  }

  private synchronized void publish(int count) {
    arrived = count;
    notifyAll();
  }

  synchronized void fail(Throwable cause) {
    failure = cause;
    notifyAll();
  }

  /** Stops a fetch that is under way. */
  synchronized void drop() {
    dropped = true;
    notifyAll();
  }

  /** Waits for the byte at {@code position}, and returns false if it will never come. */
  boolean await(long position, String label) throws IOException {
    if (position - start >= arrived) {
      synchronized (this) {
        while (position - start >= arrived && failure == null && !dropped) {
          try {
            wait();
          } catch (InterruptedException e) {
            throw Failures.interrupted(label);
          }
        }
      }
    }
    return position - start < arrived;
  }

  /** Copies what has arrived from {@code position} on, and returns the number of bytes. */
  int copy(ByteBuffer target, long position) {
    int from = (int) (position - start);
    int to = from + Math.min(target.remaining(), arrived - from);
    for (int offset = from; offset < to; ) {
      int count = Math.min(to - offset, PAGE - offset % PAGE);
      target.put(pages[offset / PAGE], offset % PAGE, count);
      offset += count;
    }
    return to - from;
  }

  /** Writes the first {@code length} bytes to a checksum. */
  void feed(ChecksumKind.Running checksum, long length) {
    for (int offset = 0; offset < length; offset += PAGE) {
      checksum.write(pages[offset / PAGE], 0, (int) Math.min(length - offset, PAGE));
    }
  }

  /** Before the fetch, takes pages to fetch into. */
  void takePages(Deque<byte[]> spare) {
    for (int i = 0; i < length() / PAGE && !spare.isEmpty(); i++) {
      pages[i] = spare.pop();
    }
  }

  /** Gives up the pages of a complete range that nobody will read again. */
  void givePages(Deque<byte[]> spare, int upTo) {
    for (int i = 0; i < length() / PAGE && spare.size() < upTo; i++) {
      spare.push(pages[i]);
    }
  }
}
