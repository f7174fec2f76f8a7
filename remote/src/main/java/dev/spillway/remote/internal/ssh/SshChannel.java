package dev.spillway.remote.internal.ssh;

import com.jcraft.jsch.ChannelSubsystem;
import com.jcraft.jsch.JSchException;
import com.jcraft.jsch.Session;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Threads;
import dev.spillway.internal.bytes.channel.BulkOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A connection with its one channel to the subsystem {@code sftp}. When either ends, so does the
 * other. Safe for many threads, but for {@link #out}.
 */
public final class SshChannel implements Closeable {
  /** Costs no memory here, since what arrives is handed on at once. */
  private static final int WINDOW = 16 << 20;

  private static final int PACKET = 64 << 10;

  private final Wire wire;
  private final Outbox outbox;
  private final OutputStream received;

  private volatile @Nullable ChannelSubsystem channel;
  private volatile String software = "";

  SshChannel(Wire wire, OutputStream received, Duration timeout) {
    this.wire = wire;
    this.outbox = new Outbox(wire, timeout);
    this.received = received;
  }

  /** Makes the thread on which a session reads from the server. */
  Thread receiver(Runnable loop) {
    return thread(
        "ssh-receive",
        loop,
        () -> {
          close();
          ChannelSubsystem opening = channel;
          if (opening != null) {
            // The library waits on this for the channel to open, and misses the session's end.
            synchronized (opening) {
              opening.notifyAll();
            }
          }
          // A session that ends interrupts its own thread.
          Thread.interrupted();
          received.close();
        });
  }

  private static Thread thread(String name, Runnable loop, Closeable end) {
    return Threads.daemons(name)
        .newThread(
            () -> {
              try {
                loop.run();
              } finally {
                Failures.cleanUp(new IOException(), end);
              }
            });
  }

  /** Starts the subsystem in a session that has logged in. */
  void start(Session session, int timeoutMillis) throws JSchException {
    software = session.getServerVersion();
    session.setThreadFactory(loop -> thread("ssh-send", loop, this));
    if (!(session.openChannel("subsystem") instanceof ChannelSubsystem opening)) {
      throw new JSchException("session is down");
    }
    channel = opening;
    opening.setSubsystem("sftp");
    opening.setLocalWindowSizeMax(WINDOW);
    opening.setLocalPacketSize(PACKET);
    opening.setInputStream(outbox.source());
    opening.setErrStream(OutputStream.nullOutputStream());
    opening.setOutputStream(
        new BulkOutputStream() {
          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            try {
              received.write(bytes, offset, length);
            } catch (RuntimeException e) {
              // The library would drop these bytes and go on after a NullPointerException.
              throw new IOException(e);
            }
          }

          @Override
          public void close() {
            SshChannel.this.close();
          }
        });
    opening.connect(timeoutMillis);
  }

  /**
   * Returns the stream to the server, for one thread at a time. A flush starts the sending and does
   * not wait for it. A write waits only while the buffer is full, keeps an interrupt for later, and
   * ends the connection if the server takes nothing for the time-out.
   */
  public OutputStream out() {
    return outbox;
  }

  /** Returns the line with which the server has named itself. */
  public String software() {
    return software;
  }

  public boolean isOpen() {
    return wire.isOpen();
  }

  /** Ends the connection without waiting. What is not yet sent is dropped. */
  @Override
  public void close() {
    outbox.close();
  }
}
