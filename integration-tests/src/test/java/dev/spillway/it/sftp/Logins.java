package dev.spillway.it.sftp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.OpenSshServer;
import dev.spillway.it.fixture.SftpServer;
import dev.spillway.remote.internal.ssh.SshChannel;
import dev.spillway.remote.internal.ssh.SshLogin;
import dev.spillway.settings.Settings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Logs in without a file system, which could be open only once for each server. */
final class Logins {
  /** The request with which SFTP starts. */
  static final byte[] INIT = {0, 0, 0, 5, 1, 0, 0, 0, 3};

  private static final int VERSION = 2;

  private Logins() {}

  /** Keeps what a server sends. Its monitor guards it. */
  static final class Received extends OutputStream {
    final CompletableFuture<Integer> firstType = new CompletableFuture<>();
    final CompletableFuture<Thread> closedBy = new CompletableFuture<>();
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    @Override
    public synchronized void write(int value) {
      if (bytes.size() == 4) {
        firstType.complete(value);
      }
      bytes.write(value);
    }

    @Override
    public void close() {
      firstType.completeExceptionally(new IOException("closed"));
      closedBy.complete(Thread.currentThread());
    }
  }

  /** Returns the server's usual login, with more settings as names and values. */
  static SshLogin to(SftpServer server, Object... settings) {
    return to(server.uri().getAuthority(), Data.with(server.settings(), settings));
  }

  static SshLogin to(String authority, Map<String, ?> values) {
    Settings settings = Settings.of("sftp", values);
    SshLogin login = new SshLogin(authority, settings);
    settings.rejectUnknown();
    return login;
  }

  /** Returns a login that is made while {@code home} is the user's home directory. */
  static SshLogin from(Path home, SftpServer server, Object... settings) {
    String real = System.setProperty("user.home", home.toString());
    try {
      return to(server.uri().getAuthority(), Data.with(Map.of(), settings));
    } finally {
      System.setProperty("user.home", real);
    }
  }

  /** Connects, and checks that SFTP answers. */
  static void use(SshLogin login) throws IOException {
    Received received = new Received();
    try (SshChannel channel = login.open(received)) {
      greet(channel, received);
    }
  }

  static void greet(SshChannel channel, Received received) throws IOException {
    channel.out().write(INIT);
    channel.out().flush();
    assertThat(received.firstType.join()).isEqualTo(VERSION);
  }

  /** Runs {@code ssh-keygen}, or skips the test where there is none. */
  static String keygen(Object... words) throws Exception {
    assumeTrue(Programs.isInstalled("ssh-keygen"));
    return Programs.run("ssh-keygen", List.of(words)).succeeded().out;
  }

  /** Makes a key with {@code ssh-keygen}. It has no passphrase unless the options give one. */
  static Path newKey(Path file, String options) throws Exception {
    Files.createDirectories(file.getParent());
    keygen("-q", "-a", "1", "-N", "", "-C", "", "-f", file, List.of(options.split(" ")));
    return file;
  }

  static Path publicFile(Path key) {
    return key.resolveSibling(key.getFileName() + ".pub");
  }

  /** Returns the type and the Base64 of a key that {@code ssh-keygen} made. */
  static String publicKey(Path key) throws IOException {
    return Files.readString(publicFile(key)).strip();
  }

  /** Starts OpenSSH for what MINA lacks, such as Ed25519, or skips the test where there is none. */
  static OpenSshServer openSsh(String... configuration) throws IOException {
    assumeTrue(OpenSshServer.isInstalled());
    return OpenSshServer.start(configuration);
  }
}
