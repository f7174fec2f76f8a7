package dev.spillway.it.filter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.FilteredInputStream;
import dev.spillway.FilteredOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Random;

/** Runs a chain in each direction of flow, in random pieces. */
final class Flows {
  private Flows() {}

  static byte[] written(String chain, byte[] input, int largestPiece) throws IOException {
    Random random = new Random(largestPiece);
    ByteArrayOutputStream sink = new ByteArrayOutputStream();
    try (FilteredOutputStream out = new FilteredOutputStream(sink)) {
      out.append(chain);
      for (int at = 0, count; at < input.length; at += count) {
        count = Math.min(input.length - at, 1 + random.nextInt(largestPiece));
        out.write(input, at, count);
      }
    }
    return sink.toByteArray();
  }

  static byte[] read(String chain, byte[] input, int largestPiece) throws IOException {
    Random random = new Random(largestPiece);
    InputStream source =
        new ByteArrayInputStream(input) {
          @Override
          public synchronized int read(byte[] bytes, int offset, int length) {
            return super.read(bytes, offset, Math.min(length, 1 + random.nextInt(largestPiece)));
          }

          @Override
          public synchronized int available() {
            return 0;
          }
        };
    ByteArrayOutputStream result = new ByteArrayOutputStream();
    try (FilteredInputStream in = new FilteredInputStream(source)) {
      in.append(chain);
      byte[] piece = new byte[largestPiece];
      for (int count; (count = in.read(piece, 0, 1 + random.nextInt(largestPiece))) >= 0; ) {
        result.write(piece, 0, count);
      }
    }
    return result.toByteArray();
  }

  static byte[] written(String chain, byte[] input) throws IOException {
    return written(chain, input, 1 << 17);
  }

  static byte[] read(String chain, byte[] input) throws IOException {
    return read(chain, input, 1 << 17);
  }

  /** Returns the result, after checking that neither direction nor piece size changes it. */
  static byte[] everyWay(String chain, byte[] input) throws IOException {
    byte[] expected = written(chain, input);
    for (int piece : input.length > 10_000 ? List.of(700, 70_000) : List.of(1, 7, 700)) {
      assertThat(written(chain, input, piece))
          .as("%s written in pieces of %d", chain, piece)
          .isEqualTo(expected);
      assertThat(read(chain, input, piece))
          .as("%s read in pieces of %d", chain, piece)
          .isEqualTo(expected);
    }
    return expected;
  }
}
