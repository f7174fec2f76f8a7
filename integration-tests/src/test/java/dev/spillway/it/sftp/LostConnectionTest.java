package dev.spillway.it.sftp;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Parallel;
import dev.spillway.it.fixture.DelayRelay;
import dev.spillway.it.fixture.SftpRequest;
import dev.spillway.it.fixture.SftpServer;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Connections that end or go silent, and requests that fail half way. */
class LostConnectionTest extends OnMina {
  private static final byte[] CONTENT = Data.random(Data.MIB);

  /** Lets the server act, and ends the connection in place of the reply. */
  private static void loseReply(SftpRequest request) throws IOException {
    request.rewriteReply(
        reply -> {
          request.hangUp();
          return reply;
        });
  }

  @Test
  void anIdleConnectionIsReplaced() throws IOException {
    Path file = Files.writeString(open().resolve("f"), "one");
    server.dropConnections();
    assertThat(Files.readString(file)).isEqualTo("one");
    assertThat(server.logins()).isEqualTo(2);
  }

  @Test
  void aDownloadGoesOnWhereItBroke() throws IOException {
    Files.write(disk.resolve("f"), CONTENT);
    once("READ", 12, SftpRequest::hangUp);
    assertThat(Files.readAllBytes(open().resolve("f"))).isEqualTo(CONTENT);
    assertThat(server.logins()).isEqualTo(2);
  }

  @Test
  void aDownloadDoesNotGoOnInAnotherFile() throws IOException {
    Files.write(disk.resolve("f"), CONTENT);
    once(
        "READ",
        12,
        request -> {
          Files.write(disk.resolve("f"), new byte[2 * Data.MIB]);
          request.hangUp();
        });
    assertThatThrownBy(() -> Files.readAllBytes(open().resolve("f")))
        .isInstanceOf(FileChangedException.class)
        .hasMessageContaining("/f");
  }

