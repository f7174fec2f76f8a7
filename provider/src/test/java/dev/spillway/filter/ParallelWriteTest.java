package dev.spillway.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.ZstdOutputStream;
import dev.spillway.FilteredInputStream;
import dev.spillway.FilteredOutputStream;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Flows;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("long")
class ParallelWriteTest {
  private static final byte[] TEXT = Data.text(300_000);

  /** Runs of every length, which bzip2 first shortens or lengthens. */
  private static byte[] runs(int size, int longest) {
    Random random = new Random(longest);
    byte[] bytes = new byte[size];
    for (int at = 0, end; at < size; at = end) {
      end = Math.min(size, at + 1 + random.nextInt(longest));
      Arrays.fill(bytes, at, end, (byte) random.nextInt(256));
    }
    return bytes;
  }

  @Test
  void bzip2IsOneStreamOfAboutTheLibrarysSize() throws Exception {
    byte[] plain = Data.join(TEXT, runs(400_000, 5), runs(900_000, 600), Data.random(150_000));
    byte[] stored = Flows.written("bzip2(level=1)", plain);
    assertThat(
            new BZip2CompressorInputStream(new ByteArrayInputStream(stored), false).readAllBytes())
        .isEqualTo(plain);
    ByteArrayOutputStream serial = new ByteArrayOutputStream();
    try (OutputStream out = new BZip2CompressorOutputStream(serial, 1)) {
      out.write(plain);
    }
    assertThat(stored.length).isLessThan((int) (1.03 * serial.size()));
    assertThat(Flows.tool("bzip2 -d", stored)).isEqualTo(plain);
    assertThat(Flows.tool("bzip2 -d", Flows.written("bzip2", new byte[0]))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "xz(level=0), xz -d",
    "'xz(blockSize=1MiB,level=0)', xz -d",
    "zstd, zstd -d",
    "zstd(seekable=true), zstd -d"
  })
  void theToolReadsItAndChunkingChangesNoByte(String codec, String command) throws Exception {
    byte[] plain = Data.join(TEXT, runs(5 * Data.MIB - TEXT.length, 3000));
    byte[] stored = Flows.written(codec, plain);
    assertThat(Flows.written(codec, plain, 5000)).isEqualTo(stored);
    assertThat(Arrays.equals(Flows.tool(command, stored), plain)).isTrue();
    assertThat(Flows.tool(command, Flows.written(codec, new byte[0]))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"xz(blockSize=64KiB)", "zstd", "zstd(seekable=true)", "snappy"})
  void aFlushShowsAllThatWasWritten(String codec) throws IOException {
    byte[] plain = Data.join(TEXT, new byte[Data.MIB], TEXT);
    ByteArrayOutputStream sink = new ByteArrayOutputStream();
    try (FilteredOutputStream out = new FilteredOutputStream(sink)) {
      out.append(codec);
      int done = 0;
      for (int end : List.of(10, 200_000, 1_400_000)) {
        out.write(plain, done, end - done);
        out.flush();
        done = end;
        FilteredInputStream in =
            new FilteredInputStream(new ByteArrayInputStream(sink.toByteArray()));
        in.append(codec);
        assertThat(in.readNBytes(end)).isEqualTo(Arrays.copyOf(plain, end));
      }
      out.write(plain, done, plain.length - done);
    }
    assertThat(Flows.read(codec, sink.toByteArray())).isEqualTo(plain);
  }

  @Test
  void zstdIsAboutAsSmallAsOnOneThread() throws IOException {
    byte[] plain = Data.join(Collections.nCopies(20, Data.random(600_000)).toArray(byte[][]::new));
    ByteArrayOutputStream serial = new ByteArrayOutputStream();
    try (OutputStream out = new ZstdOutputStream(serial)) {
      out.write(plain);
    }
    assertThat(Flows.written("zstd", plain).length).isLessThan((int) (1.03 * serial.size()));
  }

  @Test
  void aBlockSizeThatIsTooSmallIsRefused() {
    assertThatThrownBy(() -> Flows.written("xz(blockSize=0)", TEXT))
        .hasMessageContaining("at least 4KiB");
  }
}
