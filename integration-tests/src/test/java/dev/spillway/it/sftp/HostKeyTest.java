package dev.spillway.it.sftp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spillway.it.fixture.SftpOnMina;
import dev.spillway.it.fixture.SftpServer;
import dev.spillway.remote.internal.ssh.SshLogin;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.kex.BuiltinDHFactories;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.common.signature.BuiltinSignatures;
import org.apache.sshd.server.ServerBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HostKeyTest {
  private static final String KEY = text(SftpServer.hostKey());
  private static final String OTHER = text(SftpServer.newKey());
  private static final String FINGERPRINT =
      KeyUtils.getFingerPrint(SftpServer.hostKey().getPublic());

  private final SftpServer server = SftpServer.shared();

  @TempDir Path folder;

  HostKeyTest() throws IOException {}

  private static String text(KeyPair key) {
    return PublicKeyEntry.toString(key.getPublic());
  }

  private static KeyPair rsa() throws Exception {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
    generator.initialize(1024);
    return generator.generateKeyPair();
  }

  private Path file() {
    return folder.resolve("known_hosts");
  }

  /** Returns a login with a list in which words in angle brackets are filled in. */
  private SshLogin knowing(SftpServer to, String lines) throws IOException {
    Files.writeString(
        file(),
        lines
            .replace("<host>", "[127.0.0.1]:<port>")
            .replace("<port>", "" + to.port())
            .replace("<key>", KEY)
            .replace("<other>", OTHER));
    return Logins.to(to, "knownHosts", file());
  }

  private static String refusal(SshLogin login) {
    Throwable failure = catchThrowable(() -> Logins.use(login));
    assertThat(failure).isExactlyInstanceOf(FileSystemException.class);
    return failure.getMessage();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\uFEFF<host> <key>\r\n",
        "# note\n\n \tfirst,<host>,last\t<key>  a comment",
        "junk\n<host> ssh-rsa !!\n<host> ssh-rsa AAAA\n<host> <key>",
        "|1|| <key>\n@new <host> <other>\n<host> <key>",
        "<host> <other>\n<host> <key>",
        "[127.*.?]:*,!elsewhere <key>",
        "127.0.0.1 <key>",
        "@revoked * <other>\n@cert-authority * <other>\n<host> <key>"
      })
  void aListedKeyIsAccepted(String lines) throws IOException {
    Logins.use(knowing(server, lines));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "#<host> <key>",
        "[127.0.0.1]:1 <key>\n<host>0 <key>\n[127.0.0.11]:<port> <key>\n127.0.0.? <other>",
        "*,!<host> <key>",
        "@cert-authority <host> <key>",
        "@new <host> <key>"
      })
  void aKeyThatIsNotListedIsRefused(String lines) throws IOException {
    assertThat(refusal(knowing(server, lines))).contains("is unknown", FINGERPRINT);
  }

  @Test
  void theRemedyForAnUnknownKeyWorksAndNothingIsWritten() throws Exception {
    SshLogin login = Logins.to(server, "knownHosts", file());
    String message = refusal(login);
    assertThat(file()).doesNotExist();
    Files.writeString(file(), message.split(" \\(a new file\\): ", -1)[1]);
    Logins.use(login);
    assertThat(message).contains(Logins.keygen("-l", "-f", file()).split(" ", -1)[1] + ".");
  }

  @Test
  void theRemedyForAChangedKeyWorksOnHashedNames() throws Exception {
    SshLogin login = knowing(server, "127.0.0.1 <key>\n<host> <other>\n");
    Logins.keygen("-H", "-f", file());
    String name = "[127.0.0.1]:" + server.port();
    String message = refusal(login);
    assertThat(message)
        .contains(
            "has changed",
            FINGERPRINT,
            file() + ":2.",
            "ssh-keygen -R '" + name + "' -f '" + file() + "'")
        .endsWith(": " + name + " " + KEY);
    Logins.keygen("-R", name, "-f", file());
    Logins.use(login);
  }

  @Test
  void aRevokedKeyIsRefusedThoughItIsListed() throws IOException {
    assertThat(refusal(knowing(server, "<host> <key>\n@revoked * <key>")))
        .contains(FINGERPRINT, "is revoked by " + file() + ":2");
  }

  @Test
  void aHostThatIsRefusedIsSentNoSecret() throws IOException {
    List<Object> seen = new CopyOnWriteArrayList<>();
    try (SftpOnMina own =
        SftpOnMina.start(
            mina -> {
              mina.setPasswordAuthenticator((user, password, session) -> seen.add(password));
              mina.setPublickeyAuthenticator((user, key, session) -> seen.add(key));
            })) {
      knowing(own, "<host> <other>");
      refusal(Logins.to(own, "knownHosts", file(), "password", "secret"));
      assertThat(seen).isEmpty();
    }
  }

  @Test
  void theTypeThatIsKnownIsNegotiated() throws Exception {
    KeyPair rsa = rsa();
    try (SftpOnMina own =
        SftpOnMina.start(
            mina -> mina.setKeyPairProvider(KeyPairProvider.wrap(SftpServer.hostKey(), rsa)))) {
      Logins.use(knowing(own, "127.0.0.1 <other>\n<host> " + text(rsa)));
      Logins.use(knowing(own, "<host> <key>"));
    }
    assertThat(refusal(knowing(server, "<host> " + text(rsa))))
        .contains("not the ssh-rsa key at " + file() + ":1");
  }

  @Test
  void anEd25519KeyAndItsCertificateAreVerified() throws Exception {
    Path key = Logins.newKey(folder.resolve("host"), "-t ed25519");
    Path signer = Logins.newKey(folder.resolve("authority"), "-t ed25519");
    String authority = "@cert-authority <host> " + Logins.publicKey(signer) + "\n";
    List<Object> signing = List.of("-s", signer, "-h", "-I", "test", "-n");
    Logins.keygen(signing, "127.0.0.1", Logins.publicFile(key));
    try (SftpServer own =
        Logins.openSsh("HostKey " + key, "HostCertificate " + key + "-cert.pub")) {
      Logins.use(knowing(own, "<host> " + Logins.publicKey(key)));
      Logins.use(knowing(own, authority));
      for (Path revoked : List.of(key, signer)) {
        assertThat(refusal(knowing(own, authority + "@revoked * " + Logins.publicKey(revoked))))
            .contains("revoked");
      }
      assertThat(refusal(knowing(own, "@cert-authority * <other>")))
          .contains("no valid certificate from the authority at " + file() + ":1");
    }
    Logins.keygen(signing, "elsewhere", Logins.publicFile(key));
    try (SftpServer own =
        Logins.openSsh("HostKey " + key, "HostCertificate " + key + "-cert.pub")) {
      assertThat(refusal(knowing(own, authority))).contains("no valid certificate");
    }
  }

  @Test
  @SuppressWarnings("deprecation")
  void aServerWithOnlyOldAlgorithmsHasThemNamed() throws Exception {
    KeyPair rsa = rsa();
    try (SftpOnMina own =
        SftpOnMina.start(
            mina -> {
              mina.setKeyPairProvider(KeyPairProvider.wrap(rsa));
              mina.setSignatureFactories(List.of(BuiltinSignatures.rsa));
            })) {
      assertThat(refusal(Logins.to(own)))
          .contains("no host key algorithm in common: the server offers ssh-rsa,", "rsa-sha2-256");
    }
    try (SftpOnMina own =
        SftpOnMina.start(
            mina ->
                mina.setKeyExchangeFactories(
                    List.of(ServerBuilder.DH2KEX.apply(BuiltinDHFactories.dhg14))))) {
      assertThat(refusal(Logins.to(own)))
          .contains(
              "no key exchange in common: the server offers diffie-hellman-group14-sha1, and");
    }
  }
}
