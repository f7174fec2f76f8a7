package dev.spillway.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.Spillway;
import dev.spillway.fixture.Archives;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.fixture.SyncCounts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SyncTest {
  private static final SyncOptions DELETE = SyncOptions.defaults().delete();

  @TempDir Path folder;
  private Path from;
  private Path to;

  @BeforeEach
  void name() {
    from = folder.resolve("from");
    to = folder.resolve("to");
  }

  private SyncResult sync(SyncOptions options) throws IOException {
    SyncResult result = Spillway.sync(from, to, options);
    assertThat(result.failures()).isEmpty();
    return result;
  }

  private static void rewrite(Path file, String text, long laterMillis) throws IOException {
    long time = Files.getLastModifiedTime(file).toMillis();
    Files.setLastModifiedTime(
        Files.writeString(file, text), FileTime.fromMillis(time + laterMillis));
  }

  @Test
  void whatIsMissingOfAnotherSizeOrNewerIsCopied() throws IOException {
    Data.tree(from, ".env", "a", "a.b", "a-b/c", "d/e/f", "g");
    Files.createDirectory(from.resolve("empty"));
    Files.createSymbolicLink(from.resolve("link"), Path.of("a"));
    assertThat(sync(DELETE.dryRun()).copied()).isEqualTo(7);
    assertThat(to).doesNotExist();
    assertThat(sync(DELETE).copied()).isEqualTo(7);
    assertThat(Data.walk(to)).isEqualTo(Data.walk(from));
    assertThat(SyncCounts.of(sync(DELETE))).isEqualTo(new SyncCounts(0, 0, 7, 0));

    rewrite(from.resolve("a"), "longer", -5000);
    rewrite(from.resolve("a.b"), "new", 5000);
    rewrite(from.resolve("g"), "G", 0);
    assertThat(SyncCounts.of(sync(DELETE))).isEqualTo(new SyncCounts(2, 9, 5, 0));
    assertThat(sync(DELETE.checksum()).copied()).isOne();
    assertThat(to.resolve("g")).hasContent("G");
  }

  @Test
  void deletesSpareWhatIsExcludedOrNotIncluded() throws IOException {
    Data.tree(
        from, "a.txt", "b.log", "cache/c.txt", "logs/d.log", "in/e.txt", "top.txt", "in/top.txt");
    Data.tree(to, "old.txt", "old.log", "gone/f.txt", "half/g.txt", "half/h.log", "x/cache/i.txt");
    SyncOptions options = DELETE.include("**/*.txt").exclude("cache/").exclude("/top.txt");
    List<String> before = Data.walk(to);
    SyncResult dry = sync(options.dryRun());
    assertThat(Data.walk(to)).isEqualTo(before);
    assertThat(sync(options)).isEqualTo(dry);
    assertThat(Data.walk(to))
        .containsExactly(
            "a.txt",
            "half/",
            "half/h.log",
            "in/",
            "in/e.txt",
            "in/top.txt",
            "old.log",
            "x/",
            "x/cache/",
            "x/cache/i.txt");
  }

  @Test
  void anotherKindIsReplacedOnlyByASyncThatDeletesAndNoLinkIsWrittenThrough() throws IOException {
    Path outside = Files.createDirectory(folder.resolve("outside"));
    Data.tree(from, "file", "directory/a", "link/b");
    Data.tree(to, "file/c", "directory");
    Files.createSymbolicLink(to.resolve("link"), outside);
    assertThat(Spillway.sync(from, to).failures()).hasSize(3);
    assertThat(Spillway.sync(from, to, DELETE.exclude("c").dryRun()).failures()).hasSize(2);
    assertThat(to.resolve("file/c")).exists();
    sync(DELETE);
    assertThat(Data.walk(to)).isEqualTo(Data.walk(from));
    assertThat(outside).isEmptyDirectory();
  }

  @Test
  void nothingIsDeletedWithoutAWholeListingOfTheSource() throws IOException {
    Data.tree(to, "kept");
    assertThatThrownBy(() -> Spillway.sync(from, to, DELETE))
        .isInstanceOf(NoSuchFileException.class);
    Data.tree(from, "a");
    assertThatThrownBy(() -> Spillway.sync(from.resolve("a"), to, DELETE))
        .isInstanceOf(NotDirectoryException.class);
    Files.createSymbolicLink(from.resolve("loop"), Path.of("."));
    assertThat(Spillway.sync(from, to, DELETE.followLinks()).failures())
        .hasSize(2)
        .last()
        .asString()
        .contains("nothing was deleted");
    assertThat(Data.walk(to)).containsExactly("a", "kept");
  }

  @Test
  void overlappingTreesAreRefusedThroughAnyView() throws IOException {
    Data.tree(from, "in/a");
    Path link = Files.createSymbolicLink(to, from.resolve("in"));
    for (Path other :
        List.of(from, folder, from.resolve("new/er"), link, Spillway.filtered(from, "gzip"))) {
      assertThatThrownBy(() -> Spillway.sync(from, other, DELETE)).hasMessageContaining("overlap");
    }
    assertThat(Data.walk(from)).containsExactly("in/", "in/a");
  }

  @Test
  void aFilteredTargetIsComparedWithoutDecoding() throws IOException {
    Data.tree(from, "a", "d/b");
    Path packed = Spillway.filtered(Files.createDirectory(to), "gzip");
    assertThat(Spillway.sync(from, packed).copied()).isEqualTo(2);
    assertThat(Data.gunzip(Files.readAllBytes(to.resolve("d/b")))).asString().isEqualTo("d/b");
    rewrite(to.resolve("a"), "no decoder would take this", 0);
    assertThat(SyncCounts.of(Spillway.sync(from, packed))).isEqualTo(new SyncCounts(0, 0, 2, 0));
    assertThat(Spillway.sync(from, packed, DELETE.checksum()).copied()).isOne();
  }

  /** Stops in the middle of a file, and says so. */
  public static final class Stalling {
    private Stalling() {}

    public static void main(String[] arguments) throws IOException {
      SyncListener stall =
          new SyncListener() {
            @Override
            public void transferred(long bytes) {
              System.out.println("!");
              try {
                System.in.read();
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            }
          };
      Spillway.sync(
          Path.of(arguments[0]), Path.of(arguments[1]), SyncOptions.defaults().listener(stall));
    }
  }

  @Test
  void aKilledRunLeavesNoPartOfAFileAndTheNextClearsUp() throws Exception {
    Files.write(Files.createDirectory(from).resolve("big"), Data.random(Data.MIB));
    Process other = Programs.command(Programs.withClassPath(Stalling.class), from, to).start();
    try {
      assertThat(other.getInputStream().read()).isEqualTo('!');
      List<String> spare = Data.names(to);
      assertThat(spare).singleElement().asString().startsWith(".spillway-");
      sync(DELETE.exclude("big"));
      assertThat(Data.names(to)).isEqualTo(spare);
    } finally {
      other.destroyForcibly().waitFor();
    }
    Data.tree(to, ".spillway-notes", ".spillway-1-2-3-4");
    sync(SyncOptions.defaults());
    assertThat(Data.names(to)).containsExactly(".spillway-1-2-3-4", ".spillway-notes", "big");
    assertThat(to.resolve("big")).hasSameBinaryContentAs(from.resolve("big"));
  }

  @Test
  void anArchiveIsNotDeletedByItsOwnSync() throws IOException {
    Path tar =
        Files.write(Files.createDirectories(to).resolve("a.tar"), Archives.tar(List.of("f")));
    assertThatThrownBy(() -> Spillway.sync(Spillway.archive(tar), to, DELETE))
        .hasMessageContaining("overlap");
    Spillway.sync(Spillway.archive(tar), to, SyncOptions.defaults());
    assertThat(Data.names(to)).containsExactly("a.tar", "f");
  }

  @Test
  void whatALinkOfTheSourceNeedsIsNotDeleted() throws IOException {
    Data.tree(to, "real");
    Files.createSymbolicLink(Files.createDirectories(from).resolve("l"), to.resolve("real"));
    assertThat(Spillway.sync(from, to, DELETE.followLinks()).failures().toString())
        .contains("overlap");
    Path current = Files.createSymbolicLink(to.resolve("current"), from);
    assertThatThrownBy(() -> Spillway.sync(current, to, DELETE)).hasMessageContaining("overlap");
    assertThat(Data.names(to)).containsExactly("current", "real");
  }
}
