package dev.spillway.scheme.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.Spillway;
import dev.spillway.fixture.Archives;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.commons.compress.archivers.sevenz.SevenZArchiveEntry;
import org.apache.commons.compress.archivers.sevenz.SevenZOutputFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SevenZipTest {
  @TempDir Path folder;

  @BeforeEach
  void needs7zip() {
    Shell.assumeTools("7zz");
  }

  @Test
  void aFlippedBitFailsTheChecksumOfTheLastEntryToo() throws Exception {
    Path root =
        Shell.pack(
            folder, "echo sound > f; 7zz a -m0=copy z.7z f; LC_ALL=C sed s/sound/round/ z.7z > a");
    assertThatThrownBy(() -> Files.readString(root.resolve("f")))
        .hasMessageContaining("checksum does not match");
  }

  @Test
  void aProgramMayStandInFront() throws Exception {
    Path root =
        Shell.pack(
            folder,
            "printf f > f; 7zz a z.7z f; { printf 'MZ 7z\\xbc\\xaf\\x27\\x1c code'; cat z.7z; } >"
                + " a");
    Archives.assertHolds(root, List.of("f"));
  }

  @Test
  void aLinkOfWindowsIsALink() throws Exception {
    byte[] target = "d\\f".getBytes(StandardCharsets.UTF_16LE);
    byte[] reparse =
        Data.join(
            HexFormat.of().parseHex("0c0000a018000000000006000600060001000000"), target, target);
    try (SevenZOutputFile seven = new SevenZOutputFile(folder.resolve("a").toFile())) {
      for (String name : List.of("link", "cloud")) {
        SevenZArchiveEntry entry = new SevenZArchiveEntry();
        entry.setName(name);
        entry.setHasWindowsAttributes(true);
        entry.setWindowsAttributes(0x420);
        seven.putArchiveEntry(entry);
        seven.write(name.equals("link") ? reparse : Data.random(100));
        seven.closeArchiveEntry();
      }
    }
    Path root = Spillway.archive(folder.resolve("a"));
    assertThat(Files.readSymbolicLink(root.resolve("link")).toString()).isEqualTo("d/f");
    assertThat(Files.readAllBytes(root.resolve("cloud"))).isEqualTo(Data.random(100));
  }

  @Test
  void aMissingLibraryIsNotCalledCorruption() throws Exception {
    Shell.run(folder, "touch f; 7zz a a.7z f");
    String withoutXz = System.getProperty("java.class.path").replace("tukaani", "absent");
    assertThat(
            Programs.run(
                    Programs.JAVA,
                    "-cp",
                    withoutXz,
                    IndexHeap.class.getName(),
                    folder.resolve("a.7z"),
                    1)
                .out)
        .startsWith("reading a 7z needs the optional library org.tukaani:xz");
  }

  @Test
  void anArchiveWithoutEntriesIsEmpty() throws Exception {
    assertThat(Data.names(Shell.pack(folder, "touch f; 7zz a z.7z f; 7zz d z.7z f; mv z.7z a")))
        .isEmpty();
  }

  @Test
  void aDictionaryPastTheLimitNamesTheSetting() throws Exception {
    Path root = Shell.pack(folder, "head -c 4M /dev/zero > f; 7zz a -mx1 -md=4m z.7z f; mv z.7z a");
    try (FileSystem limited =
        FileSystems.newFileSystem(root.toUri(), Map.of("memoryLimit", "1MiB"))) {
      assertThatThrownBy(() -> Files.readAllBytes(limited.getPath("f")))
          .hasMessageContaining("raise memoryLimit");
    }
    assertThat(Files.readAllBytes(root.resolve("f"))).hasSize(4 * Data.MIB);
  }

  @Test
  void aBadSettingNamesTheArchiveAsItIsWritten() throws Exception {
    Path root = Shell.pack(folder, "touch f; 7zz a z.7z f; mv z.7z a");
    assertThatThrownBy(() -> FileSystems.newFileSystem(root.toUri(), Map.of("memoryLimit", "much")))
        .hasMessageStartingWith("archive:file:")
        .hasMessageContaining("memoryLimit");
  }
}
