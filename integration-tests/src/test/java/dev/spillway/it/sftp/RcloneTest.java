package dev.spillway.it.sftp;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.Spillway;
import dev.spillway.TextFiles;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Parallel;
import dev.spillway.fixture.Programs;
import dev.spillway.internal.job.text.FollowedFile;
import dev.spillway.job.SyncOptions;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** rclone's server: it has a root of its own, caches directories, and empties what it opens. */
class RcloneTest {
  private static final FileTime OLD = FileTime.fromMillis(1_600_000_000_000L);

  @TempDir static Path folder;
  private static Path served;
  private static Process rclone;
  private static FileSystem files;

  @BeforeAll
  static void start() throws Exception {
    assumeTrue(Programs.isInstalled("rclone") && Programs.isInstalled("ssh-keygen"));
    served =
        Data.tree(folder.resolve("served"), "log", "moves/f", "self/f", "v/g", "v/s/f", "~/own");
    Files.setLastModifiedTime(served.resolve("moves/f"), OLD);
    Path key = folder.resolve("host");
    Programs.run("ssh-keygen", "-q", "-t", "ecdsa", "-N", "", "-f", key).succeeded();
    Path log = folder.resolve("log");
    rclone =
        Programs.command(
                "rclone",
                "serve",
                "sftp",
                served,
                "--addr=127.0.0.1:0",
                "--key=" + key,
                "--user=u",
                "--pass=p",
                "--authorized-keys=",
                "--config=" + folder.resolve("none"),
                "--cache-dir=" + folder)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    Pattern listening = Pattern.compile("listening on 127.0.0.1:(\\d+)\\s");
    Parallel.await(() -> listening.matcher(Files.readString(log)).find());
    String port =
        listening.matcher(Files.readString(log)).results().findFirst().orElseThrow().group(1);
    Path known =
        Files.writeString(
            folder.resolve("known"),
            "[127.0.0.1]:" + port + " " + Files.readString(folder.resolve("host.pub")));
    files =
        Spillway.newFileSystem(
            URI.create("sftp://u@127.0.0.1:" + port), Map.of("password", "p", "knownHosts", known));
  }

  @AfterAll
  static void stop() throws Exception {
    try (FileSystem open = files) {
      if (rclone != null) {
        rclone.destroyForcibly().waitFor();
      }
    }
  }

  @Test
  void anAppendKeepsTheOldContent() throws IOException {
    Files.writeString(files.getPath("/log"), " and more", APPEND);
    assertThat(served.resolve("log")).hasContent("log and more");
  }

  @Test
  void anAppendDoesNotTrustASizeOfZero() throws IOException {
    Path file = Files.createFile(files.getPath("/empty"));
    Files.writeString(served.resolve("empty"), "theirs", APPEND);
    Throwable refusal = catchThrowable(() -> Files.writeString(file, " ours", APPEND));
    assertThat(served.resolve("empty")).hasContent(refusal == null ? "theirs ours" : "theirs");
  }

  @Test
  void aMoveOntoTheServersOwnFileKeepsIt() {
    assertThatThrownBy(
            () ->
                Spillway.move(
                    files.getPath("/moves/f"), served.resolve("moves/f"), REPLACE_EXISTING))
        .hasMessageContaining("one file");
    assertThat(served.resolve("moves/f")).hasContent("moves/f");
  }

  /** Returns a file that has grown since the server cached its size. */
  private static Path grown(String name, byte[] content) throws IOException {
    Path file = Files.createDirectory(files.getPath("/" + name)).resolve("f");
    Files.writeString(file, "one");
    assertThat(Data.names(file.getParent())).containsExactly("f");
    Files.write(served.resolve(name).resolve("f"), content);
    return file;
  }

  @Test
  void aMoveOntoTheServersOwnFileDoesNotTrustItsSize() throws IOException {
    Path file = grown("stale", Data.utf8("one, two, three"));
    assertThatThrownBy(() -> Spillway.move(file, served.resolve("stale/f"), REPLACE_EXISTING))
        .hasMessageContaining("one file");
    assertThat(served.resolve("stale/f")).hasContent("one, two, three");
  }

  @ParameterizedTest
  @ValueSource(ints = {15, 32_768, 65_536, 1_000_000})
  void aDownloadIsNotCutToACachedSize(int size) throws IOException {
    byte[] content = Data.random(size);
    Path file = grown("grown" + size, content);
    Path copy = folder.resolve("copy" + size);
    Throwable refusal = catchThrowable(() -> Spillway.copyTree(file, copy));
    if (refusal == null) {
      assertThat(copy).hasBinaryContent(content);
    } else {
      assertThat(refusal).isInstanceOf(FileSystemException.class).hasMessageContaining("/f");
      assertThat(copy).doesNotExist();
    }
  }

  @Test
  void aTailGivesWhatTheServerKnowsOfALogThatHasGrown() throws IOException {
    assertThat(TextFiles.tail(grown("tailed", Data.utf8("one\ntwo\n")), 1))
        .containsAnyOf("one", "two");
  }

  @Test
  void aFollowerOutlastsACachedSize() throws IOException {
    Path log = grown("followed", Data.utf8("one\ntwo\n"));
    List<String> lines = new ArrayList<>();
    try (FollowedFile followed = new FollowedFile(log, 0, lines::add)) {
      followed.decode(followed.poll());
      Files.writeString(log, "one\ntwo\nthree\n");
      for (ByteBuffer more = followed.poll(); more.hasRemaining(); more = followed.poll()) {
        followed.decode(more);
      }
    }
    assertThat(lines).containsExactly("one", "two", "three");
  }

  @Test
  void anEntryNamedLikeTheHomeIsNotCopiedIntoIt() throws IOException {
    Path tree = Data.tree(folder.resolve("with a tilde"), "~/intruder");
    assertThatThrownBy(() -> Spillway.copyTree(tree, files.getPath("/"), REPLACE_EXISTING))
        .hasMessageContaining("stands for the home directory");
    assertThat(served.resolve("intruder")).doesNotExist();
  }

  @Test
  void theSpellingOfThatEntryIsAnOrdinaryNameElsewhere() throws IOException {
    Path mirror = Files.createDirectory(files.getPath("/mirror"));
    Files.writeString(mirror.resolve("\uef7e"), "x");
    assertThat(Data.names(mirror)).containsExactly("\uef7e");
  }

  @Test
  void aSyncOntoItselfThroughAFilterIsFoundThoughThePathsDiffer() throws IOException {
    Path gzipped = Spillway.filtered(files.getPath("/self"), "gzip");
    assertThatThrownBy(() -> Spillway.sync(served.resolve("self"), gzipped))
        .hasMessageContaining("overlap");
    assertThat(served.resolve("self/f")).hasContent("self/f");
  }

  @Test
  void aDirectoryNamedLikeTheHomeIsNotTakenForIt() throws IOException {
    assertThat(Data.walk(files.getPath("/"))).contains("\uef7e/own").doesNotContain("~/log");
    assertThat(Files.readString(files.getPath("/\uef7e/own"))).isEqualTo("~/own");
    assertThat(Files.exists(files.getPath("/~/log"))).isTrue();
  }

  @Test
  void anOverlapIsFoundThoughThePathsDiffer() throws IOException {
    assertThatThrownBy(
            () ->
                Spillway.sync(
                    served.resolve("v/s"), files.getPath("/v"), SyncOptions.defaults().delete()))
        .hasMessageContaining("overlap");
    assertThat(Data.walk(served.resolve("v"))).containsExactly("g", "s/", "s/f");
  }
}
