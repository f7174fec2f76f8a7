package dev.spillway.it.sftp;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.it.fixture.ProFtpdServer;
import dev.spillway.it.fixture.SftpServer;
import dev.spillway.job.SyncOptions;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** ProFTPD's server: it follows links where it should not, and by default denies appends. */
class ProFtpdTest {
  private static ProFtpdServer server;

  private FileSystem files;
  private Path disk;
  private Path remote;

  @BeforeAll
  static void start() throws Exception {
    assumeTrue(ProFtpdServer.canRun());
    server = ProFtpdServer.start();
  }

  @AfterAll
  static void stop() throws IOException {
    if (server != null) {
      server.close();
    }
  }

  @BeforeEach
  void open() throws IOException {
    disk = withLinks(server.home().resolve(Data.uniqueName()));
    files = server.open();
    remote = SftpServer.path(files, disk);
  }

  private static Path withLinks(Path root) throws IOException {
    Data.tree(root, "kept/file", "other");
    Files.createSymbolicLink(root.resolve("toDirectory"), Path.of("kept"));
    Files.createSymbolicLink(root.resolve("toFile"), Path.of("kept/file"));
    return root;
  }

  @AfterEach
  void whatTheLinksLedToIsKept() throws IOException {
    files.close();
    assertThat(disk.resolve("kept/file")).hasContent("kept/file");
  }

  @ParameterizedTest
  @ValueSource(strings = {"toDirectory", "toFile"})
  void aLinkIsDeletedAsALink(String name) throws IOException {
    assertThat(Files.isSymbolicLink(remote.resolve(name))).isTrue();
    Spillway.deleteTree(remote.resolve(name));
    assertThat(Data.names(disk)).doesNotContain(name);
  }

  @Test
  void whatIsBehindALinkIsNoLink() {
    assertThat(Files.isRegularFile(remote.resolve("toDirectory/file"), NOFOLLOW_LINKS)).isTrue();
  }

  @Test
  void aSyncDeletesLinksAsLinks(@TempDir Path source) throws IOException {
    Spillway.sync(Data.tree(source, "kept/file"), remote, SyncOptions.defaults().delete());
    assertThat(Data.walk(disk)).containsExactly("kept/", "kept/file");
  }

  @ParameterizedTest
  @ValueSource(strings = {"toDirectory", "toFile"})
  void aLinkIsNotMoved(String name) {
    assertThatThrownBy(() -> Files.move(remote.resolve(name), remote.resolve("moved")))
        .hasMessageContaining("cannot move or replace the symbolic link " + name);
    assertThat(disk.resolve(name)).isSymbolicLink();
  }

  @Test
  void aFileIsNotPutInTheirPlace() throws IOException {
    Path link = remote.resolve("toFile");
    assertThatThrownBy(() -> Files.move(remote.resolve("other"), link, ATOMIC_MOVE))
        .hasMessageContainingAll("link toFile", "delete the link");
    assertThatThrownBy(() -> Spillway.copyTree(disk.resolve("other"), link, REPLACE_EXISTING))
        .hasMessageContainingAll("/toFile: ", "delete the link");
    assertThat(Data.names(disk)).containsExactly("kept", "other", "toDirectory", "toFile");
  }

  @ParameterizedTest
  @ValueSource(strings = {"REALPATH", "READLINK", "LSTAT"})
  void aLinkIsFoundOutUnderAnotherNameAndWithOneRequestDenied(String request) throws Exception {
    try (ProFtpdServer limited =
            ProFtpdServer.start(
                "ServerIdent on Files", "<Limit " + request + ">", "DenyAll", "</Limit>");
        FileSystem there = limited.open()) {
      Spillway.deleteTree(SftpServer.path(there, disk.resolve("toDirectory")));
      Path link = SftpServer.path(there, disk.resolve("toFile"));
      assertThatThrownBy(() -> Spillway.copyTree(disk.resolve("other"), link, REPLACE_EXISTING))
          .isInstanceOf(AccessDeniedException.class)
          .hasMessageContaining("/toFile: ");
      assertThat(Data.names(disk)).containsExactly("kept", "other", "toFile");
    }
  }

  @Test
  void aRelativeLinkBehindALinkIsFollowedFromWhereItReallyIs() throws IOException {
    Path release = Files.createDirectories(disk.resolve("releases/1"));
    Files.createSymbolicLink(disk.resolve("current"), Path.of("releases/1"));
    Files.createSymbolicLink(release.resolve("shared"), Path.of("../../kept"));
    Files.createSymbolicLink(release.resolve("file"), Path.of("../../other"));
    assertThat(Data.names(remote.resolve("current/shared"))).containsExactly("file");
    assertThat(Files.readString(remote.resolve("current/file"))).isEqualTo("other");
    Files.writeString(remote.resolve("current/file"), "new");
    assertThat(disk.resolve("other")).hasContent("new");
  }

