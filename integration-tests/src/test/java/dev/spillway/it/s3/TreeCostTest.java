package dev.spillway.it.s3;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.it.dialect.Operation;
import dev.spillway.it.fixture.Relay;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** What the jobs on a whole tree ask of S3. */
class TreeCostTest extends OnOneBucket {
  private static final int DIRECTORIES = 110;
  private static final int HANDFUL = 8;

  @Test
  void aTreeCostsOneRequestForEachEntry() throws IOException {
    int files = 200;
    Path tree = tree(files);
    Path remote = bucket.getPath("/tree");
    int most = files + DIRECTORIES + HANDFUL;
    assertThat(cost(() -> Spillway.copyTree(tree, remote))).hasSizeLessThanOrEqualTo(most);
    assertThat(cost(() -> Spillway.copyTree(tree, remote, REPLACE_EXISTING)))
        .hasSizeLessThanOrEqualTo(most);
    assertThat(cost(() -> Spillway.copyTree(remote, folder.resolve("down"))))
        .hasSizeLessThanOrEqualTo(most)
        .filteredOn(Operation.HEAD_OBJECT::equals)
        .hasSizeLessThan(3);
    assertThat(Data.walk(folder.resolve("down"))).isEqualTo(Data.walk(tree));
    assertThat(cost(() -> Spillway.move(tree, bucket.getPath("/moved"))))
        .hasSizeLessThanOrEqualTo(most);
    assertThat(tree).doesNotExist();
    assertThat(bucket.getPath("/moved/d9/e9/f199")).hasContent("file 199");
  }

  @Test
  void newFilesInAnOldDirectoryDoNotAskFirst() throws IOException {
    server.plant(name, "tree/", new byte[0]);
    server.plant(name, "tree/old", Data.utf8("old"));
    Path tree = tree(100);
    assertThat(cost(() -> Spillway.copyTree(tree, bucket.getPath("/tree"))))
        .hasSizeLessThanOrEqualTo(100 + DIRECTORIES + HANDFUL);
  }

  @Test
  void aListedTargetStillRefusesWhatIsInTheWay() throws IOException {
    Path tree = Data.tree(folder, "file", "directory/a", "fine");
    server.plant(name, "t/file/a", Data.utf8("kept"));
    server.plant(name, "t/directory", Data.utf8("kept"));
    assertThatThrownBy(() -> Spillway.copyTree(tree, bucket.getPath("/t"), REPLACE_EXISTING))
        .satisfies(all -> assertThat(all.getSuppressed()).hasSize(2));
    assertThat(server.keys(name)).containsExactly("t/directory", "t/file/a", "t/fine");
  }

  /** No marker is answered until ten are under way, which a serial walk never gets to. */
  @Test
  void directoriesAreMadeSideBySide() throws IOException {
    Path tree = tree(10);
    CountDownLatch together = new CountDownLatch(10);
    AtomicInteger alone = new AtomicInteger();
    server.relay.rule(
        request -> {
          if (request.method().equals("PUT") && request.target().matches(".*/d\\d/(\\?.*)?")) {
            together.countDown();
            try {
              alone.addAndGet(together.await(20, TimeUnit.SECONDS) ? 0 : 1);
            } catch (InterruptedException e) {
              throw new AssertionError(e);
            }
          }
          return Relay.Action.PASS;
        });
    Spillway.copyTree(tree, bucket.getPath("/tree"));
    assertThat(together.getCount()).isZero();
    assertThat(alone).hasValue(0);
  }

  @Test
  void theMatchesOfAGlobGoIntoADirectoryThatIsListedOnce() throws Exception {
    for (int i = 0; i < 100; i++) {
      Data.tree(folder, "f" + i);
    }
    server.plant(name, "t/f0", Data.utf8("old"));
    server.relay.reset();
    Programs.run(
            Programs.commandLine(Programs.properties("s3", server.settings())),
            "cp",
            folder + "/*",
            "s3://" + name + "/t/")
        .succeeded();
    // The target is looked at, since an object of its name is refused, and then listed.
    assertThat(server.operations())
        .hasSize(3 + 100)
        .filteredOn(Operation.PUT_OBJECT::equals)
        .hasSize(100);
    assertThat(bucket.getPath("/t/f0")).hasContent("f0");
  }
}
