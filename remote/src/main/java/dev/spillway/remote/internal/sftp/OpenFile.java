package dev.spillway.remote.internal.sftp;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.remote.internal.sftp.Request.Command;
import dev.spillway.store.FileDetails;
import dev.spillway.store.Store;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * A file that is open for reading. After a lost connection it is opened again, unless it has
 * changed. Guarded by {@code this}, for which only this file's readers wait.
 */
final class OpenFile implements Store.Handle {
  private static final int FOR_READING = 1;

  private final Sessions sessions;
  private final byte[] path;

  /** What was known before it was opened. */
  private final FileDetails expected;

  private Opened opened;
  private Future<Reply> described;
  private @Nullable FileDetails details;
  private boolean closed;

  OpenFile(Sessions sessions, byte[] path, FileDetails expected) throws IOException {
    this.sessions = sessions;
    this.path = path.clone();
    this.expected = expected;
    this.opened = sessions.call((session, again) -> open(session));
    this.described = opened.session.send(opened.request(Command.FSTAT));
  }

  private Opened open(Session session) throws IOException {
    Request open = new Request(Command.OPEN, expected.path()).string(path).uint32(FOR_READING);
    return new Opened(session, Attributes.permissions(open, null), "open it");
  }

  @Override
  public synchronized FileDetails details() throws IOException {
    if (details == null) {
      try {
        details = detailsIn(opened.session.await(described));
      } catch (Session.Lost e) {
        details = expected;
      }
    }
    return details;
  }

  private FileDetails detailsIn(Reply reply) throws IOException {
    Attributes found = reply.type == Reply.ATTRS ? Attributes.read(reply) : null;
    return found == null || found.size() < 0 || found.modified() < 0
        ? expected
        : found.describe(expected.path(), expected.kind());
  }

  String name() {
    return expected.path();
  }

  /** Returns a negative number if the server does not say. */
  long sizeNow() throws IOException {
    Opened now = current();
    Reply reply = now.session.ask(now.request(Command.FSTAT));
    return reply.type == Reply.ATTRS ? Attributes.read(reply).size() : -1;
  }

  /** Returns the file on a connection that has not ended. */
  synchronized Opened current() throws IOException {
    if (closed) {
      throw new ClosedChannelException();
    } else if (!opened.session.isOpen()) {
      opened = sessions.call((session, again) -> reopen(session));
    }
    return opened;
  }

  private Opened reopen(Session session) throws IOException {
    FileDetails before = details();
    Opened again = open(session);
    try {
      Reply reply = session.ask(again.request(Command.FSTAT));
      if (reply.type != Reply.ATTRS) {
        reply = session.ask(new Request(Command.STAT, expected.path()).string(path));
      }
      FileDetails now = detailsIn(reply.expect(Reply.ATTRS, "describe it"));
      if (now.size() != before.size() || !now.modified().equals(before.modified())) {
        throw new FileChangedException(
            expected.path(),
            "the connection was lost, and the file has changed since it was opened");
      }
      return again;
    } catch (IOException e) {
      Failures.cleanUp(e, again::release);
      throw e;
    }
  }

  @Override
  public InputStream read(long offset) throws IOException {
    return new Download(sessions, this, offset, expected.size());
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      opened.release();
    }
  }
}
