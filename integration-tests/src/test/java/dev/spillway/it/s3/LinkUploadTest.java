package dev.spillway.it.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Trees with links, copied to a store that has none. */
@Tag("store")
class LinkUploadTest extends OnS3 {
  @TempDir Path folder;
  private Path tree;

  @BeforeEach
  void makeTree() throws IOException {
    assumeTrue(Programs.isLinux());
    tree = Data.tree(folder.resolve("tree"), "usr/tool");
    Files.createSymbolicLink(tree.resolve("alias"), Path.of("usr/tool"));
  }

  @Test
  void aLinkIsRefusedWithAdviceThatWorks() throws Exception {
    Files.createSymbolicLink(tree.resolve("bin"), Path.of("usr"));
    assertThatThrownBy(() -> Spillway.copyTree(tree, root.resolve("plain")))
        .hasMessageContaining("cp -L");
    Programs.run(
            Programs.commandLine(Programs.properties("s3", server.settings())),
            List.of("cp", "-rLp", tree, "s3://" + bucket + "/up"))
        .succeeded();
    assertThat(List.of(get("up/alias"), get("up/bin/tool"))).containsOnly(Data.utf8("usr/tool"));
  }

  @Test
  void aLinkToAFileInAnArchiveIsUnpackedAsThatFile() throws Exception {
    assumeTrue(Programs.isInstalled("tar"));
    Programs.run("tar", "-C", tree, "-cf", folder.resolve("a.tar"), ".").succeeded();
    Spillway.copyTree(Spillway.archive(folder.resolve("a.tar")), root.resolve("a/b/out"));
    assertThat(get("a/b/out/alias")).isEqualTo(Data.utf8("usr/tool"));
  }
}
