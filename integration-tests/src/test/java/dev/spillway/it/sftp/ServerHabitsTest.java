package dev.spillway.it.sftp;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.it.fixture.OpenSshServer;
import dev.spillway.it.fixture.SftpOnMina;
import dev.spillway.it.fixture.SftpRequest;
import dev.spillway.it.fixture.SftpServer;
import dev.spillway.job.SyncOptions;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Servers that lack an extension, forbid a request, or answer in a way of their own. */
class ServerHabitsTest extends OnMina {
  @Test
  void withoutTheExtensionOnlyAMoveToAFreeNameIsAtomic() throws IOException {
    server.withoutExtensions = Set.of(POSIX_RENAME, "hardlink@openssh.com");
    Path remote = open();
    Path one =
        Files.move(
            Files.writeString(remote.resolve("new"), "one"), remote.resolve("one"), ATOMIC_MOVE);
    Path two = Files.writeString(Files.writeString(remote.resolve("two"), "old"), "two");
    assertThatThrownBy(() -> Files.move(one, two, ATOMIC_MOVE))
        .isInstanceOf(AtomicMoveNotSupportedException.class);
    assertThatThrownBy(() -> Files.createLink(remote.resolve("hard"), one))
        .hasMessageContaining("hard links");
    assertThat(Files.readString(one) + Files.readString(two)).isEqualTo("onetwo");
    assertThat(Files.readString(Files.move(one, two, REPLACE_EXISTING))).isEqualTo("one");
    assertThat(Data.names(disk)).containsExactly("two");
  }

  @Test
  void theOldFileComesBackIfTheNewOneCannotTakeItsName() throws IOException {
    server.withoutExtensions = Set.of(POSIX_RENAME);
    Files.writeString(disk.resolve("f"), "old");
    once("RENAME", 3, request -> request.fail(SftpRequest.FAILURE, "Failure"));
    assertThatThrownBy(() -> Files.writeString(open().resolve("f"), "new"))
        .hasMessageContaining("/f");
    assertThat(Data.names(disk)).containsExactly("f");
    assertThat(disk.resolve("f")).hasContent("old");
  }

  @Test
  void aMoveThatNoRenameCanMakeIsCopied() throws IOException {
    Data.tree(disk, "other device/new", "old");
    for (String name : List.of("RENAME", POSIX_RENAME)) {
      on(
          name,
          request -> {
            if (request.path().contains("other device")) {
              request.fail(SftpRequest.FAILURE, "Failure");
            } else {
              request.proceed();
            }
          });
    }
    Path remote = open();
    Files.move(remote.resolve("other device/new"), remote.resolve("old"), REPLACE_EXISTING);
    assertThat(Data.walk(disk)).containsExactly("old", "other device/");
    assertThat(disk.resolve("old")).hasContent("other device/new");
  }

  @Test
  void anOldFileThatCannotComeBackIsNamed() throws IOException {
    server.withoutExtensions = Set.of(POSIX_RENAME);
    Files.writeString(disk.resolve("f"), "old");
    on(
        "RENAME",
        request -> {
          if (request.path().endsWith("/f")) {
            request.proceed();
          } else {
            request.fail(SftpRequest.FAILURE, "Failure");
          }
        });
    Throwable failure = catchThrowable(() -> Files.writeString(open().resolve("f"), "new"));
    assertThat(Data.names(disk))
        .singleElement()
        .satisfies(
            aside -> {
              assertThat(failure).hasMessageContaining(aside);
              assertThat(disk.resolve(aside)).hasContent("old");
            });
  }

  @Test
  void aDeniedReplacementNamesTheFileAndNotAHiddenOne(@TempDir Path local) throws IOException {
    Files.writeString(disk.resolve("f"), "old");
    Path source = Files.writeString(local.resolve("new"), "new");
    deny("OPEN");
    assertThatThrownBy(() -> Spillway.copyTree(source, open().resolve("f"), REPLACE_EXISTING))
        .hasMessageContaining("/f:")
        .hasMessageNotContaining(".spillway");
  }