  @Test
  void aServerThatAlwaysHangsUpIsGivenUp() throws IOException {
    Files.write(disk.resolve("f"), CONTENT);
    on("READ", SftpRequest::hangUp);
    assertThatThrownBy(() -> Files.readAllBytes(open().resolve("f")))
        .isInstanceOf(FileSystemException.class)
        .hasMessageContainingAll("/f", "connection");
    assertThat(server.logins()).isLessThanOrEqualTo(4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"hang up", "full", "close"})
  void aBrokenUploadKeepsTheOldFileAndLeavesNothing(String fault) throws IOException {
    Files.writeString(disk.resolve("f"), "old");
    switch (fault) {
      case "hang up" -> once("WRITE", 9, SftpRequest::hangUp);
      case "full" -> once("WRITE", 9, request -> request.fail(SftpRequest.FAILURE, "Failure"));
      default -> once("CLOSE", 1, request -> request.fail(SftpRequest.FAILURE, "Quota"));
    }
    Path file = open().resolve("f");
    assertThatThrownBy(() -> Files.write(file, CONTENT))
        .isInstanceOf(FileSystemException.class)
        .hasMessageContaining("/f");
    assertThat(disk.resolve("f")).hasContent("old");
    assertThat(Data.names(disk)).containsExactly("f");
    assertThat(Files.readAllBytes(Files.write(file, CONTENT))).isEqualTo(CONTENT);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"MKDIR", "RENAME", "posix-rename@openssh.com", "SYMLINK", "REMOVE", "RMDIR"})
  void aChangeWhoseReplyIsLostSucceedsOnce(String name) throws IOException {
    once(name, firstChange(name), LostConnectionTest::loseReply);
    Path remote = open();
    Path directory = Files.createDirectory(remote.resolve("d"));
    Files.writeString(remote.resolve("f"), "first", CREATE_NEW);
    Files.writeString(remote.resolve("f"), "second");
    Files.delete(Files.createSymbolicLink(remote.resolve("link"), directory));
    Files.delete(directory);
    assertThat(Data.names(disk)).containsExactly("f");
    assertThat(disk.resolve("f")).hasContent("second");
    assertThat(server.logins()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"posix-rename@openssh.com", "REMOVE"})
  void aChangeIsNotRepeatedOnAFileThatHasTakenTheName(String name) throws IOException {
    Data.tree(disk, "batch", "done");
    once(
        name,
        1,
        request ->
            request.rewriteReply(
                reply -> {
                  assertThatNoException()
                      .isThrownBy(() -> Files.writeString(disk.resolve("batch"), "the next"));
                  request.hangUp();
                  return reply;
                }));
    Path batch = open().resolve("batch");
    assertThatThrownBy(
            () -> {
              if (name.equals("REMOVE")) {
                Files.delete(batch);
              } else {
                Files.move(batch, batch.resolveSibling("done"), ATOMIC_MOVE);
              }
            })
        .hasMessageContainingAll("/batch", "may or may not");
    assertThat(disk.resolve("batch")).hasContent("the next");
    assertThat(disk.resolve("done")).hasContent(name.equals("REMOVE") ? "done" : "batch");
  }

  @ParameterizedTest
  @ValueSource(strings = {"MKDIR", "posix-rename@openssh.com", "SYMLINK", "REMOVE"})
  void aChangeThatNeverArrivedIsMadeAgain(String name) throws IOException {
    Data.tree(disk, "first", "two", "three");
    once(name, firstChange(name), SftpRequest::hangUp);
    Path remote = open();
    Files.createSymbolicLink(
        Files.createDirectory(remote.resolve("d")).resolve("link"), remote.resolve("two"));
    Files.move(remote.resolve("first"), remote.resolve("two"), ATOMIC_MOVE);
    Files.delete(remote.resolve("three"));
    assertThat(Data.names(disk)).containsExactly("d", "two");
    assertThat(disk.resolve("d/link")).hasContent("first");
  }

  /** Two requests find out in which order the server takes a link's paths. */
  private static int firstChange(String name) {
    return name.equals("SYMLINK") ? 3 : 1;
  }

  @Test
  void anotherProgramsEntryIsNotTakenForTheOneThatWasAskedFor() throws IOException {
    once(
        "MKDIR",
        1,
        request -> {
          Files.createFile(disk.resolve("d"));
          request.hangUp();
        });
    assertThatThrownBy(() -> Files.createDirectory(open().resolve("d")))
        .isInstanceOf(FileAlreadyExistsException.class);
  }

  @Test
  void aLoginThatBreaksIsTriedAgain() throws IOException {
    try (DelayRelay relay = new DelayRelay(server.port(), Duration.ZERO);
        FileSystem files = server.openThrough(relay)) {
      relay.cutAfterDown(100);
      assertThat(Files.readAttributes(SftpServer.path(files, disk), "isDirectory"))
          .containsValue(true);
      assertThat(relay.connections()).isEqualTo(2);
    }
  }

  @Test
  void aHiddenFileThatCouldNotBeDeletedGoesWithTheNextConnection() throws IOException {
    Path file = open().resolve("f");
    OutputStream out = Files.newOutputStream(file);
    server.hook =
        request -> {
          if (request.is("INIT")) {
            request.proceed();
          } else {
            request.hangUp();
          }
        };
    assertThatThrownBy(out::close).hasMessageContaining("/f");
    assertThat(Data.names(disk)).hasSize(1);
    server.reset();
    assertThat(Data.names(file.getParent())).isEmpty();
  }

  @Test
  void anInterruptedWriterStopsThoughItNeverHasToWait() throws IOException {
    OutputStream out = Files.newOutputStream(open().resolve("f"));
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> out.write(1)).isInstanceOf(InterruptedIOException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(Data.names(disk)).isEmpty();
  }

  @Test
  void aListingGoesOnWithoutRepeatingAName() throws IOException {
    Data.tree(disk, IntStream.range(0, 900).mapToObj(i -> "file " + i).toArray(String[]::new));
    once("READDIR", 4, SftpRequest::hangUp);
    assertThat(Data.names(open())).isEqualTo(Data.names(disk));
    assertThat(server.logins()).isEqualTo(2);
  }

  @Test
  void silenceEndsInATimeOut() throws IOException {
    Path file = open("timeout", "1500ms").resolve("f");
    on("STAT", request -> {});
    assertThatThrownBy(() -> Files.size(file)).hasMessageContainingAll("/f", "timed out");
  }

  @Test
  void anInterruptEndsOneCallAndNotTheConnection() throws IOException {
    Path file = Files.writeString(open().resolve("f"), "old");
    Thread caller = Thread.currentThread();
    once("WRITE", 1, request -> caller.interrupt());
    assertThatThrownBy(() -> Files.write(file, CONTENT)).isInstanceOf(InterruptedIOException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(Files.readString(file)).isEqualTo("old");
    assertThat(Data.names(disk)).containsExactly("f");
    assertThat(server.logins()).isEqualTo(1);
  }

  @Test
  void closingTheFileSystemEndsWaitingCallsAndTheConnection() throws Exception {
    Path file = open().resolve("f");
    on("STAT", request -> file.getFileSystem().close());
    assertThatThrownBy(() -> Files.size(file)).isInstanceOf(ClosedFileSystemException.class);
    Parallel.await(() -> server.sessions() == 0);
  }
}
