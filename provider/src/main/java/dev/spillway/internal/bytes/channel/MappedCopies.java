package dev.spillway.internal.bytes.channel;

import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.bytes.spill.SpillPool;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import org.jspecify.annotations.Nullable;

/** Maps bytes that are remote or decoded, by copying the range to a spill file of its own. */
final class MappedCopies {
  /** Maps the whole of a buffer. */
  interface Mapping<T> {
    T of(SpillBuffer copy) throws IOException;
  }

  private MappedCopies() {}

  /** Returns null for a mapping that can be written, since nothing would carry its changes back. */
  static <T> @Nullable T map(
      Content content, FileChannel.MapMode mode, long position, long size, Mapping<T> mapping)
      throws IOException {
    if (!mode.equals(FileChannel.MapMode.READ_ONLY)) {
      return null;
    }
    BufferLimit.current().check("a mapping", size);
    if (position + size > content.size()) {
      // As on a disk, a channel that may write grows the file to hold the mapping.
      content.write(ByteBuffer.allocate(1), position + size - 1);
    }
    // The file has no name, so its space is free again once the mapping is gone.
    try (SpillBuffer copy = SpillPool.scratch().newBuffer()) {
      // Moves the buffer to its own file while it is empty, so that the bytes are written once.
      copy.map(mode, 0, 0);
      Contents.copy(Contents.reader(content, position, position + size), Contents.writer(copy));
      if (copy.size() < size) {
        throw new EOFException("the file was cut short while it was being mapped");
      }
      return mapping.of(copy);
    }
  }
}
