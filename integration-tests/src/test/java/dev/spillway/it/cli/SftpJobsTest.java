package dev.spillway.it.cli;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.attribute.PosixFilePermissions.fromString;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.LocalCopy;
import dev.spillway.Spillway;
import dev.spillway.conflict.FileChangedException;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.fixture.SyncCounts;
import dev.spillway.it.fixture.SftpOnMina;
import dev.spillway.it.fixture.SftpServer;
import dev.spillway.job.SyncOptions;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The jobs on a server that has links and permissions, and keeps times in whole seconds. */
class SftpJobsTest {
  private static final SyncOptions DELETE = SyncOptions.defaults().delete();
  private static final FileTime OLD = FileTime.fromMillis(1_600_000_000_750L);
  private static final FileTime OLD_SECOND = FileTime.fromMillis(1_600_000_000_000L);

  @TempDir Path folder;
  private SftpServer server;
  private FileSystem sftp;

  @BeforeEach
  void open() throws IOException {
    assumeTrue(Programs.isLinux());
    server = SftpServer.shared();
    sftp = server.open();
  }

  @AfterEach
  void close() throws IOException {
    if (sftp != null) {
      sftp.close();
    }
  }

  private Path remote(String name) {
    return SftpServer.path(sftp, folder.resolve(name));
  }

  private Path oldTree(String name, String... files) throws IOException {
    Path top = Data.tree(folder.resolve(name), files);
    for (String file : files) {
      Files.setLastModifiedTime(top.resolve(file), OLD);
    }
    return top;
  }

  /** Has a private file, a closed directory, and links that lead in, out and nowhere. */
  private Path sample() throws IOException {
    Path top = oldTree("from", "key", "d/f");
    Files.setPosixFilePermissions(top.resolve("key"), fromString("rw-------"));
    Files.setPosixFilePermissions(top.resolve("d"), fromString("rwxr-x---"));
    Files.setLastModifiedTime(top.resolve("d"), OLD);
    Files.createSymbolicLink(top.resolve("in"), Path.of("d/f"));
    Files.createSymbolicLink(top.resolve("out"), oldTree("outside", "kept"));
    Files.createSymbolicLink(top.resolve("broken"), Path.of("../nothing"));
    return top;
  }

  private void assertIsSample(String name) throws IOException {
    Path top = folder.resolve(name);
    assertThat(Data.names(top)).containsExactly("broken", "d", "in", "key", "out");
    assertThat(top.resolve("d/f")).hasContent("d/f");
    assertThat(Files.getLastModifiedTime(top.resolve("key"))).isEqualTo(OLD_SECOND);
    assertThat(Files.getPosixFilePermissions(top.resolve("key")))
        .isEqualTo(fromString("rw-------"));
    assertThat(Files.getPosixFilePermissions(top.resolve("d"))).isEqualTo(fromString("rwxr-x---"));
    assertThat(Files.readSymbolicLink(top.resolve("in"))).hasToString("d/f");
    assertThat(Files.readSymbolicLink(top.resolve("broken"))).hasToString("../nothing");
    assertThat(Files.readSymbolicLink(top.resolve("out"))).isEqualTo(folder.resolve("outside"));
    assertThat(Files.getLastModifiedTime(folder.resolve("outside/kept"))).isEqualTo(OLD);
  }

  private static SyncCounts sync(Path from, Path to) throws IOException {
    return SyncCounts.of(Spillway.sync(from, to, DELETE));
  }

  @Test
  void aSecondSyncCopiesNothingInEitherDirection() throws IOException {
    Path from = sample();
    Path down = folder.resolve("down");
    assertThat(sync(from, remote("up")).copied()).isEqualTo(5);
    assertThat(sync(remote("up"), down).copied()).isEqualTo(5);
    assertIsSample("up");
    assertIsSample("down");
    for (Path local : List.of(from, down)) {
      assertThat(sync(local, remote("up"))).isEqualTo(new SyncCounts(0, 0, 5, 0));
      assertThat(sync(remote("up"), local)).isEqualTo(new SyncCounts(0, 0, 5, 0));
    }

    Files.delete(from.resolve("out"));
    Files.delete(from.resolve("in"));
    Files.createSymbolicLink(from.resolve("in"), Path.of("key"));
    assertThat(sync(from, remote("up"))).isEqualTo(new SyncCounts(1, 3, 3, 1));
    assertThat(folder.resolve("up/in")).hasContent("key");
    assertThat(folder.resolve("outside/kept")).exists();
  }

