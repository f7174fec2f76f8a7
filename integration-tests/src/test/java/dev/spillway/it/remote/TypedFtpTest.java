package dev.spillway.it.remote;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.QuirkyFtpServer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A command touches no other file on an FTP server than the one that was typed. */
class TypedFtpTest {
  private QuirkyFtpServer server;

  @BeforeEach
  void serve() throws IOException {
    server = new QuirkyFtpServer();
    server.files.putAll(Map.of("/r1", "", "/data", "", "/home/r1", "", "/home/data", ""));
    server.listings.put("NLST", "r1\ndata\n");
  }

  @AfterEach
  void stop() throws IOException {
    server.close();
  }

  private String complaints(String command, String... names) throws Exception {
    return Programs.run(
            Programs.commandLine(),
            List.of(command.split(" ")),
            Stream.of(names).map(name -> server.uri + name).toList())
        .err;
  }

  @Test
  void rmRefusesWhatCouldMeanAnotherFile() throws Exception {
    server.replies.put("SIZE /home/r[1]", "450 Busy");
    String[] names = {
      "%2F", "%2f/", "/data", "/d*", "../../data", "%2F/../data", "{..,x}/data", "r[1]"
    };
    assertThat(complaints("rm -rf", names))
        .contains("a root", "with %2F", "450 Busy")
        .hasLineCount(names.length);
    assertThat(server.files).hasSize(6);
  }

  @Test
  void aPatternBehindAnEscapedSlashMatchesAtTheServersRoot() throws Exception {
    assertThat(complaints("rm", "%2Fr*", "%2F{data,old}")).isEmpty();
    assertThat(server.files).containsOnlyKeys("/", "/home/", "/home/r1", "/home/data");
  }

  @Test
  void aGlobReportsEachDirectoryThatItMayNotEnter() throws Exception {
    server.listings.putAll(
        Map.of("NLST", "said\nmute\n", "LIST", "drwx------ 2 ann staff 9 Feb  3 12:00 mute\n"));
    server.replies.put("CWD /home/said", "550 Permission denied");
    assertThat(complaints("ls", "*/f"))
        .contains("said: 550 Permission denied", "mute: the server gives no right");
  }
}
