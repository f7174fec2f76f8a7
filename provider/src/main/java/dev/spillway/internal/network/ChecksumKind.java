package dev.spillway.internal.network;

import dev.spillway.internal.bytes.channel.BulkOutputStream;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;

/** The checksums that servers keep, cheapest first. A value is in Base64, as headers hold it. */
public enum ChecksumKind {
  CRC32(4, 0xEDB88320L),
  CRC32C(4, 0x82F63B78L),
  CRC64NVME(8, Crc64Nvme.POLYNOMIAL),
  SHA256(32, 0),
  SHA1(20, 0),
  SHA512(64, 0),
  MD5(16, 0);

  /** The checksum that all the bytes of a file must have. */
  public record Expected(ChecksumKind kind, String value) {}

  /** Takes the checksum of what is written to it. Used by one thread at a time. */
  public abstract static class Running extends BulkOutputStream {
    @Override
    public abstract void write(byte[] bytes, int offset, int length);

    /** Returns the checksum, once. */
    public abstract String value();
  }

  private final int width;
  private final long polynomial;

  ChecksumKind(int width, long polynomial) {
    this.width = width;
    this.polynomial = polynomial;
  }

  public Running start() {
    return switch (this) {
      case CRC32 -> running(new java.util.zip.CRC32());
      case CRC32C -> running(new java.util.zip.CRC32C());
      case CRC64NVME -> running(new Crc64Nvme());
      default -> digesting(newDigest());
    };
  }

  private Running running(Checksum crc) {
    return new Running() {
      @Override
      public void write(byte[] bytes, int offset, int length) {
        crc.update(bytes, offset, length);
      }

      @Override
      public String value() {
        return text(crc.getValue());
      }
    };
  }

  /** Returns the digest of a kind that is no CRC. */
  public MessageDigest newDigest() {
    try {
      return MessageDigest.getInstance(name().replace("SHA", "SHA-"));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Running digesting(MessageDigest digest) {
    return new Running() {
      @Override
      public void write(byte[] bytes, int offset, int length) {
        digest.update(bytes, offset, length);
      }

      @Override
      public String value() {
        return Base64.getEncoder().encodeToString(digest.digest());
      }
    };
  }

  public String of(SpillBuffer bytes) throws IOException {
    Running running = start();
    byte[] piece = new byte[(int) Math.min(Contents.PIECE, bytes.size())];
    for (long at = 0; at < bytes.size(); ) {
      int count = bytes.read(ByteBuffer.wrap(piece), at);
      running.write(piece, 0, count);
      at += count;
    }
    return running.value();
  }

  /** Returns a value in hexadecimal, as an ETag holds an MD5. */
  public static String hex(String value) {
    return HexFormat.of().formatHex(Base64.getDecoder().decode(value));
  }

  /**
   * Returns whether text has the form of such a checksum. One that was made of parts' checksums
   * ends in their number, and has not.
   */
  public boolean isValue(String text) {
    try {
      return text.length() % 4 == 0 && Base64.getDecoder().decode(text).length == width;
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  /** Returns the CRC of two pieces, one after the other, from the CRC of each. */
  public String join(String first, String second, long secondLength) {
    // The first is multiplied by x for each bit of the second, by repeated squaring.
    long shifted = number(first);
    long power = 1L << (8 * width - 9);
    for (long left = secondLength; left > 0; left >>= 1, power = times(power, power)) {
      shifted = (left & 1) == 0 ? shifted : times(shifted, power);
    }
    return text(shifted ^ number(second));
  }

  /** Multiplies two polynomials, whose highest bit is their constant term, modulo this CRC's. */
  private long times(long a, long b) {
    long product = 0;
    for (int bit = 8 * width - 1; bit >= 0; bit--, b = (b >>> 1) ^ (-(b & 1) & polynomial)) {
      product ^= -((a >>> bit) & 1) & b;
    }
    return product;
  }

  private static long number(String value) {
    return new BigInteger(1, Base64.getDecoder().decode(value)).longValue();
  }

  private String text(long crc) {
    return Base64.getEncoder()
        .encodeToString(
            Arrays.copyOfRange(ByteBuffer.allocate(8).putLong(crc).array(), 8 - width, 8));
  }
}
