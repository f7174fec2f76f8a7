package dev.spillway.remote.internal.sftp;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Threads;
import dev.spillway.internal.bytes.spill.Budget;
import dev.spillway.internal.network.Retry;
import dev.spillway.remote.internal.ssh.SshLogin;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.FileSystemException;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/**
 * The one connection of a file system, made on first use and again whenever it is lost. Guarded by
 * {@code this}, which is not held while it is made.
 */
final class Sessions implements Closeable {
  private static final Retry RETRY = new Retry(3);

  /** Work that may be started again on another connection. */
  interface Call<T> {
    /** Does it; {@code again} says that an earlier try may have been carried out. */
    T on(Session session, boolean again) throws IOException;
  }

  private final SshLogin login;
  private final LinkHabits links = new LinkHabits();
  private final Budget readAhead =
      new Budget(Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 8));
  private final Queue<Request> untold = new ArrayBlockingQueue<>(1024);
  private @Nullable Session current;
  private @Nullable FutureTask<Session> connecting;
  private boolean closed;

  Sessions(SshLogin login) {
    this.login = login;
  }

  /** Returns what all downloads together may have asked for ahead of their readers. */
  Budget readAhead() {
    return readAhead;
  }

  <T> T call(Call<T> call) throws IOException {
    boolean tried = false;
    for (int attempt = 1; ; attempt++) {
      try {
        Session session = session();
        boolean again = tried;
        tried = true;
        return call.on(session, again);
      } catch (Session.Lost e) {
        pauseOrGiveUp(e, attempt);
      }
    }
  }

  /** One silence may be a connection that a firewall has forgotten; a second is the server. */
  void pauseOrGiveUp(Session.Lost lost, int attempt) throws IOException {
    if (lost.silent && attempt > 1) {
      throw new FileSystemException(null, null, Failures.describe(lost));
    }
    RETRY.pauseOrGiveUp(
        Failures.causedBy(
            new Retry.Passing("sftp://" + login.account(), Failures.describe(lost)), lost),
        attempt);
  }

  /**
   * Threads that come together share one login and its failure, so that a wrong password is not
   * sent for each. It has a thread of its own, so that an interrupt fails only its own caller.
   */
  private Session session() throws IOException {
    FutureTask<Session> task;
    synchronized (this) {
      if (closed) {
        throw new ClosedFileSystemException();
      } else if (current != null && current.isOpen()) {
        return current;
      } else if (connecting == null || connecting.isDone()) {
        connecting = new FutureTask<>(this::connect);
        Threads.daemons("sftp-login").newThread(connecting).start();
      }
      task = connecting;
    }
    try {
      return Threads.await(task, "sftp://" + login.account());
    } catch (FileSystemException
        | InterruptedIOException
        | ClosedChannelException
        | Session.Lost e) {
      throw e;
    } catch (IOException e) {
      // A server that restarts, or has too many logins under way, may take the next one.
      if (e.getCause() instanceof SocketTimeoutException
          || e.getCause() instanceof UnknownHostException) {
        throw e;
      }
      throw Failures.causedBy(new Session.Lost(Failures.describe(e), false), e);
    }
  }

  synchronized boolean isConnected() {
    return current != null && current.isOpen();
  }

  /** Keeps a request whose outcome nobody needs for the next connection. */
  void tellLater(Request request) {
    boolean unused = untold.offer(request);
  }

  private Session connect() throws IOException {
    Session made = new Session(login, links);
    for (Request request; (request = untold.poll()) != null; ) {
      made.tell(request);
    }
    Session surplus;
    synchronized (this) {
      surplus = closed ? made : current;
      current = made;
    }
    if (surplus != null) {
      surplus.close();
    }
    return made;
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (connecting != null) {
      connecting.cancel(true);
    }
    if (current != null) {
      current.close();
    }
  }
}
