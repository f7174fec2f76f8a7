package dev.spillway.internal.bytes.channel;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Writes a content from a position on, or at its end. The position is guarded by {@code this}. */
public final class ContentOutputStream extends BulkOutputStream implements Abandonable {
  private final Content content;
  private final boolean append;
  private final boolean owner;
  private long position;
  private boolean storesAtFlush;

  /** Makes a stream that ends the content with itself only if it is its {@code owner}. */
  public ContentOutputStream(Content content, boolean append, boolean owner) {
    this.content = content;
    this.append = append;
    this.owner = owner;
  }

  /** Makes a stream that writes from {@code start} on, and leaves the content open. */
  public ContentOutputStream(Content content, long start) {
    this(content, false, false);
    this.position = start;
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) throws IOException {
    ByteBuffer source = ByteBuffer.wrap(bytes, offset, length);
    try {
      if (append) {
        content.append(source);
      } else {
        content.write(source, position);
      }
    } finally {
      position += length - source.remaining();
    }
  }

  /** Returns a stream that appends to a shared draft, which it stores at each flush. */
  public static ContentOutputStream storingAtFlush(Content content) {
    ContentOutputStream out = new ContentOutputStream(content, true, true);
    out.storesAtFlush = true;
    return out;
  }

  @Override
  public void flush() throws IOException {
    if (storesAtFlush) {
      content.storeShared();
    }
  }

  @Override
  public boolean isPending() {
    return content.isPending();
  }

  @Override
  public void abandon() throws IOException {
    if (owner) {
      content.abandon();
    }
  }

  @Override
  public void close() throws IOException {
    if (owner) {
      content.close();
    }
  }
}
