package dev.spillway.remote.internal.sftp;

import static dev.spillway.remote.internal.sftp.Opened.PIECE;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.BulkInputStream;
import dev.spillway.internal.network.RangeReader;
import dev.spillway.remote.internal.sftp.Request.Command;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.file.FileSystemException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Future;

/**
 * Reads from an offset to where the server says that the file ends. It asks ahead in proportion to
 * what has been read, so that a seek costs one block and a long read fills the line. Guarded by
 * {@code this}.
 */
final class Download extends BulkInputStream {
  /** What a reader that has sought takes at once. So much needs no share of the budget. */
  private static final int FIRST_WINDOW = RangeReader.BLOCK;

  private static final int LARGEST_WINDOW = 8 << 20;
  private static final int GROWTH = 8;

  /** A shorter reply says nothing about the most that the server sends at once. */
  private static final int SMALLEST_PIECE = 4 << 10;

  /** A request for at {@code most} so many bytes, of which {@code length} are expected. */
  private record Asked(Session session, int length, int most, Future<Reply> reply) {}

  private final Sessions sessions;
  private final OpenFile file;
  private final long start;
  private final Deque<Asked> asked = new ArrayDeque<>();
  private ByteBuffer data = ByteBuffer.allocate(0);

  /** Where the file is thought to end. One request goes past that, in case it does not. */
  private long expectedEnd;

  private long doubtedEnd = -1;
  private long received;
  private long frontier;
  private long charged;
  private int piece = PIECE;

  /** Whether the server has shown that its size is an old one, up to which it can still be read. */
  private boolean stale;

  private boolean ended;
  private boolean closed;

  Download(Sessions sessions, OpenFile file, long start, long expectedEnd) throws IOException {
    this.sessions = sessions;
    this.file = file;
    this.start = start;
    this.received = start;
    this.frontier = start;
    this.expectedEnd = Math.max(start, expectedEnd);
    askAhead();
  }

  @Override
  protected synchronized int readSome(byte[] bytes, int offset, int length) throws IOException {
    for (int attempt = 1; !data.hasRemaining(); ) {
      if (closed) {
        throw new ClosedChannelException();
      } else if (ended) {
        return -1;
      }
      try {
        askAhead();
        receive();
      } catch (Session.Lost e) {
        forgetAsked();
        sessions.pauseOrGiveUp(e, attempt++);
      } catch (IOException e) {
        forgetAsked();
        throw e;
      }
    }
    int count = Math.min(length, data.remaining());
    data.get(bytes, offset, count);
    return count;
  }

  private void askAhead() throws IOException {
    long read = received - start;
    long limit =
        read < FIRST_WINDOW
            ? start + FIRST_WINDOW
            : received + Math.min(LARGEST_WINDOW, GROWTH * read);
    // In batches, so that many requests share a packet.
    if (!asked.isEmpty() && limit - frontier < (limit - received) / 16) {
      return;
    }
    while (frontier < limit && frontier <= expectedEnd && afford(frontier + piece - received)) {
      int length = (int) (frontier < expectedEnd ? Math.min(piece, expectedEnd - frontier) : piece);
      // The last piece is asked for whole: a server that has cached the size stops there otherwise.
      asked.add(ask(frontier, length, stale ? length : piece));
      frontier += length;
    }
  }

  /** Takes from the budget, or gives back, so as to hold that many bytes ahead of the reader. */
  private boolean afford(long ahead) {
    long more = Math.max(0, ahead - FIRST_WINDOW) - charged;
    if (more <= 0) {
      sessions.readAhead().giveBack(-more);
    } else if (!sessions.readAhead().tryTake(more)) {
      return false;
    }
    charged += more;
    return true;
  }

  private Asked ask(long offset, int length, int most) throws IOException {
    Opened now = file.current();
    Request read = now.request(Command.READ).uint64(offset).uint32(most);
    return new Asked(now.session, length, most, now.session.send(read));
  }

  private void receive() throws IOException {
    if (stale && received >= expectedEnd) {
      throw changed();
    }
    Asked next = asked.remove();
    Reply reply = next.session().await(next.reply());
    boolean failed = reply.type != Reply.DATA && !reply.isEnd();
    if (failed && expectedEnd == Long.MAX_VALUE) {
      throw Failures.causedBy(changed(), reply.refusal("read it"));
    } else if (failed && next.most() > next.length()) {
      stale = true;
      forgetAsked();
      return;
    }
    ByteBuffer got = reply.isEnd() ? data : reply.expect(Reply.DATA, "read it").data();
    int count = got.remaining();
    if (count > next.most()) {
      throw new FileSystemException(null, null, "the server sent more than was asked for");
    }
    data = got;
    received += count;
    if (count == 0) {
      forgetAsked();
      ended = expectedEnd != Long.MAX_VALUE || isTrueEnd();
    } else if (received > expectedEnd) {
      expectedEnd = Long.MAX_VALUE;
      if (count > next.length()) {
        forgetAsked();
      }
    }
    if (count > 0 && count < next.length()) {
      if (count >= SMALLEST_PIECE && count < piece && next.length() == piece) {
        // The server has a limit. What is under way would come with a gap after each piece.
        piece = count;
        forgetAsked();
      } else {
        asked.addFirst(ask(received, next.length() - count, next.most() - count));
      }
    }
    afford(frontier - received);
  }

  /**
   * Checks the end of a file that has outgrown its size, and returns false to read on once more. A
   * size of zero proves nothing, since files under {@code /proc} have it.
   */
  private boolean isTrueEnd() throws IOException {
    long size = doubtedEnd < 0 ? file.sizeNow() : 0;
    if (doubtedEnd == received || (size > 0 && size < received)) {
      throw changed();
    } else if (size > received) {
      doubtedEnd = received;
      return false;
    }
    return true;
  }

  private FileChangedException changed() {
    return new FileChangedException(
        file.name(), "it changed while it was read, or the server has an old size for it");
  }

  private void forgetAsked() {
    asked.clear();
    frontier = received;
    afford(0);
  }

  @Override
  public synchronized void close() {
    closed = true;
    data = ByteBuffer.allocate(0);
    forgetAsked();
  }
}
