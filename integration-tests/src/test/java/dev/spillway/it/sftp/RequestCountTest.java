package dev.spillway.it.sftp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.fixture.Data;
import dev.spillway.fixture.Parallel;
import dev.spillway.it.fixture.SftpRequest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What calls cost, and that requests do not wait for each other. */
class RequestCountTest extends OnMina {
  @Test
  void aWalkAsksNothingAboutAFile() throws IOException {
    Data.tree(
        disk, IntStream.range(0, 300).mapToObj(i -> "d" + i % 3 + "/f" + i).toArray(String[]::new));
    try (Stream<Path> found =
        Files.find(
            open(), 9, (path, attributes) -> attributes.isRegularFile() && attributes.size() > 0)) {
      assertThat(found.count()).isEqualTo(300);
    }
    assertThat(count("OPENDIR")).isEqualTo(4);
    // A directory is looked at once more if a second has passed since it was listed.
    assertThat(count("STAT", "LSTAT")).isLessThanOrEqualTo(8);
  }

  @Test
  void manyThreadsShareOneLogin() throws Exception {
    Path remote = open();
    Parallel.run(8, i -> Files.writeString(remote.resolve("f" + i), "x"));
    assertThat(Data.names(disk)).hasSize(8);
    assertThat(server.logins()).isEqualTo(1);
  }

  /** Answers none of the first requests of a name until so many have come. */
  private static void hold(String name, int skipped, int together) {
    List<SftpRequest> seen = new ArrayList<>();
    on(
        name,
        request -> {
          seen.add(request);
          if (seen.size() <= skipped || seen.size() > skipped + together) {
            request.proceed();
          } else if (seen.size() == skipped + together) {
            for (SftpRequest held : seen.subList(skipped, seen.size())) {
              held.proceed();
            }
          }
        });
  }

  @Test
  void transfersKeepManyRequestsUnderWay() throws IOException {
    byte[] content = Data.random(3 * Data.MIB);
    hold("WRITE", 0, 32);
    hold("READ", 16, 64);
    assertThat(Files.readAllBytes(Files.write(open("timeout", "10s").resolve("f"), content)))
        .isEqualTo(content);
    assertThat(server.logins()).isEqualTo(1);
    assertThat(count("READ")).isEqualTo(96 + 1);
  }

  @Test
  void aSeekFetchesOneBlockOfTheOpenFile() throws IOException {
    Files.write(disk.resolve("f"), new byte[8 * Data.MIB]);
    try (FileChannel channel = FileChannel.open(open().resolve("f"))) {
      for (int at : List.of(5, 2, 6, 3)) {
        assertThat(channel.read(ByteBuffer.allocate(100), (long) at * Data.MIB)).isEqualTo(100);
      }
    }
    assertThat(count("OPEN")).isEqualTo(1);
    assertThat(count("READ")).isEqualTo(2 * (1 + 4));
  }

  @Test
  void theCacheSavesEveryReadUntilTheFileChanges(@TempDir Path cache) throws IOException {
    byte[] content = Data.random(300_000);
    FileTime old = FileTime.fromMillis(1_700_000_001_000L);
    Files.setLastModifiedTime(Files.write(disk.resolve("f"), content), old);
    assertThat(Files.readAllBytes(open("cacheDirectory", cache).resolve("f"))).isEqualTo(content);
    Path file = open("cacheDirectory", cache).resolve("f");
    server.reset();
    assertThat(Files.readAllBytes(file)).isEqualTo(content);
    assertThat(count("READ")).isZero();

    content[0]++;
    Files.setLastModifiedTime(Files.write(file, content), old);
    assertThat(Files.readAllBytes(file)).isEqualTo(content);
  }
}
