package dev.spillway.it.release.v0_2_0;

import static dev.spillway.it.release.Checks.check;
import static dev.spillway.it.release.Checks.holds;
import static dev.spillway.it.release.Checks.refused;
import static dev.spillway.it.release.Checks.same;
import static java.nio.file.StandardOpenOption.APPEND;

import dev.spillway.Spillway;
import dev.spillway.it.release.Samples;
import dev.spillway.it.release.Stored;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** A file and an empty file in each new format, and in those that are now encoded in parallel. */
record StoredCodecs(Path root, Path key) implements Stored {
  /** More than three frames of a seekable format, and a block for each of several cores. */
  private static final byte[] TEXT = Samples.utf8(Samples.lines(110_000));

  private static final byte[] MORE = Samples.utf8("one more line, später\n");

  private enum Can {
    APPEND,
    SEEK
  }

  private record Sample(String name, String writer, String reader, Set<Can> can) {
    Sample(String name, String writer, String reader, Can... can) {
      this(name, writer, reader, Set.of(can));
    }

    byte[] content() {
      return can.contains(Can.APPEND) ? Samples.join(TEXT, MORE) : TEXT;
    }
  }

  private List<Sample> samples() {
    String age = "age(identity=" + key + ")";
    return List.of(
        new Sample("bgzf", "bgzf(level=1)", "bgzf", Can.APPEND),
        new Sample("bgzf.gz", "bgzf", "gzip", Can.APPEND),
        new Sample("auto.bgz", "auto", "bgzf", Can.APPEND),
        new Sample("auto.bgzf", "auto", "auto", Can.APPEND),
        new Sample("lzip", "lzip(level=0,memoryLimit=64MiB)", "lzip", Can.APPEND),
        new Sample("auto.lz", "auto", "lzip", Can.APPEND),
        new Sample("named.lzma", "lzma(level=0,memoryLimit=64MiB)", "auto"),
        new Sample("named.Z", "compress", "auto"),
        new Sample("frames.zst", "zstd(seekable=true)", "auto", Can.APPEND, Can.SEEK),
        new Sample("blocks.xz", "xz(level=0,blockSize=1MiB)", "xz", Can.APPEND, Can.SEEK),
        new Sample("frames.age", "zstd(seekable=true)|" + age, "zstd|" + age, Can.SEEK),
        new Sample("armored.age", "age(identity=" + key + ",armor=true)", age),
        new Sample("parallel.gz", "gzip", "gzip", Can.APPEND),
        new Sample("parallel.bz2", "bzip2(level=1)", "bzip2", Can.APPEND),
        new Sample("parallel.zst", "zstd", "zstd", Can.APPEND));
  }

  private Path file(String name, String chain) {
    return Spillway.filtered(root.resolve(name), chain);
  }

  @Override
  public void store() throws IOException {
    Files.createDirectories(root.resolve("empty"));
    for (Sample sample : samples()) {
      check(
          "storing " + sample,
          () -> {
            Path file = Files.write(file(sample.name(), sample.writer()), TEXT);
            holds(Files.size(root.resolve(sample.name())) != TEXT.length, "it was not encoded");
            if (sample.can().contains(Can.APPEND)) {
              Files.write(file, MORE, APPEND);
            }
            Files.writeString(file("empty/" + sample.name(), sample.writer()), "");
          });
    }
  }

  @Override
  public void read() {
    for (Sample sample : samples()) {
      check(
          "reading " + root + " " + sample,
          () -> {
            same(Files.readAllBytes(file(sample.name(), sample.reader())), sample.content());
            same(Files.readString(file("empty/" + sample.name(), sample.reader())), "");
            if (sample.can().contains(Can.SEEK)) {
              seeksByItsIndex(sample);
            }
          });
    }
    check(
        "the armour in " + root,
        () ->
            same(
                Files.readAllLines(root.resolve("armored.age")).get(0),
                "-----BEGIN AGE ENCRYPTED FILE-----"));
  }

  /** Only a reader that uses the index gets past damage in the first block. */
  private void seeksByItsIndex(Sample sample) throws Exception {
    byte[] stored = Files.readAllBytes(root.resolve(sample.name()));
    stored[100_000] ^= 0x55;
    Files.write(root.resolve("damaged"), stored);
    Path damaged = file("damaged", sample.reader());
    byte[] content = sample.content();
    try (FileChannel channel = FileChannel.open(damaged)) {
      ByteBuffer end = ByteBuffer.allocate(100);
      same(channel.size(), (long) content.length);
      while (end.hasRemaining()) {
        holds(channel.read(end, content.length - end.remaining()) > 0, "it ends early");
      }
      same(end.array(), Arrays.copyOfRange(content, content.length - 100, content.length));
    }
    refused(IOException.class, () -> Files.readAllBytes(damaged));
  }

  @Override
  public void change() {
    for (Sample sample : samples()) {
      if (sample.can().contains(Can.APPEND)) {
        check(
            "appending to " + root + " " + sample,
            () ->
                same(
                    Files.readAllBytes(
                        Files.write(file(sample.name(), sample.writer()), MORE, APPEND)),
                    Samples.join(sample.content(), MORE)));
      }
    }
  }
}