  @Test
  void theServersOwnFilesAreRecognisedWhereNoDirectoryMayBeMade() throws IOException {
    Data.tree(disk, "v/g", "v/s/f");
    Path link = Files.createSymbolicLink(disk.resolve("link"), Path.of("v"));
    deny("MKDIR");
    Path remote = open();
    assertThatThrownBy(() -> Spillway.move(link, remote.resolve("link"), REPLACE_EXISTING))
        .hasMessageContaining("one file");
    assertThatThrownBy(
            () ->
                Spillway.sync(
                    remote.resolve("v/s"), disk.resolve("v"), SyncOptions.defaults().delete()))
        .hasMessageContaining("overlap");
    assertThat(Data.names(disk)).containsExactly("link", "v");
    assertThat(Data.walk(disk.resolve("v"))).containsExactly("g", "s/", "s/f");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStrangersFileIsReplacedOnlyIfAnyoneMayWriteIt(boolean allowed) throws IOException {
    Files.writeString(disk.resolve("f"), "old");
    deny("SETSTAT");
    on(
        "LSTAT",
        request -> {
          boolean old = request.path().endsWith("/f");
          // A size, owners and a mode.
          ByteBuffer attributes =
              ByteBuffer.allocate(24).putInt(7).putLong(3).putInt(old ? 1 : 2).putInt(old ? 1 : 2);
          request.reply(105, attributes.putInt(allowed ? 0100666 : 0100660).array());
        });
    assertThat(catchThrowable(() -> Files.writeString(open().resolve("f"), "new")) == null)
        .isEqualTo(allowed);
    assertThat(disk.resolve("f")).hasContent(allowed ? "new" : "old");
    assertThat(Data.names(disk)).containsExactly("f");
  }

  @Test
  void aRefusedLoginIsNotTakenForADropBox(@TempDir Path keys) throws IOException {
    Path file =
        open("identity", SftpServer.write(SftpServer.newKey(), keys.resolve("other"))).resolve("f");
    assertThatThrownBy(() -> Files.writeString(file, "x"))
        .isInstanceOf(AccessDeniedException.class)
        .hasMessageContaining("publickey")
        .hasMessageNotContaining("hiddenUploads");
  }

  @Test
  void aServerThatEmptiesWhatItOpensGetsTheWholeFileAgain() throws IOException {
    Files.writeString(disk.resolve("f"), "old");
    on(
        "OPEN",
        request -> {
          ByteBuffer body = ByteBuffer.wrap(request.body().getCompactData());
          int flags = 4 + body.getInt(0);
          // WRITE, CREATE and TRUNCATE for anything but READ.
          request.proceedWith(body.putInt(flags, body.getInt(flags) == 1 ? 1 : 2 | 8 | 16).array());
        });
    Files.writeString(Files.writeString(open().resolve("f"), "er", APPEND), "!", APPEND);
    assertThatThrownBy(
            () -> Files.writeString(open("hiddenUploads", false).resolve("f"), "?", APPEND))
        .hasMessageContaining("write the whole file");
    assertThat(disk.resolve("f")).hasContent("older!");
    assertThat(Data.names(disk)).containsExactly("f");
  }

  @Test
  void aCreatorInAnotherProgramIsNotOverwritten() throws IOException {
    on(
        "RENAME",
        request -> {
          Files.writeString(disk.resolve("f"), "theirs");
          request.proceed();
        });
    assertThatThrownBy(() -> Files.writeString(open().resolve("f"), "ours", CREATE_NEW))
        .isInstanceOf(FileAlreadyExistsException.class);
    assertThat(Data.names(disk)).containsExactly("f");
    assertThat(disk.resolve("f")).hasContent("theirs");
  }

  @Test
  void aDropBoxTakesFilesUnderTheirFinalName() throws IOException {
    deny("RENAME", POSIX_RENAME);
    assertThatThrownBy(() -> Files.writeString(open().resolve("f"), "x"))
        .isInstanceOf(AccessDeniedException.class)
        .hasMessageContaining("hiddenUploads=false");
    deny("STAT", "LSTAT", "REALPATH", "OPENDIR", "SETSTAT", "REMOVE");
    Files.writeString(open("hiddenUploads", false).resolve("f"), "dropped");
    assertThat(Data.names(disk)).containsExactly("f");
    assertThat(disk.resolve("f")).hasContent("dropped");
  }

  @ParameterizedTest
  @ValueSource(ints = {SftpRequest.UNSUPPORTED, SftpRequest.DENIED})
  void aServerWithoutSetstatTakesMovesAndRefusesToSetATime(int status, @TempDir Path local)
      throws IOException {
    on("SETSTAT", request -> request.fail(status, "No SETSTAT"));
    Path tree = Data.tree(local.resolve("tree"), "a", "d/b");
    Files.setLastModifiedTime(tree.resolve("a"), FileTime.fromMillis(5000));
    Files.setLastModifiedTime(tree.resolve("d/b"), FileTime.fromMillis(5000));
    assertThat(Spillway.sync(tree, open().resolve("tree")).copied()).isEqualTo(2);
    assertThat(Spillway.sync(tree, open().resolve("tree")).unchanged()).isEqualTo(2);
    Path file = Files.move(Files.writeString(local.resolve("f"), "moved"), open().resolve("f"));
    assertThat(Files.readString(Files.writeString(file, "again"))).isEqualTo("again");
    assertThatThrownBy(() -> Files.setLastModifiedTime(file, FileTime.fromMillis(0)))
        .isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void aServerWithoutChmodTakesTheJdksMoveAndRefusesToSetPermissions(@TempDir Path local)
      throws IOException {
    on(
        "SETSTAT",
        request -> {
          // The flag for permissions alone, and then the mode.
          ByteBuffer body = ByteBuffer.wrap(request.body().getCompactData());
          if (body.getInt(body.limit() - 8) == 4) {
            request.fail(SftpRequest.DENIED, "No chmod");
          } else {
            request.proceed();
          }
        });
    Path source = Files.writeString(local.resolve("f"), "moved");
    Files.setLastModifiedTime(source, FileTime.fromMillis(5000));
    Path file = Files.move(source, open().resolve("f"));
    assertThat(source).doesNotExist();
    assertThat(disk.resolve("f")).hasContent("moved");
    assertThat(Files.getLastModifiedTime(file).toMillis()).isEqualTo(5000);
    assertThatThrownBy(() -> Files.setPosixFilePermissions(file, Set.of()))
        .isInstanceOf(AccessDeniedException.class)
        .hasMessageContaining("No chmod");
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 16_384, 30_000})
  void shortReadsAreNotTheEnd(int most) throws IOException {
    byte[] content = Data.random(200_000);
    Files.write(disk.resolve("f"), content);
    on(
        "READ",
        request -> {
          ByteBuffer body = ByteBuffer.wrap(request.body().getCompactData());
          int last = body.limit() - 4;
          request.proceedWith(body.putInt(last, Math.min(most, body.getInt(last))).array());
        });
    assertThat(Files.readAllBytes(open().resolve("f"))).isEqualTo(content);
  }

  @Test
  void aFileIsReadToItsEndWhateverSizeIsClaimed() throws IOException {
    byte[] content = Data.random(200_000);
    Files.write(disk.resolve("f"), content);
    // After the type, the number and the flags.
    SftpOnMina.Hook empty =
        request -> request.rewriteReply(reply -> ByteBuffer.wrap(reply).putLong(9, 0).array());
    on("STAT", empty);
    on("FSTAT", empty);
    assertThat(Files.readAllBytes(open().resolve("f"))).isEqualTo(content);
  }

  @Test
  void aFailureThatSaysMissingIsMissingAndAnyOtherIsNot() throws IOException {
    Path file = open().resolve("f");
    on("STAT", request -> request.fail(SftpRequest.FAILURE, "File not found"));
    assertThat(Files.notExists(file)).isTrue();
    on("STAT", request -> request.fail(SftpRequest.FAILURE, "Backend\ndown"));
    assertThat(Files.notExists(file)).isFalse();
    assertThatThrownBy(() -> Files.size(file)).hasMessageContainingAll("/f", "Backend down");
  }

  @Test
  void aListingThatFailsHalfWayIsNotTakenForWhole() throws IOException {
    Data.tree(disk, "f");
    once("READDIR", 2, request -> request.fail(SftpRequest.FAILURE, "I/O error"));
    assertThatThrownBy(() -> Data.names(open())).hasMessageContaining("I/O error");
  }

  @Test
  void aListedNameCannotLeadOutOfItsDirectory() throws IOException {
    byte[] name = Data.utf8("../outside");
    byte[] page =
        ByteBuffer.allocate(16 + name.length).putInt(1).putInt(name.length).put(name).array();
    once("READDIR", 1, request -> request.reply(104, page));
    assertThatThrownBy(() -> Data.names(open()))
        .hasMessageContaining("\"../outside\", which is no name");
  }

  @Test
  void aReplyThatIsCutShortIsAnError() throws IOException {
    on("STAT", request -> request.reply(105, new byte[] {0, 0, 0, 1}));
    assertThatThrownBy(() -> Files.size(open()))
        .isInstanceOf(FileSystemException.class)
        .hasMessageContaining("malformed");
  }

  @Test
  void aLoginScriptThatPrintsIsNamed() throws IOException {
    assumeTrue(SftpServer.isOpenSshChosen());
    try (OpenSshServer noisy = OpenSshServer.start("ForceCommand echo Welcome to the server; cat");
        FileSystem files = noisy.open()) {
      assertThatThrownBy(() -> Files.size(files.getPath("/f")))
          .hasMessageContainingAll("Welcome to the server", "login script");
    }
  }
}
