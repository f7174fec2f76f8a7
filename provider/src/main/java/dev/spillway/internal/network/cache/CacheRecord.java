package dev.spillway.internal.network.cache;

import dev.spillway.internal.network.ChecksumKind;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.UUID;
import java.util.stream.LongStream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * The small file that says which version of a name is kept. It is only written under the {@link
 * Ledger}'s lock, and one that is torn or damaged counts as missing.
 *
 * @param id the digest of the name
 * @param token random, and the name of the segments, so that they are out of reach with the record
 * @param verified whether a read has found the checksum in the bytes as they are kept now
 */
record CacheRecord(
    String id,
    String token,
    String version,
    long size,
    ChecksumKind.@Nullable Expected checksum,
    boolean verified) {
  /** Looking for the segments of a file with more would take longer than it is worth. */
  private static final int MOST_DELETED = 4096;

  static CacheRecord fresh(
      String id, String version, long size, ChecksumKind.@Nullable Expected checksum) {
    return new CacheRecord(
        id, UUID.randomUUID().toString().replace("-", ""), version, size, checksum, false);
  }

  CacheRecord with(ChecksumKind.@Nullable Expected learnt, boolean nowVerified) {
    return new CacheRecord(
        id, token, version, size, learnt == null ? checksum : learnt, nowVerified);
  }

  boolean is(String otherVersion, long otherSize) {
    return size == otherSize && version.equals(otherVersion);
  }

  Path file(CacheDirectory directory) {
    return directory.file(id);
  }

  long segments() {
    return (size + Segment.SPAN - 1) / Segment.SPAN;
  }

  Segment segment(CacheDirectory directory, long index) {
    return new Segment(
        directory,
        directory.file(token + "-" + index),
        token.hashCode(),
        index * Segment.SPAN,
        Math.min(size, (index + 1) * Segment.SPAN));
  }

  boolean isComplete(CacheDirectory directory) {
    return LongStream.range(0, segments()).allMatch(i -> segment(directory, i).seemsComplete());
  }

  static @Nullable CacheRecord read(CacheDirectory directory, String id) {
    // A FileChannel would fail on an interrupted thread, which then could not forget a file.
    try (InputStream file = new FileInputStream(directory.file(id).toFile())) {
      CheckedInputStream checked =
          new CheckedInputStream(
              new ByteArrayInputStream(file.readNBytes(Ledger.UNIT)), new CRC32());
      DataInputStream in = new DataInputStream(checked);
      String storedId = in.readUTF();
      String token = in.readUTF();
      String version = in.readUTF();
      long size = in.readLong();
      String kind = in.readUTF();
      String value = in.readUTF();
      boolean verified = in.readBoolean();
      long sum = checked.getChecksum().getValue();
      if (in.readLong() != sum || !storedId.equals(id) || !directory.isTrusted()) {
        return null;
      }
      return new CacheRecord(
          id,
          token,
          version,
          size,
          kind.isEmpty() ? null : new ChecksumKind.Expected(ChecksumKind.valueOf(kind), value),
          verified);
    } catch (IOException | IllegalArgumentException e) {
      return null;
    }
  }

  void write(CacheDirectory directory) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    CRC32 sum = new CRC32();
    DataOutputStream out = new DataOutputStream(new CheckedOutputStream(bytes, sum));
    out.writeUTF(id);
    out.writeUTF(token);
    out.writeUTF(version);
    out.writeLong(size);
    out.writeUTF(checksum == null ? "" : checksum.kind().name());
    out.writeUTF(checksum == null ? "" : checksum.value());
    out.writeBoolean(verified);
    out.writeLong(sum.getValue());
    if (bytes.size() > Ledger.UNIT) {
      throw new IOException("the version is too long to keep");
    }
    try (FileChannel channel = directory.openToWrite(file(directory))) {
      CacheDirectory.writeFully(channel, ByteBuffer.wrap(bytes.toByteArray()), 0);
    }
    directory.touch(file(directory));
  }

  /** Deletes this version. Segments that stay are never read again, and so are soon evicted. */
  void delete(CacheDirectory directory) {
    CacheRecord present = read(directory, id);
    if (present != null && present.token.equals(token)) {
      directory.delete(file(directory));
    }
    for (long i = 0; i < Math.min(segments(), MOST_DELETED); i++) {
      directory.delete(segment(directory, i).file());
    }
  }
}
