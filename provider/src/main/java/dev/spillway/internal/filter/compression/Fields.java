package dev.spillway.internal.filter.compression;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** Reads the fields of headers and trailers. */
final class Fields {
  private Fields() {}

  /** Reads so many bytes, or throws if the data ends first. */
  static byte[] exactly(InputStream source, int count) throws IOException {
    byte[] bytes = source.readNBytes(count);
    if (bytes.length < count) {
      throw new EOFException();
    }
    return bytes;
  }

  static long littleEndian(byte[] bytes, int offset, int length) {
    long value = 0;
    for (int i = length - 1; i >= 0; i--) {
      value = value << 8 | (bytes[offset + i] & 0xff);
    }
    return value;
  }

  static long littleEndian(InputStream source, int length) throws IOException {
    return littleEndian(exactly(source, length), 0, length);
  }

  /** Reads an unsigned number of four bytes. */
  static long bigEndian(InputStream source) throws IOException {
    return Integer.toUnsignedLong(ByteBuffer.wrap(exactly(source, 4)).getInt());
  }
}
