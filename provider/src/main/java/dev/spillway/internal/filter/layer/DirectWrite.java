package dev.spillway.internal.filter.layer;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Abandonable;
import dev.spillway.internal.bytes.channel.BulkOutputStream;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.open.SharedContent;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stream that encodes straight into its file, in flat memory and with no spill buffer. Once
 * another writer comes, it ends its encoder and goes on as a channel of the shared bytes.
 *
 * <p>Guarded by {@code this}, which is never held while it waits for the shared bytes.
 */
final class DirectWrite extends BulkOutputStream implements Abandonable {
  private static final OpenMode CHANGING = OpenMode.forChannel(List.of(READ, WRITE));
  private static final OpenMode APPENDING = OpenMode.forOutput(APPEND);

  final boolean append;
  private final OpenFilteredFile open;
  private final FilteredAppends appends;
  private final boolean pending;
  private OutputStream out;
  private boolean addsMembers;
  private long written;

  /** A channel of the storage below, which keeps that from storing when an encoder ends. */
  private @Nullable Content held;

  private volatile @Nullable SharedContent diverted;
  private @Nullable IOException failure;
  private boolean ended;

  DirectWrite(OpenFilteredFile open, FilteredAppends appends, OutputStream out, boolean append) {
    this.open = open;
    this.appends = appends;
    this.out = out;
    this.append = append;
    this.addsMembers = append;
    this.pending = Abandonable.isPending(out);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    SharedContent shared;
    long position;
    synchronized (this) {
      checkIntact();
      shared = diverted;
      position = written;
      written += length;
      if (shared == null) {
        out.write(bytes, offset, length);
        open.streamed.addAndGet(length);
        open.shared.storedHasGrown();
        return;
      }
    }
    if (append) {
      shared.append(ByteBuffer.wrap(bytes, offset, length));
    } else {
      shared.write(ByteBuffer.wrap(bytes, offset, length), position);
    }
  }

  @Override
  public void flush() throws IOException {
    SharedContent shared;
    synchronized (this) {
      checkIntact();
      shared = diverted;
      if (shared == null) {
        out.flush();
        return;
      }
    }
    if (append && !open.place().stored().traits().storesAtClose()) {
      shared.storeShared();
    }
  }

  private void checkIntact() throws IOException {
    if (failure != null) {
      throw Failures.renamed(failure, open.place().label());
    }
  }

  synchronized void makeReadable() throws IOException {
    FilteredFile file = open.place();
    if (ended || diverted != null) {
      return;
    }
    if (addsMembers
        || !file.chains().write().isEmpty()
        || file.splitsCharacters()
        || (held == null && !open.isInPlace())) {
      out.flush();
    } else if (file.continuesAnywhere() && open.isInPlace()) {
      // Going on in members keeps flush() visible to other programs.
      endEncoder(() -> out = new WriteBuffer(appends.open(file, APPENDING)));
      addsMembers = true;
    } else {
      divert();
    }
  }

  /** Writes to the shared bytes from now on. */
  synchronized void divert() throws IOException {
    if (!ended && diverted == null) {
      endEncoder(() -> {});
      diverted = open.join(open.place(), held(), true, !pending);
      open.streams.remove(this);
      open.shared.storedWasReplaced();
    }
  }

  private void endEncoder(Closeable then) throws IOException {
    checkIntact();
    held().expectChange();
    try {
      out.close();
      open.restoreTime();
      then.close();
    } catch (IOException e) {
      failure = e;
      throw e;
    }
  }

  /** Returns the channel of the storage below, which it opens at the first call. */
  synchronized Content held() throws IOException {
    if (held == null) {
      if (!open.isInPlace()) {
        throw Failures.of(
            open.place().path(), "it was moved or deleted while it was being written");
      }
      held = open.place().raw().open(open.place().path(), CHANGING);
    }
    return held;
  }

  /**
   * Keeps a way to the file, for its size, its locks and its readers, whatever becomes of the name.
   */
  synchronized void pin() {
    try {
      if (!ended) {
        held();
      }
    } catch (IOException e) {
      // A file that may only be written can still be written.
    }
  }

  /** Returns the content of a channel that appends through this stream. */
  Content asChannel() {
    pin();
    return new AppendingContent(this, open);
  }

  /** Returns the shared bytes once this writes to them, and until then null. */
  @Nullable SharedContent diverted() {
    return diverted;
  }

  @Override
  public boolean isPending() {
    return pending;
  }

  @Override
  public void abandon() throws IOException {
    end(false);
  }

  @Override
  public void close() throws IOException {
    end(true);
  }

  private void end(boolean store) throws IOException {
    SharedContent shared;
    synchronized (this) {
      if (ended) {
        return;
      }
      ended = true;
      shared = diverted;
      if (shared == null) {
        try (Closeable release = open::release;
            Closeable leave = () -> open.streams.remove(this)) {
          endDirectly(store);
        }
        return;
      }
    }
    try (Closeable release = open::release) {
      Abandonable.end(shared, store);
    }
  }

  private void endDirectly(boolean store) throws IOException {
    if (!store) {
      drop();
      return;
    }
    try {
      checkIntact();
      if (pending && open.shared.chosenTime() != null && open.isInPlace()) {
        // Lets the time go up with the bytes.
        held().expectChange();
      }
      out.close();
      open.restoreTime();
    } catch (Throwable e) {
      Failures.cleanUp(e, this::drop);
      throw e;
    }
    if (held != null) {
      held.close();
    }
  }

  private void drop() throws IOException {
    try (Closeable last = held == null ? null : held::abandon) {
      Abandonable.abandon(out);
    }
  }
}
