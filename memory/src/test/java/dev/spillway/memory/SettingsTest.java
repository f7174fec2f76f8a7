package dev.spillway.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.fixture.Data;
import dev.spillway.fixture.Parallel;
import java.io.IOException;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest extends OnBoth {
  private static String modeOf(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }

  @Test
  void relativePathsStartAtTheWorkingDirectory() throws IOException {
    FileSystem fs = open("workingDirectory", "/home/me/").getFileSystem();
    Path file = Files.writeString(fs.getPath("f"), "x");
    assertThat(file.toRealPath().toString()).isEqualTo("/home/me/f");
    assertThat((Object) Path.of(file.toUri())).isEqualTo(fs.getPath("/home/me/f"));
    assertThat(fs.getPath("").toAbsolutePath().toString()).isEqualTo("/home/me");
    assertThat(Files.readString(fs.getPath("../me/f"))).isEqualTo("x");
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(fs.getPath(""))) {
      assertThat(entries).map(Path::toString).containsExactly("f");
    }
    Files.setAttribute(fs.getPath("z"), "filter:codec", "hex");
    assertThat(Data.raw(Files.writeString(fs.getPath("/home/me/z"), "A")))
        .asString()
        .isEqualTo("41");
    try (FileSystem fork = MemoryFileSystems.snapshot(fs)) {
      assertThat(Files.readString(fork.getPath("f"))).isEqualTo("x");
    }
    assertThatThrownBy(
            () -> Files.delete(open("workingDirectory", "/w").getFileSystem().getPath("")))
        .hasMessageContaining("Invalid argument");
  }

  @Test
  void theUmaskShapesAllThatIsMade() throws IOException {
    for (Object umask : List.of("077", "0077", 077)) {
      Path directory = open("umask", umask, "workingDirectory", "/w").resolve("w");
      assertThat(modeOf(directory)).isEqualTo("rwx------");
      assertThat(modeOf(Files.createFile(directory.resolve("f")))).isEqualTo("rw-------");
      Path asked =
          Files.createFile(
              directory.resolve("g"),
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwxrwxrwx")));
      assertThat(modeOf(asked)).isEqualTo("rwx------");
      Files.setAttribute(asked, "unix:mode", 0666);
      assertThat(modeOf(Files.copy(asked, directory.resolve("h")))).isEqualTo("rw-------");
    }
    assertThat(modeOf(Files.createFile(open("umask", "0").resolve("f")))).isEqualTo("rw-rw-rw-");
    assertThat(modeOf(open("umask", "777", "workingDirectory", "/a/b").resolve("a/b")))
        .isEqualTo("rwx------");
  }

  @Test
  void eachRootIsATreeOfItsOwn() throws IOException {
    FileSystem fs =
        open(
                "platform",
                "windows",
                "roots",
                "C:\\, d:,\\\\host\\share",
                "workingDirectory",
                "D:\\w")
            .getFileSystem();
    assertThat(fs.getRootDirectories())
        .map(Path::toString)
        .containsExactly("C:\\", "D:\\", "\\\\host\\share\\");
    for (Path drive : fs.getRootDirectories()) {
      Path file = Files.writeString(drive.resolve("f"), drive.toString());
      assertThat((Object) Path.of(file.toUri())).isEqualTo(file);
    }
    assertThat(Files.readString(fs.getPath("/f"))).isEqualTo("D:\\");
    assertThat(Files.readString(fs.getPath("c:f"))).isEqualTo("C:\\");
    assertThatThrownBy(() -> Files.createFile(fs.getPath("E:\\f")))
        .isInstanceOf(NoSuchFileException.class);
    Files.createSymbolicLink(fs.getPath("link"), fs.getPath("//HOST/share/f"));
    Files.move(fs.getPath("C:\\f"), fs.getPath("moved"));
    try (FileSystem fork = MemoryFileSystems.snapshot(fs)) {
      assertThat(Files.readString(fork.getPath("D:\\w\\moved"))).isEqualTo("C:\\");
      assertThat(fork.getPath("link").toRealPath().toString()).isEqualTo("\\\\host\\share\\f");
    }
  }

  @Test
  void caseCanCountOrNotOnAnyPlatform() throws IOException {
    for (String platform : List.of("unix", "macos", "windows")) {
      Path counts = Data.tree(open("platform", platform, "caseSensitive", true), "a", "A");
      assertThat(Data.names(counts)).containsExactlyInAnyOrder("a", "A");
      assertThat((Object) counts.resolve("a")).isNotEqualTo(counts.resolve("A"));
      Path ignores = Data.tree(open("platform", platform, "caseSensitive", false), "Dir/File");
      assertThat(Files.readString(ignores.resolve("dIR/fILE"))).isEqualTo("Dir/File");
    }
    Path unix = Data.tree(open("caseSensitive", false), "\u00e4/\u0416");
    assertThat(unix.resolve("\u00c4/\u0436").toRealPath().toString()).isEqualTo("/\u00e4/\u0416");
  }

  @Test
  void timesAreWholeTicks() throws IOException {
    Path coarse = open("timeResolution", "2s", "clock", "2020-01-01T00:00:03.9Z");
    Path file = Files.writeString(coarse.resolve("f"), "x");
    assertThat(
            Files.readAttributes(file, "unix:lastModifiedTime,creationTime,lastAccessTime,ctime")
                .values())
        .containsOnly(FileTime.from(Instant.parse("2020-01-01T00:00:02Z")));
    for (long millis : List.of(5999L, -1L)) {
      assertThat(
              Files.getLastModifiedTime(
                      Files.setLastModifiedTime(file, FileTime.fromMillis(millis)))
                  .toMillis())
          .isEqualTo(Math.floorDiv(millis, 2000) * 2000);
    }
  }

  @ParameterizedTest
  @CsvSource({"1ms, 123", "1us, 123456", "100ns, 1234567"})
  void aTickCanBeAsShortAsARealDisks(String tick, String decimals) throws IOException {
    Path root = open("timeResolution", tick, "clock", "2020-01-01T00:00:00.123456789Z");
    assertThat(Files.getLastModifiedTime(Files.createFile(root.resolve("f"))))
        .hasToString("2020-01-01T00:00:00." + decimals + "Z");
  }

  @Test
  void aRewriteWithinOneTickIsStillSeenThroughAFilter() throws IOException {
    Path file =
        Files.setAttribute(open("timeResolution", "1h").resolve("f"), "filter:codec", "base64");
    assertThat(Files.size(Files.writeString(file, "a"))).isEqualTo(1);
    assertThat(Files.size(Files.writeString(file, "ab"))).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          unix    | workingDirectory | work
          windows | workingDirectory | Q:\\work
          windows | workingDirectory | C:\\a?b
          windows | workingDirectory | C:work
          windows | workingDirectory | C:
          unix    | umask            | 088
          unix    | umask            | 1000
          unix    | roots            | C:\\
          windows | roots            | C:\\,c:
          windows | roots            | C:\\dir
          windows | roots            | C:\\,
          unix    | caseSensitive    | maybe
          unix    | timeResolution   | 2
          windows | strict           | very
          """)
  void aBadValueIsRefusedByName(String platform, String key, String value) {
    assertThatThrownBy(() -> open("platform", platform, key, value))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(key + " is \"" + value + "\"; it takes");
  }

  @Test
  void aForkKeepsTheRulesOfItsNames() {
    assertThatThrownBy(() -> open("snapshot", root.getFileSystem(), "caseSensitive", false))
        .hasMessageContaining("same platform, strict, caseSensitive and roots");
  }

  @Test
  void aNewFileSystemIsEmptyWhateverAClosedOneIsStillAskedToDo() throws Exception {
    for (int round = 0; round < 20; round++) {
      Path old = Data.tree(open(), "d/e/f", "g");
      Files.createLink(old.resolve("d/hard"), Files.createSymbolicLink(old.resolve("soft"), old));
      Path late = old.resolve("late");
      Parallel.run(
          2,
          thread -> {
            if (thread == 0) {
              old.getFileSystem().close();
              return;
            }
            assertThatThrownBy(
                    () -> {
                      while (true) {
                        Files.delete(Files.createDirectory(late));
                      }
                    })
                .isInstanceOf(ClosedFileSystemException.class);
          });
      assertThat(Data.names(open())).isEmpty();
      assertThatThrownBy(() -> assertThat((Object) old.getFileSystem().getPath("g")).isNull())
          .isInstanceOf(ClosedFileSystemException.class);
    }
  }

  @Test
  void aForkLeavesAnInheritedWorkingDirectoryAsItIs() throws IOException {
    Path top = open("workingDirectory", "/a/work").resolve("a");
    Files.delete(top.resolve("work"));
    try (FileSystem fork = MemoryFileSystems.snapshot(top.getFileSystem())) {
      assertThat(Data.names(fork.getPath("/a"))).isEmpty();
    }
    Path asked = open("snapshot", top.getFileSystem(), "workingDirectory", "/a/new");
    assertThat(Data.names(asked.resolve("a"))).containsExactly("new");
    Files.createDirectory(top.resolve("work"));
    Files.setPosixFilePermissions(top, PosixFilePermissions.fromString("---------"));
    try (FileSystem fork = MemoryFileSystems.snapshot(top.getFileSystem())) {
      assertThat(modeOf(fork.getPath("/a"))).isEqualTo("---------");
    }
  }
}
