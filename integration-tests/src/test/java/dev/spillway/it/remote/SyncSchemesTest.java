package dev.spillway.it.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.fixture.SyncCounts;
import dev.spillway.it.fixture.FtpServer;
import dev.spillway.job.SyncOptions;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A sync to schemes with rules of their own. */
class SyncSchemesTest {
  private static final SyncOptions DELETE = SyncOptions.defaults().delete();

  @TempDir Path folder;

  @Test
  void aNameThatOnlyChangedItsCaseIsNotLost() throws IOException {
    try (FileSystem disk =
        Spillway.newFileSystem(
            URI.create("mem://" + Data.uniqueName()), Map.of("platform", "macos"))) {
      Path to = Data.tree(disk.getPath("/to"), "readme", "DOCS/a");
      Data.tree(folder, "README", "docs/a");
      assertThat(Spillway.sync(folder, to).failures()).hasSize(2);
      assertThat(Spillway.sync(folder, to, DELETE).failures()).isEmpty();
      assertThat(Data.walk(to)).containsExactly("README", "docs/", "docs/a");

      Data.tree(folder, "readme");
      assertThat(Spillway.sync(folder, to, DELETE).failures()).hasSize(1);
      assertThat(to.resolve("README")).hasContent("README");
    }
  }

  @Test
  void aDryRunMakesNothingOnUnrelatedServers() throws IOException {
    try (FtpServer one = new FtpServer(Data.tree(folder.resolve("one"), "d/f"), null);
        FtpServer other = new FtpServer(Data.tree(folder.resolve("other"), "g"), null);
        FileSystem from = Spillway.newFileSystem(one.uri, FtpServer.LOGIN);
        FileSystem to = Spillway.newFileSystem(other.uri, FtpServer.LOGIN)) {
      assertThat(Spillway.sync(from.getPath("/d"), to.getPath("/"), DELETE.dryRun()).copied())
          .isEqualTo(1);
      assertThat(one.commands).noneMatch(line -> line.startsWith("MKD"));
      assertThat(other.commands).noneMatch(line -> line.startsWith("MKD"));
    }
  }

  @Test
  void twoNamesForOneFtpServerDoNotHideAnOverlap() throws IOException {
    try (FtpServer one = new FtpServer(Data.tree(folder, "v/g", "v/s/f"), null);
        FtpServer other = new FtpServer(folder, null);
        FileSystem from = Spillway.newFileSystem(one.uri, FtpServer.LOGIN);
        FileSystem to = Spillway.newFileSystem(other.uri, FtpServer.LOGIN)) {
      assertThatThrownBy(() -> Spillway.sync(from.getPath("/v/s"), to.getPath("/v"), DELETE))
          .hasMessageContaining("overlap");
      assertThat(Data.walk(folder)).containsExactly("v/", "v/g", "v/s/", "v/s/f");
    }
  }

  @Test
  void anEntryNamedLikeTheRootOfAnFtpServerIsNotCopiedIntoIt() throws IOException {
    Path from = Data.tree(folder.resolve("from"), "%2F/f");
    try (FtpServer server = new FtpServer(Files.createDirectory(folder.resolve("home")), null);
        FileSystem ftp = Spillway.newFileSystem(server.uri, FtpServer.LOGIN)) {
      assertThat(Spillway.sync(from, ftp.getPath("/")).failures())
          .isNotEmpty()
          .allSatisfy(e -> assertThat(e).hasMessageContaining("stands for the server's root"));
      assertThat(Data.names(folder.resolve("home"))).isEmpty();
    }
  }

  @Test
  void anEncryptedBackupOverFtpIsCopiedOnce() throws Exception {
    assumeTrue(Programs.isInstalled("age-keygen"));
    Programs.run("age-keygen", "-o", folder.resolve("key")).succeeded();
    Path from = Data.tree(folder.resolve("from"), "a", "d/b", "d/e/c", "f/g");
    try (FtpServer server = new FtpServer(Files.createDirectory(folder.resolve("home")), null);
        FileSystem ftp = Spillway.newFileSystem(server.uri, FtpServer.LOGIN)) {
      Path to =
          Spillway.filtered(ftp.getPath("/"), "zstd|age(identity=" + folder.resolve("key") + ")")
              .resolve("backup");
      assertThat(Spillway.sync(from, to, DELETE).copied()).isEqualTo(4);
      Spillway.deleteTree(from.resolve("f"));
      assertThat(SyncCounts.of(Spillway.sync(from, to, DELETE)))
          .isEqualTo(new SyncCounts(0, 0, 3, 2));
      Spillway.move(to, folder.resolve("back"));
      assertThat(folder.resolve("back/d/e/c")).hasContent("d/e/c");
      assertThat(folder.resolve("home")).isEmptyDirectory();
    }
  }
}
