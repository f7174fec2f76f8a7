package dev.spillway.internal.bytes.channel;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The input stream that callers get: it closes once, and with its file system. */
public final class TrackedInputStream extends BulkInputStream {
  private final InputStream in;
  private final AtomicBoolean closed = new AtomicBoolean();
  private final Handles.@Nullable Handle handle;

  public TrackedInputStream(Path path, InputStream in, Handles handles) {
    this.in = in;
    this.handle = handles.add(path, this);
  }

  @Override
  protected int readSome(byte[] bytes, int offset, int length) throws IOException {
    return open().read(bytes, offset, length);
  }

  @Override
  public long skip(long count) throws IOException {
    return open().skip(count);
  }

  @Override
  public int available() throws IOException {
    return open().available();
  }

  /**
   * The JDK copies between providers this way and then closes the target, which must not store a
   * part.
   */
  @Override
  public long transferTo(OutputStream out) throws IOException {
    try {
      SparseOutputStream sparse =
          out instanceof TrackedOutputStream target ? target.sparse() : null;
      if (sparse != null
          && open() instanceof ContentInputStream source
          && source.knowsHoles()
          && sparse.isAtEnd()) {
        return Holes.copyKnown(source, sparse, count -> {}, false);
      }
      return Contents.copy(this, requireNonNull(out));
    } catch (Throwable e) {
      if (out instanceof TrackedOutputStream target) {
        target.failed(e);
      }
      throw e;
    }
  }

  private InputStream open() throws ClosedChannelException {
    if (closed.get()) {
      throw new ClosedChannelException();
    }
    return in;
  }

  @Override
  public void close() throws IOException {
    if (closed.compareAndSet(false, true)) {
      if (handle != null) {
        handle.release();
      }
      in.close();
    }
  }
}
