package dev.spillway.remote.internal.http;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.BulkInputStream;
import dev.spillway.internal.network.ContentRange;
import dev.spillway.internal.network.Retry;
import dev.spillway.remote.internal.web.Response;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.util.List;

/**
 * A response's body that goes on where it broke off, if that is safe. Used by one thread at a time.
 */
final class ResumingStream extends BulkInputStream {
  private final Exchange exchange;
  private final long length;
  private volatile InputStream body;
  private volatile boolean closed;
  private long position;

  ResumingStream(Exchange exchange) throws IOException {
    Response response = exchange.response;
    this.exchange = exchange;
    this.body = response.body();
    this.length =
        exchange.settings.method().equals("HEAD") || List.of(204, 304).contains(response.status())
            ? -1
            : Exchange.sentLength(response);
    ContentRange range = response.rangeIfAny();
    if (range != null && range.start() > 0) {
      body.close();
      throw new FileSystemException(
          exchange.visit.label, null, "the server sent a part of the file that is not its start");
    }
  }

  @Override
  protected int readSome(byte[] bytes, int offset, int count) throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        int read = body.read(bytes, offset, count);
        if (read < 0 && position < length) {
          throw new EOFException("the body ended after " + position + " of " + length + " bytes");
        }
        position += Math.max(read, 0);
        return read;
      } catch (IOException e) {
        IOException failure = Retry.connectionFailure(exchange.visit.label, e);
        if (closed || !exchange.isResumable() || !(failure instanceof Retry.Passing passing)) {
          throw Failures.renamed(failure, exchange.visit.label);
        }
        body.close();
        exchange.visit.retry.pauseOrGiveUp(passing, attempt);
        body = exchange.open(position, -1);
        if (closed) {
          // Another thread has closed the old body meanwhile, and knows nothing of this one.
          body.close();
          throw Failures.renamed(failure, exchange.visit.label);
        }
      }
    }
  }

  @Override
  public void close() throws IOException {
    closed = true;
    body.close();
  }
}
