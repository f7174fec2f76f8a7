package dev.spillway.it.s3;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.SyncCounts;
import dev.spillway.it.dialect.Operation;
import dev.spillway.it.dialect.Quirks;
import dev.spillway.it.fixture.Relay;
import dev.spillway.job.SyncOptions;
import dev.spillway.job.SyncResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BucketSyncTest extends OnOneBucket {
  private static final SyncOptions CHECKSUM = SyncOptions.defaults().checksum();

  private static long copies(Path from, Path to, SyncOptions options) throws IOException {
    SyncResult result = Spillway.sync(from, to, options);
    assertThat(result.failures()).isEmpty();
    return result.copied();
  }

  private static long copies(Path from, Path to) throws IOException {
    return copies(from, to, SyncOptions.defaults().delete());
  }

  @Test
  void anUnchangedTreeOf2000FilesCostsSixRequestsAtMost() throws IOException {
    Path tree = tree(2000);
    for (String entry : Data.walk(tree)) {
      server.plant(
          name,
          "tree/" + entry,
          entry.endsWith("/") ? new byte[0] : Files.readAllBytes(tree.resolve(entry)));
    }
    Path remote = bucket.getPath("/tree");
    assertThat(
            cost(
                () ->
                    assertThat(SyncCounts.of(Spillway.sync(tree, remote)))
                        .isEqualTo(new SyncCounts(0, 0, 2000, 0))))
        .hasSizeLessThanOrEqualTo(6);
    assertThat(cost(() -> assertThat(copies(tree, remote, CHECKSUM)).isZero()))
        .hasSizeLessThanOrEqualTo(6);
  }

  @Test
  void aTreeGoesUpAndDownForARequestAnEntryAndDoesNotComeBack() throws IOException {
    Path tree = tree(20);
    Path remote = bucket.getPath("/tree");
    Path down = folder.resolve("down");
    assertThat(cost(() -> copies(tree, remote))).hasSizeLessThanOrEqualTo(20 + 30 + 8);
    assertThat(cost(() -> copies(remote, down))).hasSizeLessThanOrEqualTo(20 + 4);
    assertThat(Data.walk(down)).isEqualTo(Data.walk(tree));
    assertThat(copies(down, remote) + copies(remote, down) + copies(tree, remote)).isZero();
    Spillway.deleteTree(tree.resolve("d1"));
    Data.tree(tree, "d1");
    assertThat(copies(tree, remote)).isOne();
    assertThat(Data.walk(remote)).isEqualTo(Data.walk(tree));
  }

  @Test
  void aChangeInTheSecondOfTheUploadIsSeen() throws IOException {
    Path remote = bucket.getPath("/t");
    server.plant(name, "t/same", Data.utf8("same"));
    server.plant(name, "t/other", Data.utf8("OTHER"));
    Data.tree(folder, "same", "other");
    for (String file : List.of("same", "other")) {
      Files.setLastModifiedTime(
          folder.resolve(file),
          FileTime.fromMillis(Files.getLastModifiedTime(remote.resolve(file)).toMillis() + 500));
    }
    assertThat(copies(folder, remote)).isOne();
    assertThat(remote.resolve("other")).hasContent("other");
  }

  @Test
  void aBackupOfFreshFilesThroughFiltersIsNotCopiedTwice() throws IOException {
    Data.tree(folder, "a", "d/b");
    Path packed = Spillway.filtered(bucket.getPath("/"), "gzip").resolve("backup");
    assertThat(copies(folder, packed)).isEqualTo(2);
    assertThat(cost(() -> assertThat(copies(folder, packed)).isZero()))
        .containsOnly(Operation.LIST_OBJECTS_V2);
    assertThat(packed.resolve("d/b")).hasContent("d/b");
  }

  @Test
  void whereAnEtagIsNoMd5TheBytesDecide() throws IOException {
    server.add(Quirks.kmsByDefault("key"));
    Path tree = tree(2);
    Path remote = bucket.getPath("/tree");
    copies(tree, remote);
    Files.writeString(remote.resolve("d0/e0/f0"), "FILE 0");
    assertThat(copies(tree, remote)).isZero();
    assertThat(copies(tree, remote, CHECKSUM)).isOne();
  }

  @Test
  void aFailedListingDeletesNothing() throws IOException {
    server.plant(name, "t/d/a", Data.utf8("a"));
    Data.tree(folder, "d/a", "extra");
    server.relay.rule(
        request ->
            request.target().contains("delimiter") && !request.target().contains("d%2F")
                ? Relay.Action.PASS
                : new Relay.Answer(403, Map.of(), ""));
    assertThat(
            Spillway.sync(bucket.getPath("/t"), folder, SyncOptions.defaults().delete()).failures())
        .isNotEmpty();
    assertThat(Data.walk(folder)).containsExactly("d/", "d/a", "extra");
  }
}
