package dev.spillway.it.sftp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.fixture.Data;
import dev.spillway.it.fixture.SftpOnMina;
import dev.spillway.it.fixture.SftpRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Servers that take a link's two paths in the draft's order, as AsyncSSH does, or in OpenSSH's. */
class LinkOrderTest extends OnMina {
  private static void swap(SftpRequest request) throws IOException {
    Buffer asked = request.body();
    byte[] first = asked.getBytes();
    Buffer swapped = new ByteArrayBuffer();
    swapped.putBytes(asked.getBytes());
    swapped.putBytes(first);
    request.proceedWith(swapped.getCompactData());
  }

  private static void makeFailuresAlike(SftpOnMina.Hook afterwards) {
    AtomicInteger seen = new AtomicInteger();
    on(
        "SYMLINK",
        request -> {
          if (seen.incrementAndGet() <= 2) {
            request.fail(SftpRequest.FAILURE, "Failure");
          } else {
            afterwards.handle(request);
          }
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLinkIsMadeUnderItsNameAndTheOrderIsAskedForOnce(boolean draft) throws IOException {
    if (draft) {
      on("SYMLINK", LinkOrderTest::swap);
    }
    Path remote = open();
    Files.createSymbolicLink(remote.resolve("one"), remote.resolve("absent"));
    Files.createSymbolicLink(remote.resolve("two"), remote.getFileSystem().getPath("one"));
    assertThat(Data.names(disk)).containsExactly("one", "two");
    assertThat(Files.readSymbolicLink(disk.resolve("one"))).isEqualTo(disk.resolve("absent"));
    assertThat(Files.readSymbolicLink(disk.resolve("two"))).hasToString("one");
    assertThat(count("SYMLINK")).isEqualTo(2 + 2);
  }

  @Test
  void aServerWhoseFailuresAreAlikeIsTakenToFollowOpenSsh() throws IOException {
    makeFailuresAlike(SftpRequest::proceed);
    Path remote = open();
    Files.createSymbolicLink(remote.resolve("link"), remote.resolve("absent"));
    assertThat(Data.names(disk)).containsExactly("link");
  }

  @Test
  void aWrongGuessIsReported() throws IOException {
    makeFailuresAlike(LinkOrderTest::swap);
    Path remote = open();
    assertThatThrownBy(
            () -> Files.createSymbolicLink(remote.resolve("link"), remote.resolve("absent")))
        .hasMessageContainingAll("/link:", "may have made one at", "/absent");
  }
}
