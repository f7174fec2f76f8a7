package dev.spillway.it.sftp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.it.fixture.SftpRequest;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Symbolic links on servers that forbid a request, or answer it in a way of their own. */
class LinkHabitsTest extends OnMina {
  private static final String LSETSTAT = "lsetstat@openssh.com";

  @Test
  void aLinkThatCannotBeMadeLeavesTheOldFile(@TempDir Path local) throws IOException {
    Files.writeString(disk.resolve("f"), "old");
    Path link = Files.createSymbolicLink(local.resolve("link"), Path.of("elsewhere"));
    deny("SYMLINK");
    assertThatThrownBy(() -> Spillway.move(link, open().resolve("f"), REPLACE_EXISTING))
        .isInstanceOf(AccessDeniedException.class)
        .hasMessageContaining("/f:");
    assertThat(Data.names(disk)).containsExactly("f");
    assertThat(disk.resolve("f")).hasContent("old");
    assertThat(link).isSymbolicLink();
  }

  @ParameterizedTest
  @ValueSource(ints = {SftpRequest.FAILURE, SftpRequest.DENIED})
  void aLinkReplacesAFileWhereNothingCanBeRenamed(int status, @TempDir Path local)
      throws IOException {
    Files.writeString(disk.resolve("f"), "old");
    Path link = Files.createSymbolicLink(local.resolve("link"), Path.of("elsewhere"));
    for (String name : List.of("RENAME", POSIX_RENAME)) {
      on(name, request -> request.fail(status, "No"));
    }
    Spillway.move(link, open().resolve("f"), REPLACE_EXISTING);
    assertThat(Data.names(disk)).containsExactly("f");
    assertThat(Files.readSymbolicLink(disk.resolve("f"))).hasToString("elsewhere");
  }

  @Test
  void aCopyWhoseFileCannotTakeTheNameOfALinkEnds(@TempDir Path local) throws IOException {
    Files.createSymbolicLink(disk.resolve("link"), Path.of("elsewhere"));
    Path source = Files.writeString(local.resolve("new"), "new");
    for (String name : List.of("RENAME", POSIX_RENAME)) {
      on(
          name,
          request -> {
            if (new String(request.body().getCompactData(), UTF_8).contains("/link")) {
              request.fail(SftpRequest.FAILURE, "No");
            } else {
              request.proceed();
            }
          });
    }
    assertThatThrownBy(() -> Spillway.copyTree(source, open().resolve("link"), REPLACE_EXISTING))
        .hasMessageContainingAll("/link:", "refused to give the finished file its name");
    assertThat(Data.names(disk)).containsExactly("link");
    assertThat(count("WRITE")).isEqualTo(1);
  }

  @Test
  void aMirrorFollowsAFileThatHasMovedAndLeftALink(@TempDir Path mirror) throws IOException {
    Path file = Data.tree(disk, "archive/other", "f").resolve("f");
    deny("MKDIR");
    Path remote = open();
    Spillway.sync(remote, mirror);
    Files.move(file, disk.resolve("archive/f"));
    Files.createSymbolicLink(file, Path.of("archive/f"));
    assertThat(Spillway.sync(remote, mirror).failures()).isEmpty();
    assertThat(mirror.resolve("f")).isSymbolicLink().hasContent("f");
  }

  @Test
  void aLinkThatTheServerCannotReadIsNotCalledMissing() throws IOException {
    Files.createSymbolicLink(disk.resolve("link"), Path.of("f"));
    on("READLINK", request -> request.fail(SftpRequest.NO_SUCH_FILE, "File not found"));
    assertThatThrownBy(() -> Files.readSymbolicLink(open().resolve("link")))
        .hasMessageContainingAll("/link:", "would not read it");
  }

  /** The Green End server ends the connection when it is asked to resolve a loop. */
  @Test
  void aLinkIsDeletedWithoutResolvingIt() throws IOException {
    server.withoutExtensions = Set.of(LSETSTAT);
    Files.createSymbolicLink(disk.resolve("loop"), Path.of("loop"));
    onPath("REALPATH", "/loop", request -> request.hangUp());
    Files.delete(open().resolve("loop"));
    assertThat(disk).isEmptyDirectory();
  }

  @Test
  void aFileIsNoLinkBecauseAGatewayReadsItAsOne() throws IOException {
    server.withoutExtensions = Set.of(LSETSTAT);
    Path link = Files.createSymbolicLink(Data.tree(disk, "f").resolve("link"), Path.of("f"));
    ByteArrayBuffer asked = new ByteArrayBuffer();
    asked.putString(link.toString());
    on("READLINK", request -> request.proceedWith(asked.getCompactData()));
    assertThat(Files.isSymbolicLink(open().resolve("f"))).isFalse();
    assertThat(count("READLINK")).isPositive();
  }

  @Test
  void aLinkToAForbiddenPlaceIsNotReplacedByAWrite() throws IOException {
    Files.createSymbolicLink(disk.resolve("link"), Path.of("private"));
    onPath("LSTAT", "/private", request -> request.fail(SftpRequest.DENIED, "Permission denied"));
    assertThatThrownBy(() -> Files.writeString(open().resolve("link"), "x"))
        .isInstanceOf(AccessDeniedException.class);
    assertThat(disk.resolve("link")).isSymbolicLink();
  }
}
