package dev.spillway.remote.internal.sftp;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.trace.Trace;
import dev.spillway.remote.internal.sftp.Request.Command;
import dev.spillway.remote.internal.ssh.SshChannel;
import dev.spillway.remote.internal.ssh.SshLogin;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.FileSystemException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One connection, on which any number of threads have any number of requests under way.
 *
 * <p>{@code sending} guards the output and the numbering. It is held while a request is handed to
 * the connection's buffer, never while a reply is awaited.
 */
final class Session implements Closeable {
  /** The length 5, the type INIT, and the version 3. */
  private static final byte[] INIT = {0, 0, 0, 5, 1, 0, 0, 0, 3};

  /** The connection has ended, so that a request may or may not have been carried out. */
  static final class Lost extends IOException {
    final boolean silent;

    Lost(String reason, boolean silent) {
      super(reason);
      this.silent = silent;
    }
  }

  final LinkHabits links;
  private final String server;
  private final Duration timeout;
  private final Inbox inbox = new Inbox();
  private final Packets packets = new Packets(inbox);
  private final Map<String, String> extensions = new HashMap<>();
  private final ReentrantLock sending = new ReentrantLock(true);
  private final SshChannel channel;
  private int lastNumber;

  /** The replies that are due. */
  private static final class Inbox implements Packets.Receiver {
    final CompletableFuture<Reply> greeting = new CompletableFuture<>();
    final Map<Integer, CompletableFuture<Reply>> due = new ConcurrentHashMap<>();
    volatile @Nullable IOException end;

    @Override
    public void received(Reply reply) {
      CompletableFuture<Reply> awaited = greeting.isDone() ? due.remove(reply.number) : greeting;
      if (awaited != null) {
        awaited.complete(reply);
      }
    }

    @Override
    public synchronized void ended(IOException cause) {
      IOException first = end == null ? cause : end;
      end = first;
      greeting.completeExceptionally(first);
      due.values().forEach(awaited -> awaited.completeExceptionally(first));
    }
  }

  Session(SshLogin login, LinkHabits links) throws IOException {
    this.links = links;
    this.server = "sftp://" + login.account();
    this.timeout = login.timeout();
    this.channel = login.open(packets);
    if (channel.software().contains("mod_sftp")) {
      links.followsAlways = true;
    }
    try {
      greet();
    } catch (IOException | RuntimeException e) {
      Failures.cleanUp(e, channel);
      throw e;
    }
  }

  private void greet() throws IOException {
    channel.out().write(INIT);
    channel.out().flush();
    Reply version = await(inbox.greeting).expect(Reply.VERSION, "start SFTP");
    if (version.number != 3) {
      throw new FileSystemException(
          null, null, "the server speaks version " + version.number + " of SFTP, not 3");
    }
    while (version.hasMore()) {
      extensions.put(
          new String(version.string(), US_ASCII), new String(version.string(), US_ASCII));
    }
  }

  /** Another version of an extension might take other fields. */
  boolean has(Command extension) {
    return "1".equals(extensions.get(extension.extension));
  }

  /** Only a server that keeps a real file behind each handle can offer this extension. */
  boolean servesOpenFiles() {
    return extensions.containsKey("fstatvfs@openssh.com");
  }

  /** Only a server that tells a link from what it leads to can offer this extension. */
  boolean knowsLinks() {
    return extensions.containsKey("lsetstat@openssh.com");
  }

  boolean isOpen() {
    return inbox.end == null;
  }

  /** Sends a request. If that fails, its reply does. */
  Future<Reply> send(Request request) {
    CompletableFuture<Reply> reply = new CompletableFuture<>();
    if (request.command != Command.READ && request.command != Command.WRITE && Trace.isOn()) {
      trace(request, reply);
    }
    sending.lock();
    try {
      inbox.due.put(++lastNumber, reply);
      IOException end = inbox.end;
      if (end != null) {
        inbox.due.remove(lastNumber);
        reply.completeExceptionally(end);
      } else {
        request.writeTo(channel.out(), lastNumber);
        channel.out().flush();
      }
    } catch (IOException e) {
      end(Failures.causedBy(new Lost(Failures.describe(e), false), e));
    } finally {
      sending.unlock();
    }
    return reply;
  }

  private void trace(Request request, CompletableFuture<Reply> reply) {
    Trace.Request traced = Trace.request(request.command.name(), server + "/" + request.subject, 0);
    Future<?> unused =
        reply.whenComplete(
            (answer, failure) -> {
              if (failure != null) {
                traced.failed(failure);
              } else {
                traced.answered(answer.traceStatus(), -1);
              }
            });
  }

  /** Sends a request whose outcome nobody needs. */
  void tell(Request request) {
    Future<Reply> unused = send(request);
  }

  Reply ask(Request request) throws IOException {
    return await(send(request));
  }

  /** Waits for as long as the server sends anything: a reply may be behind much data. */
  Reply await(Future<Reply> reply) throws IOException {
    long since = System.nanoTime();
    while (true) {
      long heard = packets.lastHeard();
      long left = timeout.toNanos() - (System.nanoTime() - (heard - since > 0 ? heard : since));
      if (left <= 0) {
        end(new Lost("timed out: the server was silent for " + timeout.toMillis() + " ms", true));
      }
      try {
        return reply.get(left, NANOSECONDS);
      } catch (TimeoutException e) {
        // The next round finds out whether that was silence.
      } catch (InterruptedException e) {
        throw Failures.interrupted(server);
      } catch (ExecutionException e) {
        throw ownCopy(e);
      }
    }
  }

  /** Many threads fail of one cause, and each may add to its exception. */
  private static IOException ownCopy(ExecutionException shared) {
    Throwable cause = shared.getCause() == null ? shared : shared.getCause();
    return Failures.causedBy(
        cause instanceof Lost lost
            ? new Lost(Failures.describe(lost), lost.silent)
            : new FileSystemException(null, null, Failures.describe(cause)),
        cause);
  }

  /** Asks for a change or a handle, whose outcome must be known even to an interrupted thread. */
  Reply askFirmly(Request request) throws IOException {
    Future<Reply> reply = send(request);
    long deadline = System.nanoTime() + timeout.toNanos();
    boolean interrupted = Thread.interrupted();
    try {
      while (true) {
        try {
          return await(reply);
        } catch (InterruptedIOException e) {
          interrupted |= Thread.interrupted();
          if (System.nanoTime() - deadline > 0) {
            throw e;
          }
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void end(IOException cause) {
    inbox.ended(cause);
    Failures.cleanUp(cause, channel);
  }

  @Override
  public void close() {
    end(new Lost("the file system was closed", false));
  }
}
