package dev.spillway.remote.internal.ssh;

import com.jcraft.jsch.JSch;
import com.jcraft.jsch.JSchAlgoNegoFailException;
import com.jcraft.jsch.JSchException;
import com.jcraft.jsch.JSchHostKeyException;
import com.jcraft.jsch.JSchSessionDisconnectException;
import com.jcraft.jsch.Session;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.remote.internal.socket.HostPort;
import java.io.IOException;
import java.io.OutputStream;
import java.net.SocketTimeoutException;
import java.nio.file.FileSystemException;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One attempt to get from an address to a running subsystem, and the words for how it failed. */
final class Handshake {
  /** What the library offers by default, less all that needs another library or a newer JDK. */
  private static final String KEY_EXCHANGES =
      "curve25519-sha256,curve25519-sha256@libssh.org,"
          + "ecdh-sha2-nistp256,ecdh-sha2-nistp384,ecdh-sha2-nistp521,"
          + "diffie-hellman-group-exchange-sha256,diffie-hellman-group16-sha512,"
          + "diffie-hellman-group18-sha512,diffie-hellman-group14-sha256";

  private static final String CIPHERS =
      "aes128-gcm@openssh.com,aes256-gcm@openssh.com,aes128-ctr,aes192-ctr,aes256-ctr";

  private static final int TOO_MANY_CONNECTIONS = 12;
  private static final Pattern METHODS = Pattern.compile("Auth \\w+ for methods '(.*)'");

  private final HostPort server;
  private final HostCheck hostCheck;
  private final Credentials credentials;
  private final int timeoutMillis;
  private final LibraryLog log = new LibraryLog();
  private final Wire wire = new Wire();
  private final SshChannel channel;

  Handshake(
      HostPort server,
      KnownHosts knownHosts,
      Credentials credentials,
      Duration timeout,
      OutputStream received) {
    this.server = server;
    this.hostCheck = new HostCheck(knownHosts);
    this.credentials = credentials;
    this.timeoutMillis = (int) timeout.toMillis();
    this.channel = new SshChannel(wire, received, timeout);
  }

  SshChannel perform() throws IOException {
    Greeting greeting = wire.connect(server, timeoutMillis);
    Session session;
    try {
      session = session();
      session.connect(timeoutMillis);
    } catch (JSchException e) {
      throw greeting.isComplete() ? explained(e) : notGreeted(greeting.firstLine(), e);
    } catch (Credentials.Unanswerable e) {
      throw credentials.refused("the server also asks " + quoted(Failures.describe(e)));
    } catch (RuntimeException e) {
      throw new IOException("the server broke the SSH protocol", e);
    }
    try {
      channel.start(session, timeoutMillis);
    } catch (JSchException e) {
      throw noSubsystem(e);
    }
    if (!channel.isOpen()) {
      throw new IOException("the login succeeded, but the server ended the subsystem sftp at once");
    }
    return channel;
  }

  /** Ends the attempt, from any thread. */
  void abandon() {
    channel.close();
  }

  private Session session() throws JSchException {
    JSch library = log.library();
    Session session = library.getSession(credentials.user(), server.host(), server.port());
    session.setSocketFactory(wire);
    session.setThreadFactory(channel::receiver);
    session.setConfig("kex", KEY_EXCHANGES);
    session.setConfig("cipher.c2s", CIPHERS);
    session.setConfig("cipher.s2c", CIPHERS);
    // Each of these would have the library try algorithms out, at every connection.
    for (String probe : List.of("CheckCiphers", "CheckMacs", "CheckKexes", "CheckSignatures")) {
      session.setConfig(probe, "");
    }
    hostCheck.guard(session);
    credentials.offer(library, session);
    return session;
  }

  private IOException notGreeted(String said, JSchException failure) {
    if (!said.isEmpty()) {
      return new IOException("the server did not greet as SSH 2 does, but said " + quoted(said));
    }
    return failure.getCause() instanceof SocketTimeoutException
        ? timedOut("before its greeting; check that the port is one of SSH", failure)
        : new IOException("the server closed the connection before its SSH greeting", failure);
  }

  private IOException explained(JSchException failure) {
    String message = Failures.describe(failure);
    Throwable breakage = failure.getCause() instanceof IOException cause ? cause : log.breakage();
    Matcher methods = METHODS.matcher(message);
    if (failure instanceof JSchHostKeyException) {
      return lasting(hostCheck.refusal(printable(message)));
    } else if (failure instanceof JSchAlgoNegoFailException mismatch) {
      return lasting(noCommonAlgorithm(mismatch));
    } else if (failure instanceof JSchSessionDisconnectException goodbye) {
      String words = "the server hung up with " + quoted(goodbye.getDescription());
      return credentials.triedAny() && goodbye.getReasonCode() != TOO_MANY_CONNECTIONS
          ? credentials.refused(words)
          : new IOException(words);
    } else if (breakage instanceof SocketTimeoutException) {
      return timedOut("during the login", breakage);
    } else if (breakage != null) {
      // Some servers answer a wrong password so, and it must not be sent again and again.
      return credentials.sentPassword()
          ? credentials.refused("the server hung up")
          : new IOException("the connection was lost during the login", breakage);
    } else if (methods.matches()) {
      return credentials.refused("the server offers " + quoted(methods.group(1)));
    }
    return new IOException("the SSH handshake failed: " + printable(message), failure);
  }

  private static String noCommonAlgorithm(JSchAlgoNegoFailException mismatch) {
    String kind =
        switch (mismatch.getAlgorithmName().replaceFirst("\\..*", "")) {
          case "kex" -> "key exchange";
          case "server_host_key" -> "host key algorithm";
          case "cipher" -> "cipher";
          case "mac" -> "MAC";
          default -> mismatch.getAlgorithmName();
        };
    String signals = ",?(ext-info-|kex-strict-)[^,]*";
    return "no %s in common: the server offers %s, and this client takes %s; enable one of those on the server"
        .formatted(
            kind,
            printable(mismatch.getServerProposal().replaceAll(signals, "")),
            mismatch.getJSchProposal().replaceAll(signals, ""));
  }

  private IOException noSubsystem(JSchException failure) {
    // The library tells a refusal from the rest by its words alone.
    return Failures.describe(failure).equals("failed to send channel request")
        ? lasting("the login succeeded, but the server does not start the subsystem sftp")
        : new IOException(
            "the login succeeded, but the server opened no channel: " + failure.getMessage(),
            failure);
  }

  private IOException timedOut(String when, Throwable cause) {
    return new IOException(
        "timed out: the server was silent for " + timeoutMillis + " ms " + when, cause);
  }

  private String quoted(String serverText) {
    return '"' + printable(credentials.withoutPassword(serverText).strip()) + '"';
  }

  static String printable(String serverText) {
    return serverText.replaceAll("\\p{C}", "?");
  }

  /** Returns a failure that a second attempt would not mend. */
  static FileSystemException lasting(String reason) {
    return new FileSystemException(null, null, reason);
  }
}
