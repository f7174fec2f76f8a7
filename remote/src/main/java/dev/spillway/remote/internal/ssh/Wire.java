package dev.spillway.remote.internal.ssh;

import static java.util.Objects.requireNonNull;

import com.jcraft.jsch.SocketFactory;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.remote.internal.socket.HostPort;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import org.jspecify.annotations.Nullable;

/**
 * The socket of one connection. Closing it is the only way to end a session that never waits for a
 * lock or for the server. One thread connects; the monitor guards the socket and the flag.
 */
final class Wire implements SocketFactory {
  /** How long an address may take to answer while the host has others. */
  private static final int NEXT_ADDRESS_MILLIS = 5000;

  private @Nullable Socket socket;
  private @Nullable Greeting in;
  private boolean closed;

  /** Connects to the first of the host's addresses that answers; the library tries only one. */
  Greeting connect(HostPort server, int timeoutMillis) throws IOException {
    InetAddress[] addresses;
    try {
      addresses = InetAddress.getAllByName(server.host());
    } catch (UnknownHostException e) {
      throw new IOException("the host " + server.host() + " is unknown", e);
    }
    for (int i = 0; ; i++) {
      boolean last = i == addresses.length - 1;
      Socket next = replaceSocket();
      try {
        next.connect(
            new InetSocketAddress(addresses[i], server.port()),
            last ? timeoutMillis : Math.min(NEXT_ADDRESS_MILLIS, timeoutMillis));
        // As in ssh, this is what ends an idle connection to a machine that is gone.
        next.setKeepAlive(true);
        in = new Greeting(next.getInputStream(), timeoutMillis);
        return in;
      } catch (IOException e) {
        Failures.cleanUp(e, next);
        if (last) {
          throw Failures.causedBy(
              new ConnectException(
                  "cannot connect to port %d of %s: %s"
                      .formatted(server.port(), server.host(), Failures.describe(e))),
              e);
        }
      }
    }
  }

  private synchronized Socket replaceSocket() throws IOException {
    if (closed) {
      throw new IOException("the connection is closed");
    }
    socket = new Socket();
    return socket;
  }

  @Override
  public synchronized Socket createSocket(String host, int port) {
    return requireNonNull(socket);
  }

  @Override
  public InputStream getInputStream(Socket connected) {
    return requireNonNull(in);
  }

  @Override
  public OutputStream getOutputStream(Socket connected) throws IOException {
    return connected.getOutputStream();
  }

  synchronized boolean isOpen() {
    return !closed;
  }

  synchronized void close() {
    closed = true;
    Failures.cleanUp(new IOException(), socket);
  }
}
