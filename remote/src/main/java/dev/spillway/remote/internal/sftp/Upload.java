package dev.spillway.remote.internal.sftp;

import static dev.spillway.remote.internal.sftp.Opened.PIECE;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.BulkOutputStream;
import dev.spillway.remote.internal.sftp.Request.Command;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Writes a file in pieces, without waiting for each. Only {@code close()} shows that all have
 * arrived. Guarded by {@code this}.
 */
final class Upload extends BulkOutputStream {
  /** A piece that has been sent takes no memory here, so this only bounds how late a failure is. */
  private static final int MOST_UNCONFIRMED = 256;

  private final Opened file;
  private final Queue<Future<Reply>> unconfirmed = new ArrayDeque<>();
  private final byte[] piece = new byte[PIECE];
  private int held;
  private long position;
  private @Nullable IOException failure;
  private boolean closed;

  Upload(Opened file, long position) {
    this.file = file;
    this.position = position;
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) throws IOException {
    if (closed) {
      throw new ClosedChannelException();
    } else if (Thread.currentThread().isInterrupted()) {
      // On a fast line nothing below would ever wait, and so notice it.
      throw Failures.interrupted("upload");
    }
    for (int at = offset, end = offset + length; at < end; ) {
      int count = Math.min(end - at, PIECE - held);
      if (count == PIECE) {
        send(bytes, at, count);
      } else {
        System.arraycopy(bytes, at, piece, held, count);
        held += count;
        if (held == PIECE) {
          sendHeld();
        }
      }
      at += count;
    }
  }

  private void sendHeld() throws IOException {
    int count = held;
    held = 0;
    if (count > 0) {
      send(piece, 0, count);
    }
  }

  private void send(byte[] bytes, int offset, int count) throws IOException {
    confirm(MOST_UNCONFIRMED);
    unconfirmed.add(
        file.session.send(file.request(Command.WRITE).uint64(position).data(bytes, offset, count)));
    position += count;
  }

  /** Looks at the replies that have come, and waits until at most so many are still due. */
  private void confirm(int due) throws IOException {
    if (failure != null) {
      throw new IOException("a part of the file was not written", failure);
    }
    try {
      while (unconfirmed.size() > due || (!unconfirmed.isEmpty() && unconfirmed.peek().isDone())) {
        file.session.await(unconfirmed.remove()).expectOk("write it (is its disk full?)");
      }
    } catch (IOException e) {
      failure = e;
      throw e;
    }
  }

  @Override
  public synchronized void close() throws IOException {
    if (closed) {
      return;
    }
    closed = true;
    Future<Reply> ended;
    try {
      sendHeld();
    } finally {
      ended = file.session.send(file.request(Command.CLOSE));
    }
    confirm(0);
    file.session.await(ended).expectOk("finish it");
  }
}
