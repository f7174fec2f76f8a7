package dev.spillway.remote.internal.sftp;

import dev.spillway.internal.bytes.channel.BulkOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.util.Arrays;

/** Cuts what a server sends into replies. Only the connection's receiving thread writes to it. */
final class Packets extends BulkOutputStream {
  /** Four times what OpenSSH allows. */
  private static final int LONGEST = 1 << 20;

  /** Is called on the receiving thread, and so must neither wait nor send. */
  interface Receiver {
    void received(Reply reply);

    void ended(IOException cause);
  }

  private final Receiver receiver;
  private final ByteBuffer length = ByteBuffer.allocate(4);
  private ByteBuffer filling = length;
  private volatile long lastHeard = System.nanoTime();

  Packets(Receiver receiver) {
    this.receiver = receiver;
  }

  /** Returns when the last byte came, by {@link System#nanoTime}. */
  long lastHeard() {
    return lastHeard;
  }

  @Override
  public void write(byte[] bytes, int offset, int count) throws IOException {
    lastHeard = System.nanoTime();
    try {
      cut(bytes, offset, offset + count);
    } catch (IOException e) {
      receiver.ended(e);
      throw e;
    }
  }

  @SuppressWarnings({"ReferenceEquality", "ByteBufferBackingArray"}) // Both buffers are made here.
  private void cut(byte[] bytes, int start, int end) throws IOException {
    for (int at = start; at < end; ) {
      int count = Math.min(end - at, filling.remaining());
      filling.put(bytes, at, count);
      at += count;
      if (filling.hasRemaining()) {
        return;
      } else if (filling != length) {
        receiver.received(new Reply(filling.array()));
        filling = length.clear();
      } else if (length.getInt(0) > 0 && length.getInt(0) <= LONGEST) {
        filling = ByteBuffer.allocate(length.getInt(0));
      } else {
        throw new FileSystemException(
            null,
            null,
            "the server sent \""
                + Reply.printable(Arrays.copyOfRange(bytes, at - count, end))
                + "\" in place of an SFTP packet; a login script that prints must be made quiet");
      }
    }
  }

  @Override
  public void close() {
    receiver.ended(new Session.Lost("the connection was lost", false));
  }
}
