package dev.spillway.it.text;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.Follower;
import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.it.fixture.S3Server;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FollowerTest {
  private final BlockingQueue<String> heard = new LinkedBlockingQueue<>();
  private final Follower follower = new Follower(Duration.ofMillis(5));
  private FutureTask<Void> loop;

  private void start() {
    loop =
        new FutureTask<>(
            () -> {
              follower.run(
                  new Follower.Listener() {
                    @Override
                    public void line(String label, String line) {
                      heard.add(label + ": " + line);
                    }

                    @Override
                    public void closed(String label, IOException failure) {
                      heard.add(label + " closed " + failure);
                    }
                  });
              return null;
            });
    new Thread(loop).start();
  }

  private void expect(String... events) throws InterruptedException {
    for (String event : events) {
      assertThat(heard.poll(30, TimeUnit.SECONDS)).isEqualTo(event);
    }
  }

  @AfterEach
  void stop() throws Exception {
    follower.close();
    loop.get();
  }

  /** Repeated, because each change races with the loop's look at the one before. */
  @RepeatedTest(100)
  void aFileIsFollowedThroughTruncationAndRotation(@TempDir Path folder) throws Exception {
    Path log = Files.writeString(folder.resolve("log"), "before\n");
    follower.add("log", log);
    start();
    Files.writeString(log, "one\r\n", APPEND);
    expect("log: one");
    Files.writeString(log, "truncated, and already longer than before\n");
    expect("log: truncated, and already longer than before");
    try (OutputStream writer = Files.newOutputStream(log, APPEND)) {
      Files.move(log, folder.resolve("log.1"));
      writer.write(Data.utf8("late, without an end"));
    }
    Files.writeString(log, "rotated\n");
    expect("log: late, without an end", "log: rotated");
    follower.close();
    expect("log closed null");
  }

  @Test
  void oneLoopFollowsFilesAndStreams(@TempDir Path folder) throws Exception {
    Path wide = Files.writeString(folder.resolve("wide"), "\ufeffold\n", UTF_16LE);
    follower
        .add("wide", wide)
        .add("later", folder.resolve("later"))
        .add("stream", new ByteArrayInputStream(Data.utf8("only")));
    start();
    expect("stream: only", "stream closed null");
    for (byte piece : "😀\n".getBytes(UTF_16LE)) {
      Files.write(wide, new byte[] {piece}, APPEND);
      Thread.sleep(10);
    }
    expect("wide: 😀");
    Files.writeString(folder.resolve("later"), "\ufeffhere now\n");
    expect("later: here now");
  }

  @Test
  void aStreamThatBreaksDoesNotSeemToHaveEnded() throws Exception {
    follower.add(
        "stream",
        new InputStream() {
          @Override
          public int read() {
            return read(new byte[1], 0, 1);
          }

          @Override
          public int read(byte[] bytes, int offset, int length) {
            throw new IllegalStateException("the pool is shut down");
          }
        });
    start();
    expect("stream closed java.io.IOException: the pool is shut down");
  }

  @Test
  void anObjectIsFollowedThroughItsVersions() throws Exception {
    String bucket = S3Server.shared().newBucket();
    try (FileSystem s3 =
        FileSystems.newFileSystem(URI.create("s3://" + bucket), S3Server.shared().settings())) {
      Path log = Files.writeString(Spillway.filtered(s3.getPath("/log"), "gzip"), "one\n");
      follower.add("s3", log, 0);
      start();
      expect("s3: one");
      Files.writeString(log, "two\n", APPEND);
      expect("s3: two");
      Files.writeString(log, "replaced by more\n");
      expect("s3: replaced by more");
      stop();
    }
    S3Server.shared().deleteBucket(bucket);
  }
}
