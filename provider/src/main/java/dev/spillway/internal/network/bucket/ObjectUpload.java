package dev.spillway.internal.network.bucket;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Abandonable;
import dev.spillway.internal.bytes.channel.BulkOutputStream;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.ContentInputStream;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.network.ChecksumKind;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.file.FileSystemException;
import org.jspecify.annotations.Nullable;

/**
 * Writes an object: one request if it is small, otherwise parts that go up while the caller writes.
 * Parts wait in spill buffers, so a spent memory budget slows a writer down and never stops it.
 * Guarded by {@code this}.
 */
final class ObjectUpload extends BulkOutputStream implements Abandonable {
  private final Bucket bucket;
  private final ObjectWrite put;

  /** For an append: puts the old bytes first, once there is something to add. */
  private @Nullable Content oldBytes;

  /** The caller's own checksum, which a server checks only on a single request, if at all. */
  private final ChecksumKind.@Nullable Expected promised;

  private final ChecksumKind.@Nullable Running written;

  private long firstPartSize;

  private SpillBuffer current;
  private @Nullable PartUpload parts;
  private boolean ended;

  ObjectUpload(Bucket bucket, ObjectWrite put, @Nullable Content oldBytes) throws IOException {
    this.bucket = bucket;
    this.put = bucket.client().withOptionsConditions(put);
    this.promised = bucket.client().promisedChecksum(put.options());
    this.written = promised == null ? null : promised.kind().start();
    long known = put.model() == null || !bucket.client().needsEqualParts() ? 0 : put.model().size();
    this.firstPartSize =
        Math.max(bucket.settings().partSize(), known / (bucket.client().maxParts() / 2));
    this.oldBytes = oldBytes;
    this.current = bucket.network().pool().newBuffer();
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) throws IOException {
    checkUsable();
    if (oldBytes != null && length > 0) {
      startWithOldBytes(oldBytes);
    }
    if (written != null) {
      written.write(bytes, offset, length);
    }
    for (int done = 0; done < length; ) {
      long room = sizeOfPart() - current.size();
      if (room == 0) {
        sendPart().awaitRoom(bucket.settings().partSize());
        checkLimit();
      } else {
        int count = (int) Math.min(room, length - done);
        current.append(ByteBuffer.wrap(bytes, offset + done, count));
        done += count;
      }
    }
  }

  /**
   * Parts are of one size for the first tenth of them, as some servers demand. Where others allow
   * it, the size then doubles nine times on the way to the last, so that they hold the largest
   * object.
   */
  private long sizeOfPart() {
    int doublings =
        parts == null || bucket.client().needsEqualParts()
            ? 0
            : (parts.nextNumber() - 1) / (bucket.client().maxParts() / 10);
    return doublings == 0
        ? firstPartSize
        : Math.min(
            BucketSettings.MAX_PART,
            Math.max(firstPartSize, bucket.settings().partSize() << doublings));
  }

  private void checkLimit() throws FileSystemException {
    int most = bucket.client().maxParts();
    if (requireNonNull(parts).nextNumber() > most) {
      throw new FileSystemException(
          bucket.label(put.key()),
          null,
          "File too large: the server takes "
              + most
              + " parts, and the last had "
              + sizeOfPart()
              + " bytes; raise partSize");
    }
  }

  private void checkPromise() throws FileSystemException {
    if (promised != null && !requireNonNull(written).value().equals(promised.value())) {
      throw new FileSystemException(
          bucket.label(put.key()),
          null,
          "the bytes do not match the "
              + promised.kind()
              + " checksum that was given; nothing was stored");
    }
  }

  /** What does not fill a copied part is read, and starts the next. */
  private void startWithOldBytes(Content old) throws IOException {
    oldBytes = null;
    try (old) {
      long copied = 0;
      if (old.size() >= BucketSettings.MIN_PART
          && bucket.client().copiesParts()
          && promised == null) {
        parts = new PartUpload(bucket, put, bucket.client());
        firstPartSize = old.size() / parts.partsToCopy();
        copied = firstPartSize * parts.partsToCopy();
        parts.copy(copied, firstPartSize);
      }
      Contents.copy(new ContentInputStream(old, copied, old.size(), () -> {}), this);
    }
  }

  private void closeOldBytes() throws IOException {
    if (oldBytes != null) {
      oldBytes.close();
    }
  }

  private PartUpload sendPart() throws IOException {
    if (parts == null) {
      parts = new PartUpload(bucket, put, bucket.client());
    }
    SpillBuffer full = current;
    current = bucket.network().pool().newBuffer();
    parts.upload(full);
    return parts;
  }

  private void checkUsable() throws IOException {
    if (ended) {
      throw new ClosedChannelException();
    }
    if (Thread.currentThread().isInterrupted()) {
      throw Failures.interrupted(bucket.label(put.key()));
    }
  }

  @Override
  public boolean isPending() {
    return true;
  }

  @Override
  public synchronized void abandon() throws IOException {
    if (!ended) {
      ended = true;
      current.close();
      closeOldBytes();
      if (parts != null) {
        parts.abort();
      }
    }
  }

  @Override
  public synchronized void close() throws IOException {
    if (ended) {
      return;
    }
    try {
      checkUsable();
      if (oldBytes == null) {
        checkPromise();
      }
      if (parts != null) {
        sendPart().complete();
      } else if (oldBytes == null) {
        bucket.put(put, current);
      }
    } catch (Throwable e) {
      Failures.cleanUp(e, this::abandon);
      throw e;
    }
    ended = true;
    current.close();
    closeOldBytes();
  }
}
