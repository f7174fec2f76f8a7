package dev.spillway.it.sftp;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.util.Throwables.getStackTrace;

import com.google.common.jimfs.Jimfs;
import dev.spillway.Spillway;
import dev.spillway.it.fixture.OpenSshServer;
import dev.spillway.it.fixture.SftpOnMina;
import dev.spillway.it.fixture.SftpServer;
import dev.spillway.remote.internal.ssh.SshLogin;
import java.io.IOException;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.auth.keyboard.UserAuthKeyboardInteractiveFactory;
import org.apache.sshd.server.auth.password.PasswordChangeRequiredException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoginTest {
  private static final String SECRET = "sésame-0451";

  private final SftpServer server = SftpServer.shared();
  private final List<String> passwords = new CopyOnWriteArrayList<>();

  @TempDir Path home;

  LoginTest() throws IOException {}

  private Path usual(String name) throws IOException {
    return Files.createDirectories(home.resolve(".ssh")).resolve(name);
  }

  private SftpServer accepting(Path key) throws IOException {
    String line = Logins.publicKey(key);
    if (SftpServer.isOpenSshChosen() || line.startsWith("ssh-ed25519")) {
      OpenSshServer openSsh = Logins.openSsh();
      Files.writeString(openSsh.authorizedKeys(), line + "\n", APPEND);
      return openSsh;
    }
    return SftpOnMina.start(
        mina ->
            mina.setPublickeyAuthenticator(
                (user, shown, session) -> PublicKeyEntry.toString(shown).equals(line)));
  }

  /** Only MINA can take a password that no account of the machine has. */
  private SftpOnMina withPassword(Consumer<SshServer> setUp) throws IOException {
    return SftpOnMina.start(
        mina -> {
          mina.setPasswordAuthenticator(
              (user, password, session) -> passwords.add(password) && password.equals(SECRET));
          setUp.accept(mina);
        });
  }

  private SshLogin byPassword(SftpServer to, String password) {
    return Logins.from(home, to, "knownHosts", to.knownHosts(), "password", password);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-t ed25519",
        "-t ed25519 -N open-0451",
        "-t ecdsa -b 384 -N open-0451",
        "-t ecdsa -b 521 -m PEM",
        "-t ecdsa -m PKCS8 -N open-0451",
        "-t rsa -b 1024",
        "-t rsa -b 1024 -m PEM -N open-0451",
        "-t rsa -b 1024 -m PKCS8"
      })
  void theKeysOfSshKeygenLogIn(String options) throws Exception {
    Path key = Logins.newKey(home.resolve("key"), options);
    try (SftpServer own = accepting(key)) {
      Files.delete(Logins.publicFile(key));
      Logins.use(Logins.to(own, "identity", key, "passphrase", "open-0451".toCharArray()));
    }
  }

  @Test
  void aKeyIsReadOnceFromAnyFileSystemAsAnEditorLeftIt() throws IOException {
    String edited = "\n" + Files.readString(server.identity()).indent(2).replace("\n", " \r\n");
    try (FileSystem other = Jimfs.newFileSystem()) {
      Path key = Files.writeString(other.getPath("key"), edited.stripTrailing(), UTF_16);
      SshLogin login = Logins.to(server, "identity", key);
      Logins.use(login);
      Files.delete(key);
      Logins.use(login);
    }
  }

  @Test
  void theUsualFilesAreFoundAndATildeIsTheHome() throws IOException {
    Files.writeString(usual("id_ed25519"), "broken");
    SftpServer.write(SftpServer.newKey(), usual("id_ecdsa"));
    Files.copy(server.identity(), usual("id_rsa"));
    Files.copy(server.knownHosts(), usual("known_hosts"));
    Logins.use(Logins.from(home, server));
    Logins.use(Logins.from(home, server, "identity", "~/.ssh/id_rsa"));
  }

  @Test
  void aRefusalSaysWhatWasTriedSkippedAndOfferedAndANewKeyIsPickedUp() throws Exception {
    Path locked = Logins.newKey(usual("id_ed25519"), "-t ed25519 -N locked");
    Path wrong = SftpServer.write(SftpServer.newKey(), usual("id_ecdsa"));
    SshLogin login = Logins.from(home, server, "knownHosts", server.knownHosts());
    assertThatThrownBy(() -> Logins.use(login))
        .isInstanceOf(AccessDeniedException.class)
        .hasMessageContainingAll(
            "login of " + server.user(),
            "tried the key " + wrong + ";",
            locked + " is encrypted; set passphrase")
        .hasMessageMatching(".*the server offers \"[^\"]*publickey.*");
    SftpServer.write(SftpServer.userKey(), wrong);
    Logins.use(login);
  }

  @Test
  void aNamedKeyThatIsOfNoUseIsAnErrorThatQuotesNothing() throws Exception {
    Path locked = Logins.newKey(home.resolve("locked"), "-t ecdsa -N locked");
    String whole = Files.readString(server.identity());
    Map.of(
            locked,
            "does not open with the passphrase",
            Logins.publicFile(locked),
            "is a public key",
            home.resolve("absent"),
            "does not exist",
            home,
            "cannot be read",
            Files.createFile(home.resolve("empty")),
            "cannot be read",
            Files.writeString(home.resolve("cut"), whole.substring(0, whole.length() / 2)),
            "cannot be read")
        .forEach(
            (key, why) ->
                assertThatThrownBy(
                        () -> Logins.use(Logins.to(server, "identity", key, "passphrase", SECRET)))
                    .isExactlyInstanceOf(FileSystemException.class)
                    .hasMessageStartingWith("the key " + key + " " + why)
                    .hasMessageNotContaining(SECRET));
  }

  @Test
  void aSecretInTheWrongPlaceIsRefusedWithoutBeingShown() throws IOException {
    for (String authority : List.of("ann:" + SECRET + "@127.0.0.1", "ann:" + SECRET)) {
      assertThatThrownBy(() -> Logins.to(authority, Map.of()))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageNotContaining(SECRET);
    }
    String key = Files.readString(server.identity());
    assertThatThrownBy(() -> Logins.to(server, "identity", key))
        .hasMessage("sftp: identity takes the path of a file, not what the file holds");
  }

  @Test
  void aFileSystemNamesThePathAndShowsNoSecret() throws IOException {
    try (SftpOnMina own = withPassword(mina -> {})) {
      Path wrong = SftpServer.write(SftpServer.newKey(), home.resolve("wrong"));
      try (FileSystem sftp = own.open("identity", wrong, "password", "guess-0451")) {
        for (int i = 0; i < 2; i++) {
          assertThatThrownBy(() -> Files.size(sftp.getPath("/f")))
              .isInstanceOf(AccessDeniedException.class)
              .hasMessageContainingAll(own.uri() + "f", wrong + ", the password")
              .satisfies(failure -> assertThat(getStackTrace(failure)).doesNotContain("guess"));
        }
      }
      assertThat(passwords).hasSize(1);
      URI uri = URI.create("sftp://ann:guess-0451@127.0.0.1:" + own.port() + "/");
      assertThatThrownBy(() -> Spillway.newFileSystem(uri, own.settings()))
          .isInstanceOf(IllegalArgumentException.class)
          .satisfies(failure -> assertThat(getStackTrace(failure)).doesNotContain("guess"));
    }
  }

  @Test
  void theUserIsTheUrisOrTheSettingsOrTheSystems() {
    assertThat(Logins.to("ann@corp@Host", Map.of("user", "bob")).account())
        .isEqualTo("ann@corp@host:22");
    assertThat(Logins.to("[::1]:2222", Map.of("user", "bob")).account())
        .isEqualTo("bob@[::1]:2222");
    assertThat(Logins.to("host", Map.of()).account())
        .isEqualTo(System.getProperty("user.name") + "@host:22");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPasswordLogsInAndAWrongOneIsSentOnce(boolean onlyInteractive) throws IOException {
    try (SftpOnMina own =
        withPassword(
            mina -> {
              if (onlyInteractive) {
                mina.setUserAuthFactories(List.of(UserAuthKeyboardInteractiveFactory.INSTANCE));
                CoreModuleProperties.KB_SERVER_INTERACTIVE_PROMPT.set(mina, "Kennwort: ");
              }
            })) {
      Logins.use(byPassword(own, SECRET));
      SshLogin wrong = byPassword(own, "guess-0451");
      for (int i = 0; i < 3; i++) {
        assertThatThrownBy(() -> Logins.use(wrong))
            .isInstanceOf(AccessDeniedException.class)
            .hasMessageContainingAll("tried the password;", "offers", "keyboard-interactive")
            .hasMessageNotContaining("guess")
            .hasNoCause();
      }
      assertThat(passwords).containsExactly(SECRET, "guess-0451");
    }
  }

  @Test
  void theUsualKeysDoNotUseUpTheAttemptsOfAPassword() throws IOException {
    for (String name : List.of("id_ed25519", "id_ecdsa", "id_rsa")) {
      SftpServer.write(SftpServer.newKey(), usual(name));
    }
    try (SftpOnMina own =
        withPassword(mina -> CoreModuleProperties.MAX_AUTH_REQUESTS.set(mina, 2))) {
      Logins.use(byPassword(own, SECRET));
      assertThatThrownBy(() -> Logins.use(Logins.from(home, own, "knownHosts", own.knownHosts())))
          .isInstanceOf(AccessDeniedException.class)
          .hasMessageContainingAll("Too many authentication failures", "set identity or password");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"publickey,password", "password,publickey"})
  void aServerMayWantAKeyAndAPassword(String methods) throws IOException {
    Files.copy(server.identity(), usual("id_ecdsa"));
    try (SftpOnMina own =
        withPassword(mina -> CoreModuleProperties.AUTH_METHODS.set(mina, methods))) {
      Logins.use(Logins.to(own, "password", SECRET));
      Logins.use(byPassword(own, SECRET));
      assertThatThrownBy(() -> Logins.use(Logins.to(own)))
          .isInstanceOf(AccessDeniedException.class)
          .hasMessageContaining("no password is set");
    }
  }

  @Test
  void aPasswordFollowsANamedKeyThatIsRefused() throws IOException {
    Path wrong = SftpServer.write(SftpServer.newKey(), home.resolve("wrong"));
    try (SftpOnMina own = withPassword(mina -> {})) {
      Logins.use(Logins.to(own, "identity", wrong, "password", SECRET));
    }
  }

  @Test
  void aSecondQuestionIsReportedAndNotAnswered() throws IOException {
    try (SftpOnMina own =
        withPassword(
            mina ->
                mina.setPasswordAuthenticator(
                    (user, password, session) -> {
                      passwords.add(password);
                      throw new PasswordChangeRequiredException("expired", "Change it", "en");
                    }))) {
      assertThatThrownBy(() -> Logins.use(byPassword(own, SECRET)))
          .isInstanceOf(AccessDeniedException.class)
          .hasMessageContaining("the server also asks \"New Password:\"");
      assertThat(passwords).containsExactly(SECRET);
    }
  }

  @Test
  void aConnectionThatBreaksDuringTheLoginIsNoRefusal() throws IOException {
    try (SftpOnMina own =
        SftpOnMina.start(
            mina ->
                mina.setPublickeyAuthenticator(
                    (user, key, session) -> {
                      session.getIoSession().close(true);
                      return false;
                    }))) {
      assertThatThrownBy(() -> Logins.use(Logins.to(own)))
          .isExactlyInstanceOf(IOException.class)
          .hasMessage("the connection was lost during the login");
    }
  }
}
