package dev.spillway.it.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.fixture.Data;
import dev.spillway.fixture.Parallel;
import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.S3Server;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The jar as a user runs it. */
class CommandLineTest {
  @TempDir Path folder;

  private ProcessBuilder spillway(Object... arguments) {
    return Programs.command(Programs.commandLine(), List.of(arguments)).directory(folder.toFile());
  }

  private Programs.Result run(Object... arguments) throws Exception {
    return Programs.run(spillway(arguments), new byte[0]);
  }

  @Test
  void catIsByteExactAndGoesOnAfterAnError() throws Exception {
    byte[] bytes = Data.random(100_000);
    Files.write(folder.resolve("@a.gz"), Data.gzip(bytes));
    Programs.Result result =
        Programs.run(
            spillway("cat", "-", "missing", "filter:codec=gzip/resource=*.gz", "@a.gz"),
            Data.utf8("in\r\n"));
    assertThat(result.bytes).isEqualTo(Data.join(Data.utf8("in\r\n"), bytes, Data.gzip(bytes)));
    assertThat(result.err.lines()).containsExactly("spillway: missing: No such file or directory");
    assertThat(result.status).isOne();
  }

  @Test
  void aClosedPipeEndsQuietly() throws Exception {
    Files.write(folder.resolve("f"), new byte[8 * Data.MIB]);
    Process process = spillway("cat", "f", "f").start();
    process.getInputStream().close();
    assertThat(process.getErrorStream()).isEmpty();
    assertThat(process.waitFor()).isEqualTo(141);
  }

  @Test
  void filesAreMadeCopiedMovedListedAndRemovedOnS3() throws Exception {
    String bucket = S3Server.shared().newBucket();
    String s3 = "s3://" + bucket;
    List<String> settings = Programs.properties("s3", S3Server.shared().settings());
    Data.tree(folder, "tree/a b.txt", "tree/d/c.txt");
    assertThat(run(settings, "cp", "-r", "tree", s3 + "/up/").succeeded().err).isEmpty();
    run(settings, "mv", s3 + "/up/tree/*.txt", s3 + "/up/tree/d").succeeded();
    assertThat(run(settings, "ls", "-lR", s3 + "/up/tree").succeeded().out)
        .containsSubsequence(
            "/up/tree:\n", " d\n\n", "/up/tree/d:\n", " 12 ", " a b.txt\n", " c.txt\n");
    assertThat(run(settings, "stat", s3 + "/up/tree/d/c.txt").succeeded().out)
        .contains("size: 12\n", "s3:contentType: text/plain\n");
    run(settings, "mv", s3 + "/up", "down").succeeded();
    assertThat(Data.walk(folder.resolve("down")))
        .containsExactly("tree/", "tree/d/", "tree/d/a b.txt", "tree/d/c.txt");
    run(settings, "mkdir", "-p", s3 + "/x/y").succeeded();
    run(settings, "rm", "-rf", s3 + "/x", s3 + "/missing", "tree").succeeded();
    assertThat(Data.names(folder)).containsExactly("down");
    S3Server.shared().sdk.deleteBucket(request -> request.bucket(bucket));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "cp d e|use -r",
        "cp f f|same file",
        "mv f filter:codec=gzip/resource=f|same file",
        "cp f d/f missing|Not a directory",
        "cp -r d d/in|inside",
        "rm d|use -r",
        "rm -r .|refusing",
        "mkdir d|File exists",
        "cat s4://a/b|unknown scheme",
        "ls *.none|No such file",
        "tail -n x f|number of lines",
        "frobnicate|--help",
        "cat filter:codec=gzip/resource=f|not in gzip format"
      })
  void anErrorIsOneLineAndChangesNothing(String line, String explanation) throws Exception {
    Data.tree(folder, "f", "d/f");
    Programs.Result result = run((Object[]) line.split(" ", -1));
    assertThat(result.err).startsWith("spillway: ").contains(explanation).hasLineCount(1);
    assertThat(result.out).isEmpty();
    assertThat(result.status).isNotZero();
    assertThat(Data.walk(folder)).containsExactly("d/", "d/f", "f");
    assertThat(folder.resolve("f")).hasContent("f");
  }

  @Test
  void aFailedOrInterruptedCopyLeavesTheOldTarget() throws Exception {
    assumeTrue(Programs.isLinux());
    Path target = Files.writeString(folder.resolve("target"), "old");
    Files.write(folder.resolve("cut.gz"), Arrays.copyOf(Data.gzip(Data.random(500_000)), 400_000));
    assertThat(run("cp", "filter:codec=gzip/resource=cut.gz", "target").status).isOne();
    Process process = spillway("cp", "-", "target").start();
    process.getOutputStream().write(new byte[Data.MIB]);
    Parallel.await(() -> Data.names(folder).size() == 3);
    process.toHandle().destroy();
    assertThat(process.waitFor()).isEqualTo(143);
    assertThat(Data.names(folder)).containsExactly("cut.gz", "target");
    assertThat(target).hasContent("old");
  }

  @Test
  void aProgressBarShowsOnATerminalOnly() throws Exception {
    assumeTrue(Programs.isLinux() && Programs.isInstalled("script"));
    // More than a pipe holds, so the pause starts only once the copy has.
    String slowCopy =
        "(head -c 2000000 /dev/zero; sleep 2; echo b) | '"
            + Programs.JAVA
            + "' -jar '"
            + Programs.JAR
            + "' cp - '"
            + folder.resolve("f")
            + "'";
    assertThat(Programs.run("script", "-qec", slowCopy, "/dev/null").succeeded().out)
        .contains("MB/s");
    assertThat(Programs.run("sh", "-c", slowCopy).succeeded().err).isEmpty();
  }

  @Test
  void tailIsByteExactAndFollows() throws Exception {
    Path log =
        Files.write(
            folder.resolve("log"),
            Data.join(Data.utf8("one\ntwo\r\n"), new byte[] {-1, '\r', 'x'}));
    assertThat(run("tail", "-n", "2", "log").succeeded().bytes)
        .isEqualTo(Arrays.copyOfRange(Files.readAllBytes(log), 4, 12));
    assertThat(
            Programs.run(spillway("tail", "-n1", "-", "data:,a%0Ab"), Data.utf8("x\ny\n"))
                .succeeded()
                .out)
        .isEqualTo("==> standard input <==\ny\n\n==> data:,a%0Ab <==\nb");
    Process process = spillway("tail", "-n", "1", "-f", "log").start();
    try {
      assertThat(process.getInputStream().readNBytes(3)).endsWith('x');
      Files.writeString(log, "more", APPEND);
      assertThat(process.getInputStream().readNBytes(4)).asString(UTF_8).isEqualTo("more");
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  void itDescribesItself() throws Exception {
    assertThat(run("--help").succeeded().out).contains("Examples:", "spillway cp -r");
    assertThat(run("tail", "--help").succeeded().out).contains("Example:");
    assertThat(run("filters").succeeded().out.lines()).contains("gzip", "age", "string.rot13");
    assertThat(run("schemes").succeeded().out.lines())
        .contains("s3", "ftps")
        .doesNotContain("jimfs");
  }
}
