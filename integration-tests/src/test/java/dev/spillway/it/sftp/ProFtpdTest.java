package dev.spillway.it.sftp;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.it.fixture.ProFtpdServer;
import dev.spillway.it.fixture.SftpServer;
import dev.spillway.job.SyncOptions;
import java.io.IOException;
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
        .hasMessageContainingAll(name, "cannot move a symbolic link");
    assertThat(disk.resolve(name)).isSymbolicLink();
  }

  @Test
  void aFileIsNotPutInTheirPlace() throws IOException {
    Path link = remote.resolve("toFile");
    assertThatThrownBy(() -> Files.move(remote.resolve("other"), link, ATOMIC_MOVE))
        .hasMessageContaining("delete the link");
    assertThatThrownBy(() -> Spillway.copyTree(disk.resolve("other"), link, REPLACE_EXISTING))
        .hasMessageContainingAll("toFile", "delete the link");
    assertThat(Data.names(disk)).containsExactly("kept", "other", "toDirectory", "toFile");
  }

  @Test
  void aLinkToNothingIsMoved() throws IOException {
    assertThat(Files.isSymbolicLink(remote.resolve("toFile"))).isTrue();
    Files.createSymbolicLink(disk.resolve("dangling"), Path.of("absent"));
    Files.move(remote.resolve("dangling"), remote.resolve("moved"));
    assertThat(Files.readSymbolicLink(disk.resolve("moved"))).hasToString("absent");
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
}
