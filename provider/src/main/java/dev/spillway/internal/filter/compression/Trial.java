package dev.spillway.internal.filter.compression;

import dev.spillway.internal.filter.stream.Lookahead;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/**
 * How a decoder fared on the head of a file, which tells formats that have no magic number.
 *
 * @param whole whether the head was all of the data, and decoded to its end
 * @param accepted about how many bytes it took before it ended or failed
 */
record Trial(boolean whole, int accepted) {
  /**
   * Data that decodes for so many bytes is no accident, even if it is cut or damaged further on.
   */
  private static final int CONVINCING = 64;

  static Trial of(Format format, byte[] head) {
    // A few bytes a read, or buffers would hide how far the decoder came.
    ByteArrayInputStream slow =
        new ByteArrayInputStream(head) {
          @Override
          public synchronized int read(byte[] bytes, int offset, int length) {
            return super.read(bytes, offset, Math.min(length, 4));
          }
        };
    Lookahead source = new Lookahead(slow, Sniffer.LONG_HEAD);
    try (InputStream decoded = format.open(source, Decoding.DEFAULT)) {
      decoded.transferTo(OutputStream.nullOutputStream());
      // A decoder may stop in silence at what it takes for the end.
      return new Trial(
          head.length < Sniffer.LONG_HEAD && source.position() == head.length,
          (int) source.position());
    } catch (IOException | IllegalArgumentException e) {
      return new Trial(false, head.length - slow.available());
    }
  }

  boolean flawless() {
    return whole || accepted == Sniffer.LONG_HEAD;
  }

  boolean fits() {
    return whole || accepted >= CONVINCING;
  }
}
