package dev.spillway.it.sftp;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.Spillway;
import dev.spillway.conflict.FileChangedException;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.LargeFile;
import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.SftpServer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code sftp:} does beyond the contract, as seen on the server's disk. */
class FilesTest {
  @TempDir Path disk;
  @TempDir Path local;
  private SftpServer server;
  private Path remote;

  @BeforeEach
  void open() throws IOException {
    server = SftpServer.shared();
    remote = SftpServer.path(server.open(), disk.toRealPath());
  }

  @AfterEach
  void close() throws IOException {
    remote.getFileSystem().close();
  }

  private static String mode(Path file) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
  }

  private static Path withMode(Path file, String mode) throws IOException {
    return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode));
  }

  @Test
  void aTildeIsTheHomeDirectory() throws IOException {
    String name = "~" + Data.uniqueName();
    Path file = Files.writeString(Spillway.path(server.uri() + "~/" + name), "at home");
    Path home = file.getParent();
    assertThat(server.home().resolve(name)).hasContent("at home");
    assertThat(Data.names(home)).contains(name);
    assertThat(file.toRealPath()).hasToString(server.home().resolve(name).toString());
    assertThat(home.resolve("..").toRealPath()).hasToString(server.home().getParent().toString());
    assertThat(Files.readString(Files.createSymbolicLink(remote.resolve("link"), file)))
        .isEqualTo("at home");

    Files.move(file, file.toRealPath(), REPLACE_EXISTING);
    assertThatThrownBy(() -> Spillway.deleteTree(home)).hasMessageContaining("home directory");
    assertThatThrownBy(() -> Files.move(home, remote.resolve("x")))
        .hasMessageContaining("home directory");
    Files.delete(file);
  }

  @Test
  void aUrlOpensAndAPassphraseIsNeverShown() throws IOException {
    try (InputStream in =
        Files.writeString(remote.resolve("f"), "text").toUri().toURL().openStream()) {
      assertThat(in).hasContent("text");
    }
    assertThatThrownBy(() -> Spillway.path(URI.create(server.uri() + "f?passphrase=hunter2")))
        .hasMessageContaining("no query")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void twoDotsBehindALinkLeadWhereTheyDoOnTheDisk() throws IOException {
    Data.tree(disk, "file", "a/file", "a/b/other");
    Files.createSymbolicLink(disk.resolve("link"), Path.of("a/b"));
    Files.createSymbolicLink(disk.resolve("a/b/up"), Path.of("../file"));
    assertThat(Files.readString(remote.resolve("link/../file"))).isEqualTo("a/file");
    Files.writeString(remote.resolve("link/up"), "changed");
    assertThat(disk.resolve("a/file")).hasContent("changed");
    assertThat(disk.resolve("file")).hasContent("file");
    assertThat(Files.isSameFile(remote.resolve("link/other"), remote.resolve("a/b/other")))
        .isTrue();
  }

  @Test
  void aLoopOfLinksEnds() throws IOException {
    Files.createSymbolicLink(disk.resolve("loop"), Path.of("loop"));
    assertThatThrownBy(() -> Files.writeString(remote.resolve("loop"), "x"))
        .hasMessageContaining("Too many levels");
  }

  @Test
  void aCopyIsAsPrivateAsItsSourceAndAReplacementAsTheOldFile() throws IOException {
    Path secret = withMode(Files.writeString(local.resolve("secret"), "s"), "rw-------");
    Spillway.copyTree(secret, remote.resolve("copy"));
    assertThat(mode(disk.resolve("copy"))).isEqualTo("rw-------");
    try (OutputStream out = Files.newOutputStream(remote.resolve("copy"))) {
      out.write(1);
      for (String name : Data.names(disk)) {
        assertThat(mode(disk.resolve(name))).isEqualTo("rw-------");
      }
      assertThat(Data.names(disk)).hasSize(2);
    }
    withMode(disk.resolve("copy"), "rwxrwxrwx");
    Files.writeString(remote.resolve("copy"), "shared");
    assertThat(mode(disk.resolve("copy"))).isEqualTo("rwxrwxrwx");
  }

  @Test
  void aReadOnlyFileIsNotWrittenButACopyReplacesIt() throws IOException {
    withMode(Files.writeString(disk.resolve("kept"), "old"), "r--r--r--");
    Path kept = remote.resolve("kept");
    assertThat(Files.isWritable(kept)).isFalse();
    assertThatThrownBy(() -> Files.writeString(kept, "new"))
        .isInstanceOf(AccessDeniedException.class)
        .hasMessageContaining("/kept");
    assertThat(disk.resolve("kept")).hasContent("old");
    Spillway.copyTree(Files.writeString(local.resolve("new"), "new"), kept, REPLACE_EXISTING);
    assertThat(disk.resolve("kept")).hasContent("new");
    assertThat(Data.names(disk)).containsExactly("kept");
  }

  @Test
  void anOpenFileOutlastsItsName() throws IOException {
    byte[] content = Data.random(2 * Data.MIB);
    Files.write(disk.resolve("f"), content);
    try (FileChannel channel = FileChannel.open(remote.resolve("f"))) {
      Files.writeString(remote.resolve("f"), "replaced");
      Random random = new Random(1);
      for (int i = 0; i < 20; i++) {
        int at = random.nextInt(content.length - 100_000);
        ByteBuffer bytes = ByteBuffer.allocate(1 + random.nextInt(100_000));
        channel.read(bytes, at);
        assertThat(bytes.flip()).isEqualTo(ByteBuffer.wrap(content, at, bytes.capacity()));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {32_767, 32_768, 32_769, 65_535, 65_536, 65_537, 600_000})
  void sizesAroundAPieceComeBackWhole(int size) throws IOException {
    byte[] content = Data.random(size);
    assertThat(Files.readAllBytes(Files.write(remote.resolve("f"), content))).isEqualTo(content);
    assertThat(Files.readAllBytes(Files.write(remote.resolve("f"), content, APPEND)))
        .isEqualTo(Data.join(content, content));
  }

  @Test
  void anAppendAddsToTheFileThatIsThere() throws IOException {
    Files.createLink(disk.resolve("other name"), Files.writeString(disk.resolve("f"), "old"));
    Files.writeString(remote.resolve("f"), "er", APPEND);
    assertThat(disk.resolve("other name")).hasContent("older");
    assertThat(Data.names(disk)).hasSize(2);
  }

  @Test
  void aDirectoryIsNotMovedOntoAFullOne() throws IOException {
    Data.tree(disk, "a/f", "b/f");
    assertThatThrownBy(() -> Files.move(remote.resolve("a"), remote.resolve("b"), ATOMIC_MOVE))
        .isInstanceOf(DirectoryNotEmptyException.class);
    assertThat(disk.resolve("b/f")).hasContent("b/f");
  }

  @Test
  void aPatchDoesNotUndoAnotherOfTheSameSizeAndSecond() throws IOException {
    FileTime time = FileTime.fromMillis(1_000_000);
    Files.setLastModifiedTime(Files.writeString(disk.resolve("f"), "0000"), time);
    FileChannel late = FileChannel.open(remote.resolve("f"), WRITE);
    late.write(ByteBuffer.wrap(Data.utf8("B")), 3);
    Files.writeString(remote.resolve("f"), "A", WRITE);
    Files.setLastModifiedTime(disk.resolve("f"), time);
    assertThatThrownBy(late::close).isInstanceOf(FileChangedException.class);
    assertThat(disk.resolve("f")).hasContent("A000");
  }

  @ParameterizedTest
  @EnumSource(names = {"REPLACE_EXISTING", "ATOMIC_MOVE"})
  void aPatchDoesNotUndoAMoveOfTheSameSizeAndSecond(StandardCopyOption how) throws IOException {
    FileTime time = FileTime.fromMillis(1_000_000);
    Files.setLastModifiedTime(Files.writeString(disk.resolve("f"), "0000"), time);
    Files.setLastModifiedTime(Files.writeString(disk.resolve("new"), "1111"), time);
    FileChannel late = FileChannel.open(remote.resolve("f"), WRITE);
    late.write(ByteBuffer.wrap(Data.utf8("B")), 3);
    Files.move(remote.resolve("new"), remote.resolve("f"), how);
    assertThatThrownBy(late::close).isInstanceOf(FileChangedException.class);
    assertThat(disk.resolve("f")).hasContent("1111");
  }

  @Test
  void aStreamReadsWhatWasAddedWhileItWasOpen() throws IOException {
    byte[] start = Data.random(Data.MIB + 5);
    byte[] more = Data.random(100_000);
    Files.write(disk.resolve("f"), start);
    try (InputStream in = Files.newInputStream(remote.resolve("f"))) {
      Files.write(disk.resolve("f"), more, APPEND);
      assertThat(in.readAllBytes()).isEqualTo(Data.join(start, more));
    }
  }

  @Test
  void timesAreWholeSecondsWithinTheProtocolsRange() throws IOException {
    Path file = Files.writeString(remote.resolve("f"), "x");
    Files.setAttribute(file, "lastAccessTime", FileTime.fromMillis(5_000));
    Files.setLastModifiedTime(file, FileTime.fromMillis(1_000_000_000_999L));
    assertThat(Files.readAttributes(disk.resolve("f"), "lastModifiedTime,lastAccessTime"))
        .containsEntry("lastModifiedTime", FileTime.fromMillis(1_000_000_000_000L))
        .containsEntry("lastAccessTime", FileTime.fromMillis(5_000));
    assertThatThrownBy(() -> Files.setLastModifiedTime(file, FileTime.fromMillis(-5_000)))
        .hasMessageContaining("1970 to 2106");
  }

  @Test
  void aListedEntryShowsThisFileSystemsOwnChanges() throws IOException {
    Data.tree(disk, "d/f");
    Path listed;
    try (Stream<Path> entries = Files.list(remote.resolve("d"))) {
      listed = entries.findAny().orElseThrow();
    }
    Files.writeString(remote.resolve("d/f"), "longer");
    assertThat(Files.size(listed)).isEqualTo(6);
    try (Stream<Path> entries = Files.list(remote.resolve("d"))) {
      listed = entries.findAny().orElseThrow();
    }
    Files.move(remote.resolve("d"), remote.resolve("e"));
    assertThat(Files.exists(listed)).isFalse();
  }

  /** MINA runs on Java's own names, which cannot hold such bytes, and has no pipes. */
  @Test
  void oddEntriesAreListedAndNothingHangsOnThem() throws Exception {
    assumeTrue(server.isOpenSsh());
    Programs.run(
            "sh", "-c", "cd \"$0\" && mkfifo pipe && printf old >\"$(printf 'caf\\351')\"", disk)
        .succeeded();
    assertThat(Data.names(remote)).containsExactly("caf\uefe9", "pipe");
    assertThat(Files.readString(remote.resolve("caf\uefe9"))).isEqualTo("old");
    assertThatThrownBy(() -> Files.readString(remote.resolve("pipe")))
        .hasMessageContaining("pipe, a socket");
    remote.getFileSystem().close();
    remote = SftpServer.path(server.open("encoding", "windows-1252"), disk);
    assertThat(Files.readString(remote.resolve("café"))).isEqualTo("old");
    assertThatThrownBy(() -> Files.writeString(remote.resolve("я"), ""))
        .hasMessageContaining("windows-1252");
    Files.delete(remote.resolve("café"));
  }

  @Test
  void aLargeFileStreamsThroughASmallHeap() throws Exception {
    Programs.run(
            Programs.withJar(
                LargeFile.class, "-Xmx32m", Programs.properties("sftp", server.settings())),
            remote.resolve("large").toUri(),
            128)
        .succeeded();
    assertThat(disk.resolve("large")).hasSize(128L * Data.MIB);
  }
}
