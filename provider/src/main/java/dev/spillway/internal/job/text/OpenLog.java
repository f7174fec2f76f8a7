package dev.spillway.internal.job.text;

import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.ContentInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One file that a followed name has stood for, and how far it has been read. If it no longer holds
 * the bytes last read, where they were, it has been truncated or replaced, and is read from its
 * start. Used by one thread at a time.
 */
final class OpenLog implements Closeable {
  private static final int ANCHOR = 256;

  final @Nullable Object identity;
  final LineDecoder decoder;
  private Content content;
  private long position;
  private byte[] anchor = new byte[0];

  OpenLog(Content content, @Nullable Object identity, LineDecoder decoder) {
    this.content = content;
    this.identity = identity;
    this.decoder = decoder;
  }

  /** Moves to {@code offset}, or to the end if the file is shorter. */
  void skipTo(long offset) throws IOException {
    position = Math.min(offset, content.size());
    anchor = bytesBefore();
    if (position > 0) {
      decoder.joinAfter(BackwardReader.headOf(content));
    }
  }

  /** Fills {@code piece} with what has arrived, and returns whether anything has. */
  boolean read(ByteBuffer piece) throws IOException {
    content.read(piece.clear(), position);
    // The check comes after the read, so that a truncation between the two cannot slip through.
    // Only a file that changes under an open handle needs it; a filtered one would have to seek.
    if (isLive() && restartIfChanged()) {
      content.read(piece.clear(), position);
    }
    position += piece.position();
    int kept = Math.max(0, Math.min(anchor.length, ANCHOR - piece.position()));
    int added = Math.min(ANCHOR, piece.position());
    anchor =
        ByteBuffer.allocate(kept + added)
            .put(anchor, anchor.length - kept, kept)
            .put(piece.slice(piece.position() - added, added))
            .array();
    return piece.flip().hasRemaining();
  }

  boolean hasBegun() {
    return position > 0;
  }

  boolean hasMore() throws IOException {
    return content.size() > position;
  }

  /** Returns whether the handle shows what is written after it was opened. */
  boolean isLive() {
    return content.locks() != null;
  }

  /** Goes on in a newer handle of the same file. */
  void renew(Content opened) throws IOException {
    Content old = content;
    content = opened;
    old.close();
    restartIfChanged();
  }

  private boolean restartIfChanged() throws IOException {
    if (Arrays.equals(anchor, bytesBefore())) {
      return false;
    }
    position = 0;
    anchor = new byte[0];
    decoder.finish();
    return true;
  }

  private byte[] bytesBefore() throws IOException {
    return new ContentInputStream(content, Math.max(0, position - ANCHOR), position, () -> {})
        .readAllBytes();
  }

  /** Also gives the last line, if it has no line break. */
  @Override
  public void close() throws IOException {
    decoder.finish();
    content.close();
  }
}
