package dev.spillway.remote.internal.ssh;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.util.concurrent.TimeUnit;

/**
 * A server's bytes, with an eye on the lines before its SSH version, which are all that the library
 * reads singly. It would skip such lines for ever and forget them. Used by one thread at a time.
 */
final class Greeting extends InputStream {
  private static final int BUFFER = 64 << 10;
  private static final int SHOWN = 80;

  private final InputStream in;
  private final long deadline;
  private final StringBuilder line = new StringBuilder();
  private String firstLine = "";
  private boolean complete;

  Greeting(InputStream in, int timeoutMillis) {
    this.in = new BufferedInputStream(in, BUFFER);
    this.deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(timeoutMillis);
  }

  @Override
  public int read() throws IOException {
    int next = in.read();
    if (next == '\n') {
      complete = line.indexOf("SSH-2.0") == 0 || line.indexOf("SSH-1.99") == 0;
      firstLine = firstLine();
      line.setLength(0);
      if (!complete && System.nanoTime() - deadline > 0) {
        throw new SocketTimeoutException();
      }
    } else if (next >= 0 && line.length() < SHOWN) {
      line.append((char) next);
    }
    return next;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    return in.read(bytes, offset, length);
  }

  /** Returns whether the server has named a version of SSH that can be spoken. */
  boolean isComplete() {
    return complete;
  }

  /** Returns the start of what the server said, or "". */
  String firstLine() {
    return firstLine.isEmpty() ? line.toString().strip() : firstLine;
  }
}
