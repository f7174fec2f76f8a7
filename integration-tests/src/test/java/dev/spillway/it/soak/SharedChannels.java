package dev.spillway.it.soak;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.spillway.it.soak.Place.Change;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Threads change one file at once, each in its own stripe and through its own channel. */
final class SharedChannels extends Workload {
  private static final int WRITERS = 4;

  private final Path file = place.root().resolve("shared");
  private byte[] content;

  SharedChannels(Place place, Random random) {
    super(place, random, "rounds", "seen by another channel");
  }

  @Override
  void step() throws IOException {
    if (content == null || random.nextInt(10) == 0) {
      content = bytes(WRITERS * (1 + random.nextInt(random.nextInt(20) == 0 ? 3 << 19 : 80_000)));
      Files.write(file, content);
    }
    byte[] next = bytes(content.length);
    Set<Integer> acknowledged = ConcurrentHashMap.newKeySet();
    boolean watched = random.nextBoolean();
    boolean done =
        attempt(
            "rounds",
            () -> {
              try (FileChannel watcher = watched ? FileChannel.open(file) : null) {
                List<Work> writers = new ArrayList<>();
                for (int i = 0; i < WRITERS; i++) {
                  int writer = i;
                  writers.add(
                      () -> {
                        write(writer, stripe(next, writer), watcher);
                        acknowledged.add(writer);
                      });
                }
                together(writers);
              }
            });
    if (done) {
      content = stored("all have closed", "shared", next);
    } else if (place.whole().contains(Change.WRITE)) {
      byte[] now = Files.readAllBytes(place.witness().resolve("shared"));
      check(now.length == next.length, "a failure changed the size to " + now.length);
      for (int i = 0; i < WRITERS; i++) {
        expect(
            "after a failure that spared " + acknowledged + ", stripe " + i,
            stripe(now, i),
            stripe(next, i),
            stripe(acknowledged.contains(i) ? next : content, i));
      }
      content = stored("a failure", "shared", now);
    } else {
      content = null;
    }
  }

  private void write(int writer, byte[] stripe, FileChannel watcher) throws IOException {
    long at = (long) writer * stripe.length;
    ByteBuffer seen = ByteBuffer.allocate(stripe.length);
    try (FileChannel channel = FileChannel.open(file, READ, WRITE)) {
      check(channel.write(ByteBuffer.wrap(stripe), at) == stripe.length, "a write was short");
      FileChannel reader = watcher == null ? channel : watcher;
      while (seen.hasRemaining()) {
        check(reader.read(seen, at + seen.position()) > 0, "the file ends early");
      }
    }
    // Another writer's failure drops this one's change too, but then closing has failed.
    expect("stripe " + writer + ", read back while open,", seen.array(), stripe);
    count("seen by another channel", watcher == null ? 0 : 1);
  }

  private static byte[] stripe(byte[] all, int writer) {
    int length = all.length / WRITERS;
    return Arrays.copyOfRange(all, writer * length, (writer + 1) * length);
  }

  @Override
  void clear() throws IOException {
    content = null;
    super.clear();
  }
}
