package dev.spillway.store;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.BulkInputStream;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.network.cache.StreamedFiles;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads a store's file. A seek takes a new stream from its handle or, without one, opens it again
 * unless it has changed. A server's file goes to the range reader at the first seek, or at once if
 * it is cached. The stream is guarded by {@code this}.
 */
final class StoreReader implements Content {
  /** Reading over a gap this short is cheaper than opening again. */
  private static final int SHORT_GAP = 64 << 10;

  private final Store store;
  private final StoreLookup lookup;
  private final Path path;
  private final @Nullable StreamedFiles files;
  private final Store.@Nullable Handle handle;
  private final long opened;
  private volatile FileDetails file;
  private volatile @Nullable Content ranges;
  private boolean closed;
  private @Nullable InputStream in;
  private long at;

  StoreReader(
      Store store, StoreLookup lookup, @Nullable StreamedFiles files, Path path, FileDetails file)
      throws IOException {
    this.store = store;
    this.lookup = lookup;
    this.files = files;
    this.path = path;
    this.file = file;
    this.opened = lookup.now();
    this.handle = StoreLookup.naming(path, () -> store.openHandle(file));
    try {
      start();
    } catch (IOException e) {
      Failures.cleanUp(e, this);
      throw Failures.renamed(e, Failures.label(path));
    }
  }

  private void start() throws IOException {
    if (files != null) {
      ranges =
          files.cached(
              Failures.label(path), file.path(), StoreLookup.statOf(path, file), this::reopen);
    }
    if (ranges == null && handle != null) {
      // In this order, the first bytes are on their way while the details are awaited.
      in = handle.read(0);
      file = handle.details();
    } else if (ranges == null) {
      in = store.read(file.path(), 0);
    }
  }

  /** Fails unless the path still leads to the version that is being read. */
  void checkUnchanged() throws IOException {
    if (lookup.wasWrittenSince(file.path(), opened)) {
      throw changed(path);
    }
    requireSame(path, file, lookup.require(path, true));
  }

  static void requireSame(Path path, FileDetails file, FileDetails now) throws IOException {
    if (now.size() != file.size() || !now.modified().equals(file.modified())) {
      throw changed(path);
    }
  }

  private static IOException changed(Path path) {
    return new FileChangedException(
        Failures.label(path), "another writer changed it while it was open");
  }

  private InputStream reopen(long offset) throws IOException {
    try {
      if (handle != null) {
        requireSame(path, file, handle.details());
        return handle.read(offset);
      }
      checkUnchanged();
      return store.read(file.path(), offset);
    } catch (IOException e) {
      throw Failures.renamed(e, Failures.label(path));
    }
  }

  /** A reader that seeks keeps the size that it had, whatever a handle's file has grown to. */
  private InputStream reopenUpToSize(long offset) throws IOException {
    InputStream rest = reopen(offset);
    if (handle == null) {
      return rest;
    }
    return new BulkInputStream() {
      private long left = size() - offset;

      @Override
      protected int readSome(byte[] bytes, int start, int length) throws IOException {
        int count = left <= 0 ? -1 : rest.read(bytes, start, (int) Math.min(length, left));
        left -= Math.max(count, 0);
        return count;
      }

      @Override
      public void close() throws IOException {
        rest.close();
      }
    };
  }

  @Override
  public int read(ByteBuffer target, long position) throws IOException {
    Content seeking = ranges;
    if (seeking == null) {
      synchronized (this) {
        if (closed) {
          throw new ClosedChannelException();
        } else if (ranges == null && files != null && position < size() && isSeek(position)) {
          closeStream();
          ranges = files.ranges(Failures.label(path), size(), this::reopenUpToSize);
        }
        seeking = ranges;
        if (seeking == null) {
          return readStream(target, position);
        }
      }
    }
    return seeking.read(target, position);
  }

  private boolean isSeek(long position) {
    return in == null || position < at || position - at > SHORT_GAP;
  }

  private int readStream(ByteBuffer target, long position) throws IOException {
    if (position >= size() && (in == null || position != at)) {
      return -1;
    }
    try {
      if (in == null || isSeek(position)) {
        closeStream();
        in = reopen(position);
      } else {
        in.skipNBytes(position - at);
      }
      int count = Contents.fill(in, target);
      at = position + Math.max(count, 0);
      if (target.hasRemaining() && at < size()) {
        throw new EOFException("it ended after " + at + " of " + size() + " bytes");
      }
      return count;
    } catch (IOException e) {
      Failures.cleanUp(e, this::closeStream);
      throw Failures.renamed(e, Failures.label(path));
    }
  }

  @Override
  public long size() {
    return file.size();
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    try (handle;
        Content seeking = ranges) {
      closeStream();
    }
  }

  private void closeStream() throws IOException {
    InputStream open = in;
    in = null;
    if (open != null) {
      open.close();
    }
  }
}
