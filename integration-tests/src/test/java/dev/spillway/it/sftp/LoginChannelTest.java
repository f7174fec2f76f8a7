package dev.spillway.it.sftp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.fixture.Data;
import dev.spillway.it.fixture.DelayRelay;
import dev.spillway.it.fixture.SftpOnMina;
import dev.spillway.it.fixture.SftpServer;
import dev.spillway.it.sftp.Logins.Received;
import dev.spillway.remote.internal.ssh.SshChannel;
import dev.spillway.remote.internal.ssh.SshLogin;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.FileSystemException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/** A connection whose server is of the wrong kind, or stops. */
class LoginChannelTest {
  private final SftpServer server = SftpServer.shared();
  private final Received received = new Received();

  LoginChannelTest() throws IOException {}

  private SshLogin login(int port, String timeout) {
    return Logins.to(
        server.user() + "@127.0.0.1:" + port, Data.with(server.settings(), "timeout", timeout));
  }

  private static ServerSocket listener() throws IOException {
    return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  }

  private static <T> FutureTask<T> inBackground(Callable<T> work) {
    FutureTask<T> task = new FutureTask<>(work);
    new Thread(task).start();
    return task;
  }

  private static void flood(SshChannel channel) throws IOException {
    while (true) {
      channel.out().write(new byte[1 << 16]);
    }
  }

  private SshChannel silenced(DelayRelay relay, String timeout) throws IOException {
    SshChannel channel = login(server.uri(relay).getPort(), timeout).open(received);
    Logins.greet(channel, received);
    relay.goSilent();
    return channel;
  }

  @Test
  void aSilentPortTimesOut() throws IOException {
    try (ServerSocket silent = listener()) {
      assertThatThrownBy(() -> Logins.use(login(silent.getLocalPort(), "100ms")))
          .hasMessageContaining("silent for 100 ms before its greeting");
    }
  }

  @Test
  void anotherProtocolIsQuotedEvenIfItNeverEnds() throws IOException {
    try (ServerSocket web = listener()) {
      FutureTask<Void> talking =
          inBackground(
              () -> {
                try (Socket client = web.accept()) {
                  while (true) {
                    client.getOutputStream().write(Data.utf8("HTTP/1.1 400 Bad Request\r\n"));
                    Thread.sleep(5);
                  }
                }
              });
      assertThatThrownBy(() -> Logins.use(login(web.getLocalPort(), "500ms")))
          .hasMessageEndingWith("but said \"HTTP/1.1 400 Bad Request\"");
      assertThatThrownBy(talking::get).hasCauseInstanceOf(IOException.class);
    }
  }

  @Test
  void anInterruptEndsALogin() throws Exception {
    Thread caller = Thread.currentThread();
    try (ServerSocket silent = listener()) {
      FutureTask<byte[]> heard =
          inBackground(
              () -> {
                try (Socket client = silent.accept()) {
                  caller.interrupt();
                  return client.getInputStream().readAllBytes();
                }
              });
      assertThatThrownBy(() -> Logins.use(login(silent.getLocalPort(), "1h")))
          .isInstanceOf(InterruptedIOException.class);
      assertThat(Thread.interrupted()).isTrue();
      heard.get();
    }
  }

  @Test
  void aServerWithoutTheSubsystemIsNamedAsSuch() throws IOException {
    try (SftpOnMina own = SftpOnMina.start(mina -> mina.setSubsystemFactories(List.of()))) {
      assertThatThrownBy(() -> Logins.to(own).open(received))
          .isInstanceOf(FileSystemException.class)
          .hasMessageContaining("does not start the subsystem sftp");
      assertThat(received.closedBy.join().isDaemon()).isTrue();
    }
  }

  @Test
  void aWriteThatMakesNoProgressEndsTheConnection() throws IOException {
    try (DelayRelay relay = new DelayRelay(server.port(), Duration.ZERO);
        SshChannel channel = silenced(relay, "2s")) {
      assertThatThrownBy(() -> flood(channel)).hasMessageContaining("took no data for 2000 ms");
      assertThat(channel.isOpen()).isFalse();
      received.closedBy.join();
    }
  }

  @Test
  void aBlockedWriterKeepsItsInterruptAndIsWokenByClose() throws Exception {
    try (DelayRelay relay = new DelayRelay(server.port(), Duration.ZERO);
        SshChannel channel = silenced(relay, "1h")) {
      FutureTask<Boolean> writing =
          new FutureTask<>(
              () -> {
                Thread.currentThread().interrupt();
                assertThatThrownBy(() -> flood(channel)).hasMessage("the connection is closed");
                return Thread.interrupted();
              });
      Thread writer = new Thread(writing);
      writer.start();
      while (writer.isAlive() && writer.getState() != Thread.State.TIMED_WAITING) {
        Thread.sleep(1);
      }
      channel.close();
      assertThat(writing.get()).isTrue();
      assertThat(received.closedBy.join()).isNotSameAs(Thread.currentThread());
    }
  }

  @Test
  void aLostConnectionClosesBothStreams() throws IOException {
    try (DelayRelay relay = new DelayRelay(server.port(), Duration.ZERO);
        SshChannel channel = login(server.uri(relay).getPort(), "1h").open(received)) {
      relay.cut();
      received.closedBy.join();
      assertThat(channel.isOpen()).isFalse();
      assertThatThrownBy(() -> channel.out().write(Logins.INIT)).isInstanceOf(IOException.class);
    }
  }
}
