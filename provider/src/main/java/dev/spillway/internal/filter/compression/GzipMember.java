package dev.spillway.internal.filter.compression;

import dev.spillway.internal.filter.stream.Lookahead;
import java.io.IOException;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;

/**
 * One gzip member (RFC 1952). The JDK's reader cannot stop at the end of one, and forgives a cut in
 * the next.
 */
final class GzipMember extends InflatingStream {
  private static final int HEADER_CRC = 2;
  private static final int EXTRA = 4;
  private static final int NAME = 8;
  private static final int COMMENT = 16;
  private static final int RESERVED = 0xe0;

  private final CRC32 crc = new CRC32();

  GzipMember(Lookahead source) throws IOException {
    super(afterHeader(source), true);
  }

  private static Lookahead afterHeader(Lookahead source) throws IOException {
    CheckedInputStream header = new CheckedInputStream(source, new CRC32());
    int flags = Fields.exactly(header, 10)[3];
    if ((flags & RESERVED) != 0) {
      throw new IOException("corrupt header");
    }
    if ((flags & EXTRA) != 0) {
      Fields.exactly(header, (int) Fields.littleEndian(header, 2));
    }
    for (int texts = Integer.bitCount(flags & (NAME | COMMENT)); texts > 0; ) {
      texts -= Fields.littleEndian(header, 1) == 0 ? 1 : 0;
    }
    if ((flags & HEADER_CRC) != 0
        && (header.getChecksum().getValue() & 0xffff) != Fields.littleEndian(source, 2)) {
      throw new IOException("corrupt header");
    }
    return source;
  }

  @Override
  protected int readSome(byte[] bytes, int offset, int length) throws IOException {
    int count = super.readSome(bytes, offset, length);
    crc.update(bytes, offset, Math.max(count, 0));
    return count;
  }

  @Override
  void afterEnd() throws IOException {
    if (Fields.littleEndian(source, 4) != crc.getValue()
        || Fields.littleEndian(source, 4) != (inflated() & 0xffffffffL)) {
      throw new IOException("corrupt data: the checksum does not match");
    }
  }
}
