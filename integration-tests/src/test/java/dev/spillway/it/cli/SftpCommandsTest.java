package dev.spillway.it.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.attribute.PosixFilePermissions.fromString;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.SftpOnMina;
import dev.spillway.it.fixture.SftpRequest;
import dev.spillway.it.fixture.SftpServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The jar on a directory in the home of an SFTP server. */
class SftpCommandsTest {
  @TempDir Path folder;
  private SftpServer server;
  private Path there;
  private String typed;

  @BeforeEach
  void makeDirectory() throws IOException {
    assumeTrue(Programs.isLinux());
    server = SftpServer.shared();
    there = Files.createDirectory(server.home().resolve(Data.uniqueName()));
    typed = server.uri() + "~/" + there.getFileName();
  }

  private ProcessBuilder spillway(Object... arguments) {
    return Programs.command(
            Programs.commandLine(Programs.properties("sftp", server.settings())),
            List.of(arguments))
        .directory(folder.toFile());
  }

  private Programs.Result run(Object... arguments) throws Exception {
    return Programs.run(spillway(arguments), new byte[0]);
  }

  @Test
  void aCopyKeepsWhatAListingShows() throws Exception {
    Data.tree(folder, IntStream.range(0, 10).mapToObj(i -> "f" + i).toArray(String[]::new));
    Files.setPosixFilePermissions(folder.resolve("f0"), fromString("rw-rw----"));
    Files.setLastModifiedTime(folder.resolve("f0"), FileTime.fromMillis(1_600_000_000_750L));
    Files.createSymbolicLink(folder.resolve("link"), Path.of("f0"));
    run("cp", "-rp", "*", typed).succeeded();
    assertThat(run("ls", "-l", typed).succeeded().out)
        .hasLineCount(11)
        .containsPattern("(?m)^-rw-rw---- +2 2020-09-1\\d \\S+ f0$")
        .containsPattern("(?m)^lrwxrwxrwx .* link -> f0$");
  }

  @Test
  void theHomeIsNotRemovedButWhatAPatternFindsInItIs() throws Exception {
    Data.tree(there, "a.log", "b.txt");
    Programs.Result result =
        run("rm", "-r", server.uri() + "~", server.uri() + "~/", typed + "/*.log");
    assertThat(result.err.lines()).hasSize(2).allMatch(line -> line.contains("refusing"));
    assertThat(Data.names(there)).containsExactly("b.txt");
  }

  @Test
  void tailFollowsThroughARotation() throws Exception {
    Path log = Files.writeString(there.resolve("log"), "one\ntwo\n");
    Process process = spillway("tail", "-n", "1", "-f", typed + "/log").start();
    try {
      assertThat(process.getInputStream().readNBytes(4)).asString(UTF_8).isEqualTo("two\n");
      Files.writeString(log, "more\n", APPEND);
      assertThat(process.getInputStream().readNBytes(5)).asString(UTF_8).isEqualTo("more\n");
      Files.move(log, there.resolve("log.1"));
      Files.writeString(log, "new\n");
      assertThat(process.getInputStream().readNBytes(4)).asString(UTF_8).isEqualTo("new\n");
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  void aFailingServerDoesNotTurnANameIntoAPattern() throws Exception {
    assumeTrue(server instanceof SftpOnMina);
    SftpOnMina mina = (SftpOnMina) server;
    Data.tree(there, "report[1]", "report1");
    mina.hook =
        request -> {
          if (request.name().endsWith("STAT") && request.path().endsWith("[1]")) {
            request.fail(SftpRequest.FAILURE, "out of order");
          } else {
            request.proceed();
          }
        };
    try {
      assertThat(run("rm", typed + "/report[1]").err).contains("out of order");
    } finally {
      mina.reset();
    }
    assertThat(Data.names(there)).containsExactly("report1", "report[1]");
  }

  @Test
  void aSlashNamesADirectoryThatTheAccountMayNotLookAt() throws Exception {
    assumeTrue(server instanceof SftpOnMina);
    SftpOnMina mina = (SftpOnMina) server;
    Data.tree(folder, "order");
    mina.hook =
        request -> {
          if (request.name().endsWith("STAT")) {
            request.fail(SftpRequest.DENIED, "Permission denied");
          } else {
            request.proceed();
          }
        };
    try {
      run("-Dspillway.sftp.hiddenUploads=false", "cp", "order", typed + "/").succeeded();
    } finally {
      mina.reset();
    }
    assertThat(there.resolve("order")).hasContent("order");
  }

  @Test
  void manySourcesCostOneListingBeforeTheyStart() throws Exception {
    assumeTrue(server instanceof SftpOnMina);
    SftpOnMina mina = (SftpOnMina) server;
    Data.tree(folder, IntStream.range(0, 40).mapToObj(i -> "f" + i).toArray(String[]::new));
    mina.reset();
    run("cp", "-j", "2", "*", typed).succeeded();
    assertThat(Data.names(there)).hasSize(40);
    assertThat(mina.requests().stream().takeWhile(name -> !name.equals("OPEN")).count())
        .isLessThan(80);
  }
}
