package dev.spillway.internal.filter.compression;

import dev.spillway.internal.bytes.channel.Contents;

/** The window size and the first meta-block's header of Brotli (RFC 7932, sections 9.1 and 9.2). */
final class BrotliHeader {
  /** How much of a file is tried, beyond a first meta-block that is stored. */
  static final int TRIED = Contents.PIECE;

  private static final int COMPRESSED = -1;

  private BrotliHeader() {}

  static boolean startsCompressed(byte[] head) {
    return first(head) == COMPRESSED;
  }

  /** Returns the length of the first meta-block, at most 16 MiB, if it is stored; or else 0. */
  static int storedLength(byte[] head) {
    return Math.max(0, first(head));
  }

  private static int first(byte[] head) {
    long bits = Fields.littleEndian(head, 0, Math.min(6, head.length));
    int at = (bits & 1) == 0 ? 1 : (bits & 0xe) != 0 ? 4 : 7;
    boolean last = (bits >> at & 1) != 0;
    at += last ? 2 : 1;
    int lengthBits = 16 + 4 * (int) (bits >> at & 3);
    int flag = at + 2 + lengthBits;
    if (lengthBits > 24) {
      return 0;
    } else if (last || (bits >> flag & 1) == 0) {
      return COMPRESSED;
    }
    boolean padded = ((bits >> flag) & (0xff >> (flag % 8))) == 1;
    return padded ? 1 + (int) ((bits >> (at + 2)) & ((1 << lengthBits) - 1)) : 0;
  }
}