  @Test
  void treesThatOverlapOrLoopThroughALinkAreRefused() throws IOException {
    Path from = oldTree("from", "d/f");
    Files.createSymbolicLink(folder.resolve("alias"), from.resolve("d"));
    assertThatIOException()
        .isThrownBy(() -> sync(remote("alias"), remote("from")))
        .withMessageContaining("overlap");
    assertThatIOException()
        .isThrownBy(() -> Spillway.copyTree(remote("from"), remote("alias/in")))
        .withMessageContaining("inside");
    Files.createSymbolicLink(from.resolve("d/loop"), Path.of(".."));
    assertThat(
            Spillway.sync(remote("from"), folder.resolve("down"), DELETE.followLinks()).failures())
        .singleElement()
        .isInstanceOf(FileSystemLoopException.class);
  }

  @Test
  void linksAndAttributesSurviveCopiesAndMoves() throws IOException {
    Spillway.copyTree(sample(), remote("up"), COPY_ATTRIBUTES);
    Spillway.copyTree(remote("up"), remote("beside"), COPY_ATTRIBUTES);
    Spillway.move(remote("beside"), remote("renamed"));
    Spillway.move(remote("renamed"), folder.resolve("down"));
    Spillway.move(folder.resolve("down"), remote("again"));
    assertThat(Data.names(folder)).containsExactly("again", "from", "outside", "up");
    assertIsSample("up");
    assertIsSample("again");
    assertThat(Files.getLastModifiedTime(folder.resolve("again/d"))).isEqualTo(OLD_SECOND);
  }

  @Test
  void aMoveOntoItselfThroughTheServerKeepsTheFile() throws IOException {
    Path file = oldTree("d", "f").resolve("f");
    assertThatIOException()
        .isThrownBy(() -> Spillway.move(remote("d/f"), file, REPLACE_EXISTING))
        .withMessageContaining("one file");
    assertThatIOException()
        .isThrownBy(() -> Spillway.move(file, remote("d/f"), REPLACE_EXISTING))
        .withMessageContaining("one file");
    assertThat(Files.getLastModifiedTime(file)).isEqualTo(OLD);

    Files.createSymbolicLink(folder.resolve("d/link"), Path.of("f"));
    Files.createDirectory(folder.resolve("d/empty"));
    for (String name : List.of("d/link", "d/empty")) {
      assertThatIOException()
          .isThrownBy(() -> Spillway.move(remote(name), folder.resolve(name), REPLACE_EXISTING))
          .withMessageContaining("one file");
      Files.delete(folder.resolve(name));
    }

    Path twin = oldTree("e", "f").resolve("f");
    Spillway.move(remote("d/f"), twin, REPLACE_EXISTING);
    assertThat(Data.walk(folder)).containsExactly("d/", "e/", "e/f");
  }

  @Test
  void aLinkDoesNotReplaceItsOwnFileThroughTheServer() throws IOException {
    Path file = oldTree("d", "f").resolve("f");
    Path link = Files.createSymbolicLink(folder.resolve("d/link"), Path.of("f"));
    assertThatIOException()
        .isThrownBy(() -> Spillway.move(remote("d/link"), file, REPLACE_EXISTING))
        .withMessageContaining("may lead to the file");
    assertThatIOException()
        .isThrownBy(() -> Spillway.move(link, remote("d/f"), REPLACE_EXISTING))
        .withMessageContaining("may lead to the file");
    assertThat(file).hasContent("f");
  }

  @Test
  void treesThatOverlapThroughTheServerAreRefused() throws IOException {
    Path tree = Data.tree(folder.resolve("v"), "g", "s/f");
    assertThatIOException()
        .isThrownBy(
            () -> Spillway.sync(tree.resolve("s"), remote("v"), SyncOptions.defaults().delete()))
        .withMessageContaining("overlap");
    assertThatIOException()
        .isThrownBy(() -> Spillway.copyTree(remote("v"), tree.resolve("s/in")))
        .withMessageContaining("inside");
    assertThatIOException()
        .isThrownBy(() -> Spillway.move(tree.resolve("s"), remote("v/s/in")))
        .withMessageContaining("inside");
    assertThatIOException()
        .isThrownBy(() -> Spillway.sync(tree, Spillway.filtered(remote("v"), "gzip")))
        .withMessageContaining("overlap");
    assertThat(Data.walk(tree)).containsExactly("g", "s/", "s/f");
  }