  @Test
  void aTargetThatGoesUpFromALinkIsNotTakenForAnotherFile() throws IOException {
    Data.tree(disk, "d/other", "d/sub/f");
    Files.createSymbolicLink(disk.resolve("deep"), Path.of("d/sub"));
    Files.createSymbolicLink(disk.resolve("up"), Path.of("deep/../other"));
    Files.createSymbolicLink(disk.resolve("back"), Path.of("deep/../sub"));
    Files.createSymbolicLink(disk.resolve("nowhere"), Path.of("absent/../other"));
    assertThatThrownBy(() -> Files.move(remote.resolve("back"), remote.resolve("moved")))
        .hasMessageContaining("delete the link");
    Files.writeString(remote.resolve("up"), "new");
    assertThatThrownBy(() -> Files.writeString(remote.resolve("nowhere"), "new"))
        .hasMessageContaining("leads nowhere");
    assertThat(disk.resolve("d/other")).hasContent("new");
    assertThat(disk.resolve("d/sub/f")).exists();
    assertThat(disk.resolve("other")).hasContent("other");
  }

  @Test
  void aLinkReplacesALink(@TempDir Path source) throws IOException {
    Path link = Files.createSymbolicLink(source.resolve("link"), Path.of("other"));
    Spillway.copyTree(link, remote.resolve("toFile"), REPLACE_EXISTING, NOFOLLOW_LINKS);
    assertThat(Files.readSymbolicLink(disk.resolve("toFile"))).hasToString("other");
    assertThat(Data.names(disk)).containsExactly("kept", "other", "toDirectory", "toFile");
  }

  @Test
  void aWriteGoesThroughALinkInTheHome() throws IOException {
    Files.createSymbolicLink(disk.resolve("kept/up"), Path.of("../other"));
    Path link = files.getPath("/~", disk.getFileName().toString(), "kept/up");
    assertThat(Files.readSymbolicLink(link)).isEqualTo(remote.resolve("other"));
    Files.writeString(link, "new");
    assertThat(disk.resolve("other")).hasContent("new");
  }

  @Test
  void anAccountThatIsConfinedToItsHomeKeepsWhatALinkLeadsTo() throws Exception {
    try (ProFtpdServer confining = ProFtpdServer.start("DefaultRoot ~");
        FileSystem confined = confining.open()) {
      Path home = withLinks(confining.home());
      Files.writeString(confined.getPath("/~/toFile"), "new");
      Spillway.deleteTree(confined.getPath("/~/toFile"));
      Spillway.deleteTree(confined.getPath("/toDirectory"));
      assertThat(Data.walk(home)).containsExactly("kept/", "kept/file", "other");
      assertThat(home.resolve("kept/file")).hasContent("new");
    }
  }

  @Test
  void aFileThatShowsOnlyAtCloseStillKeepsTheOldOnesRights() throws Exception {
    Path other = Files.setAttribute(disk.resolve("other"), "unix:gid", 1234);
    try (ProFtpdServer hiding = ProFtpdServer.start("HiddenStores on");
        FileSystem there = hiding.open()) {
      Path file = Files.writeString(SftpServer.path(there, other), "new");
      assertThat(Files.getAttribute(other, "unix:gid")).isEqualTo(1234);
      Files.setAttribute(other, "unix:mode", 0444);
      assertThatThrownBy(() -> Files.writeString(file, "newer"))
          .isInstanceOf(AccessDeniedException.class);
    }
    assertThat(other).hasContent("new");
    assertThat(Data.names(disk)).containsExactly("kept", "other", "toDirectory", "toFile");
  }

  @Test
  void aDeniedAppendNamesTheSettingThatAllowsIt() throws Exception {
    assertThatThrownBy(() -> Files.writeString(remote.resolve("other"), " and more", APPEND))
        .isInstanceOf(AccessDeniedException.class)
        .hasMessageContainingAll("/other: ", "AllowStoreRestart on");
    try (ProFtpdServer allowing = ProFtpdServer.start("AllowStoreRestart on");
        FileSystem there = allowing.open()) {
      Files.writeString(SftpServer.path(there, disk.resolve("other")), " and more", APPEND);
    }
    assertThat(disk.resolve("other")).hasContent("other and more");
  }
}
