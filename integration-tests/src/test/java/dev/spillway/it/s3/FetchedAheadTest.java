package dev.spillway.it.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spillway.LocalCopy;
import dev.spillway.Spillway;
import dev.spillway.conflict.FileChangedException;
import dev.spillway.fixture.Data;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.services.s3.S3Client;

/** What is fetched ahead gets in the way of no move, loan or close. */
class FetchedAheadTest extends OnDialect {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anotherWritersVersionIsNotLost(boolean moved, @TempDir Path disk) throws Exception {
    IntStream.range(0, 9).forEach(i -> plant("f" + i, OLD));
    try (Stream<Path> listing = Files.list(open("cacheDirectory", disk, "cacheTtl", "1m"))) {
      List<Path> files = listing.toList();
      for (Path file : files.subList(0, 4)) {
        Files.readAllBytes(file);
      }
      while (relay.requests().stream().noneMatch(request -> request.is("GET", "/f4"))) {
        Thread.sleep(5);
      }
      // Time for that fetch to end; a slower one only makes the case an easy one.
      Thread.sleep(200);
      plant("f4", NEWER);
      if (moved) {
        Throwable failure = catchThrowable(() -> Files.move(files.get(4), disk.resolve("f")));
        assertThat(
                failure instanceof FileChangedException
                    ? object("f4").content()
                    : Files.readAllBytes(disk.resolve("f")))
            .isEqualTo(NEWER);
      } else {
        try (LocalCopy copy = Spillway.onDisk(files.get(4))) {
          assertThat(copy.path()).hasBinaryContent(NEWER);
        }
      }
      for (Path file : files.subList(5, 9)) {
        assertThat(file).hasBinaryContent(OLD);
      }
    }
  }

  /** The client is the caller's, so closing the file system does not break its requests. */
  @Test
  void nothingIsRequestedOrKeptAfterTheFileSystemIsClosed(@TempDir Path disk) throws Exception {
    IntStream.range(0, 9).forEach(i -> plant("f" + i, OLD));
    Thread reader = Thread.currentThread();
    CompletableFuture<Thread> fetcher = new CompletableFuture<>();
    CountDownLatch closed = new CountDownLatch(1);
    Object held =
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {S3Client.class},
            (self, method, arguments) -> {
              if (method.getName().equals("getObject") && !Thread.currentThread().equals(reader)) {
                fetcher.complete(Thread.currentThread());
                closed.await();
              }
              return method.invoke(server.sdk(), arguments);
            });
    Path top = open("client", held, "cacheDirectory", disk, "cacheTtl", "1m", "concurrency", 1);
    try (Stream<Path> listing = Files.list(top)) {
      for (Path file : listing.limit(3).toList()) {
        Files.readAllBytes(file);
      }
    }
    Thread worker = fetcher.get();
    top.getFileSystem().close();
    List<String> kept = Data.walk(disk);
    relay.reset();
    closed.countDown();
    worker.join();
    assertThat(Data.walk(disk)).isEqualTo(kept);
    assertThat(relay.methods()).as("the one that was under way").containsExactly("GET");
  }
}
