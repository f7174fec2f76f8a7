package dev.spillway.internal.archive;

import dev.spillway.internal.channel.Content;
import dev.spillway.internal.task.IoSupplier;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;

/** An entry that is one run of an archive's uncompressed bytes. */
record Slice(Content data, long start, @Override long size) implements Content {
  static IoSupplier<Content> of(Content data, long start, long size) {
    return () -> new Slice(data, start, size);
  }

  @Override
  public int read(ByteBuffer target, long position) throws IOException {
    if (position >= size) {
      return -1;
    }
    int count = (int) Math.min(target.remaining(), size - position);
    if (data.read(target.slice(target.position(), count), start + position) < count) {
      throw new EOFException();
    }
    target.position(target.position() + count);
    return count;
  }

  @Override
  public void close() {}
}