  @Test
  void theSamePathOnAnotherMachineIsNoOverlap() throws IOException {
    try (FileSystem other =
        FileSystems.newFileSystem(URI.create("mem://" + Data.uniqueName()), Map.of())) {
      Path twin = Data.tree(other.getPath(folder.toRealPath().toString()), "f");
      Files.setLastModifiedTime(twin, OLD);
      Files.setLastModifiedTime(folder, OLD);
      Spillway.copyTree(twin, remote("backup"));
      assertThat(Data.walk(folder)).containsExactly("backup/", "backup/f");
    }
  }

  @Test
  void aCopyFollowsNoLinkOutOfItsTarget() throws IOException {
    sample();
    Path other = oldTree("other", "out/new");
    assertThatIOException()
        .isThrownBy(() -> Spillway.copyTree(other, remote("from")))
        .withMessageContaining("outside the target");
    assertThat(Data.names(folder.resolve("outside"))).containsExactly("kept");
  }

  @Test
  void neitherAnyDepthNorADeletionEntersALink() throws IOException {
    Path from = sample();
    assertThat(Spillway.glob(remote("from"), "**/{f,kept}")).containsExactly(remote("from/d/f"));
    assertThat(Spillway.glob(remote("from"), "*/{f,kept}"))
        .containsExactly(remote("from/d/f"), remote("from/out/kept"));
    Spillway.deleteTree(remote("from"));
    assertThat(Files.exists(from, NOFOLLOW_LINKS)).isFalse();
    assertThat(folder.resolve("outside/kept")).exists();
  }

  @Test
  void aLocalCopyIsStoredBackUnlessAnotherWriterCameBetween() throws IOException {
    Path from = sample();
    try (LocalCopy copy = Spillway.onDisk(remote("from/key"))) {
      Files.writeString(copy.path(), "ours");
      copy.commit();
      assertThat(from.resolve("key")).hasContent("ours");
      assertThat(Files.getPosixFilePermissions(from.resolve("key")))
          .isEqualTo(fromString("rw-------"));
      Files.writeString(from.resolve("key"), "hers");
      assertThatIOException().isThrownBy(copy::commit).isInstanceOf(FileChangedException.class);
      assertThat(from.resolve("key")).hasContent("hers");
    }
  }

  @Test
  void aChangeRightAfterASyncIsSeenByTheNext() throws IOException {
    Path from = Data.tree(folder.resolve("from"), "f");
    sync(from, remote("up"));
    Files.writeString(from.resolve("f"), "g");
    assertThat(sync(from, remote("up")).copied()).isOne();
    assertThat(folder.resolve("up/f")).hasContent("g");
  }

  @Test
  void aSyncIsPlannedFromTheListingsAlone() throws IOException {
    assumeTrue(server instanceof SftpOnMina);
    SftpOnMina mina = (SftpOnMina) server;
    Path from =
        oldTree("from", IntStream.range(0, 100).mapToObj(i -> "f" + i).toArray(String[]::new));
    oldTree("up", "other");
    mina.reset();
    assertThat(Spillway.sync(from, remote("up"), DELETE.dryRun()).copied()).isEqualTo(100);
    assertThat(mina.requests()).hasSizeLessThan(50);
  }

  @Test
  void theHomeIsNeitherDeletedNorMoved() throws IOException {
    String name = Data.uniqueName();
    Path kept = Data.tree(server.home().resolve(name), "f");
    List<Path> spellings =
        new ArrayList<>(
            List.of(
                Spillway.path(server.uri() + "~"),
                sftp.getPath("/~/."),
                sftp.getPath("/~", name, "..")));
    spellings.add(Spillway.filtered(sftp.getPath("/~"), "gzip"));
    for (Path home : spellings) {
      assertThatIOException().isThrownBy(() -> Spillway.deleteTree(home));
      assertThatIOException().isThrownBy(() -> Spillway.move(home, folder.resolve("moved")));
      assertThatIOException().isThrownBy(() -> Spillway.move(home, remote("moved")));
      assertThat(kept.resolve("f")).as("after %s", home).exists();
    }
    assertThat(folder).isEmptyDirectory();
    assertThat(Spillway.glob(server.uri() + "~/" + name + "/*"))
        .containsExactly(sftp.getPath("/~", name, "f"));
    Spillway.deleteTree(sftp.getPath("/~", name));
    assertThat(kept).doesNotExist();
  }
}
