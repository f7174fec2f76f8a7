package dev.spillway.remote.internal.ssh;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.thread.Threads;
import dev.spillway.internal.network.NetworkPool;
import dev.spillway.remote.internal.socket.HostPort;
import dev.spillway.settings.Settings;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/** One user at one server, and the means to open connections to it. Safe for many threads. */
public final class SshLogin {
  static final int USUAL_PORT = 22;

  /** Servers lock an account after a few wrong passwords, and each operation would send one. */
  private static final Duration PASSWORD_PAUSE = Duration.ofMinutes(1);

  private final HostPort server;
  private final String user;
  private final @Nullable String password;
  private final Identities identities;
  private final Path knownHosts;
  private final Duration timeout;

  private volatile @Nullable Refusal refusal;

  private record Refusal(String reason, long nanoTime) {}

  /** Takes an unescaped {@code [user@]host[:port]}. Touches neither the network nor a file. */
  public SshLogin(String authority, Settings settings) {
    String named = authority.substring(0, Math.max(0, authority.lastIndexOf('@')));
    HostPort parsed = HostPort.parse(authority);
    if (parsed == null || parsed.port() == 0) {
      // What looks like a bad port may be the start of a password, so the text is not shown.
      throw new IllegalArgumentException("sftp: write the server as sftp://user@host:port/path");
    }
    if (named.contains(":")) {
      throw new IllegalArgumentException(
          "sftp://" + parsed.host() + ": a URI takes no password; use the setting \"password\"");
    }
    String fallback = requireNonNullElse(settings.text("user"), System.getProperty("user.name"));
    this.server = new HostPort(parsed.host(), parsed.portOr(USUAL_PORT));
    this.user = named.isEmpty() ? fallback : named;
    this.password = settings.text("password");
    this.identities =
        new Identities(inHome(".ssh"), file(settings, "identity"), settings.text("passphrase"));
    this.knownHosts = requireNonNullElse(file(settings, "knownHosts"), inHome(".ssh/known_hosts"));
    this.timeout = NetworkPool.timeout(settings, NetworkPool.DEFAULT_TIMEOUT);
  }

  private static @Nullable Path file(Settings settings, String key) {
    // Every later message names the file, so a key that is pasted here must stop here.
    if (settings.value(key) instanceof CharSequence text
        && text.toString().strip().matches("(?s).*(\\R|PRIVATE KEY|PuTTY-User-Key).*")) {
      throw new IllegalArgumentException(
          "sftp: " + key + " takes the path of a file, not what the file holds");
    }
    if (settings.value(key) instanceof byte[] || settings.value(key) instanceof char[]) {
      throw settings.invalid(key, "the path of a file");
    }
    return settings.value(
        key,
        Path.class,
        "the path of a file",
        text ->
            text.isEmpty()
                ? null
                : text.startsWith("~/") ? inHome(text.substring(2)) : Path.of(text));
  }

  private static Path inHome(String name) {
    return Path.of(System.getProperty("user.home"), name);
  }

  /** Returns {@code user@host:port}, which tells this login's files from any other's. */
  public String account() {
    String host = server.host();
    return user + "@" + (host.contains(":") ? "[" + host + "]" : host) + ":" + server.port();
  }

  /** Returns how long the server may stay silent. */
  public Duration timeout() {
    return timeout;
  }

  /**
   * Connects, verifies the host, logs in, and starts the subsystem {@code sftp}.
   *
   * @param received is given what the server sends, by one thread, which closes it when the
   *     connection ends. If this method fails before the login, it is never used.
   * @throws AccessDeniedException if the login is refused
   * @throws FileSystemException for what else a second attempt would not mend, such as an unknown
   *     host key. It names no file.
   */
  public SshChannel open(OutputStream received) throws IOException {
    Refusal last = refusal;
    if (last != null && System.nanoTime() - last.nanoTime() < PASSWORD_PAUSE.toNanos()) {
      throw new AccessDeniedException(
          null, null, last.reason() + "; a refused password is not sent again for a minute");
    }
    Credentials credentials = new Credentials(user, identities.load(), password);
    Handshake handshake =
        new Handshake(server, KnownHosts.read(knownHosts, server), credentials, timeout, received);
    // The library swallows interrupts, so it gets a thread of its own and this one waits.
    FutureTask<SshChannel> task = new FutureTask<>(handshake::perform);
    Threads.daemons("ssh-login").newThread(task).start();
    try {
      return Threads.await(task, "sftp://" + account());
    } catch (IOException | RuntimeException e) {
      handshake.abandon();
      if (e instanceof AccessDeniedException denied) {
        identities.forget();
        if (credentials.sentPassword()) {
          refusal = new Refusal(denied.getReason(), System.nanoTime());
        }
      }
      throw e;
    }
  }
}
