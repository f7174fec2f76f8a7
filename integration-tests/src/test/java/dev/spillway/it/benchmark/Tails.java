package dev.spillway.it.benchmark;

import dev.spillway.TextFiles;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/**
 * The last ten lines, 1,000 times: of a 1.6 GB log of nine million lines, and of a small one of a
 * hundred.
 */
public class Tails extends Timed {
  @Param({"spillway", "small"})
  public String subject;

  private Path log;

  @Setup
  public void prepare() throws IOException {
    log = Files.createTempFile("benchmark", ".log");
    try (Writer out = Files.newBufferedWriter(log)) {
      for (int i = subject.equals("small") ? 100 : 9_000_000; i > 0; i--) {
        out.write((10_000_000 + i) + " " + "a line of a log ".repeat(10) + "the end.\n");
      }
    }
  }

  @TearDown
  public void discard() throws IOException {
    Files.delete(log);
  }

  @Benchmark
  public int tenLines() throws IOException {
    int total = 0;
    for (int i = 0; i < 1000; i++) {
      total += TextFiles.tail(log, 10).size();
    }
    return total;
  }
}
