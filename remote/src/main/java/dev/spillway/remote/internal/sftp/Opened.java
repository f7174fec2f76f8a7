package dev.spillway.remote.internal.sftp;

import dev.spillway.remote.internal.sftp.Request.Command;
import java.io.IOException;

/** A file or directory that is open on one connection, and ends with it. */
final class Opened {
  /** The most data in one request that every server takes. */
  static final int PIECE = 32 << 10;

  final Session session;
  private final String key;
  private final byte[] handle;

  Opened(Session session, Request open, String action) throws IOException {
    this.session = session;
    this.key = open.subject;
    this.handle = session.askFirmly(open).expect(Reply.HANDLE, action).string();
  }

  Request request(Command type) {
    return new Request(type, key).string(handle);
  }

  /** Closes what was not written to, without waiting. */
  void release() {
    session.tell(request(Command.CLOSE));
  }
}
