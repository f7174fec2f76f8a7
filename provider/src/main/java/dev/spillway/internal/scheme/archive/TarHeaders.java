package dev.spillway.internal.scheme.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spillway.internal.bytes.channel.Contents;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringTokenizer;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveSparseEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveStructSparse;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.tar.TarUtils;
import org.apache.commons.compress.archivers.zip.ZipEncoding;
import org.apache.commons.compress.archivers.zip.ZipEncodingHelper;
import org.jspecify.annotations.Nullable;

/**
 * Steps from one member of a tar to the next. Used by one thread.
 *
 * <p>The library parses each header, but its {@code TarArchiveInputStream} (1.28) cannot do the
 * stepping. It takes the listing in an incremental dump's directory for the next header, skips a
 * block too many after a sparse map that fills its last block, refuses sparse files of 2 GiB, and
 * replaces the bytes of a pax name that are not UTF-8.
 */
final class TarHeaders {
  static final int BLOCK = 512;

  /** One character for each byte, so that names come out of the library as they were stored. */
  private static final ZipEncoding BYTES = ZipEncodingHelper.getZipEncoding(ISO_8859_1);

  private static final int SPARSE_FIELDS = 386;
  private static final int REAL_SIZE = 483;
  private static final int REAL_SIZE_END = 495;
  private static final List<String> PARSED_BY_LIBRARY =
      List.of("size", "mtime", "atime", "uid", "gid", "LIBARCHIVE.creationtime");

  /**
   * One member. Its texts have a character for each stored byte.
   *
   * @param sparse where the stored bytes belong, if the file has holes
   */
  record Member(
      TarArchiveEntry header,
      String name,
      String link,
      Map<String, String> pax,
      long start,
      long length,
      @Nullable SparseMap sparse) {}

  private final InputStream in;
  private final long seekFrom;
  private final IndexBudget budget;
  private final Map<String, String> global = new HashMap<>();
  private final byte[] skipped = new byte[Contents.PIECE];
  private long position;
  private long nextHeader;
  private boolean sawEnd;

  /** Data of less than {@code seekFrom} bytes is read and dropped; more is skipped. */
  TarHeaders(InputStream in, long seekFrom, IndexBudget budget) {
    this.in = in;
    this.seekFrom = seekFrom;
    this.budget = budget;
  }

  static boolean isHeader(byte[] block) {
    try {
      return block.length >= BLOCK && TarUtils.verifyCheckSum(tidied(block));
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  /** Returns a copy without what some writers leave behind the checksum's closing NUL. */
  private static byte[] tidied(byte[] block) {
    byte[] copy = Arrays.copyOf(block, BLOCK);
    for (int i = 1; i < TarConstants.CHKSUMLEN; i++) {
      if (copy[TarConstants.CHKSUM_OFFSET + i - 1] == 0) {
        copy[TarConstants.CHKSUM_OFFSET + i] = 0;
      }
    }
    return copy;
  }

  /** Returns whether the members ended with a block of zeros, and not just with the stream. */
  boolean sawEnd() {
    return sawEnd;
  }

  /** Returns how many bytes the members so far take. */
  long position() {
    return position;
  }

  static boolean isZeros(byte[] bytes) {
    return Arrays.equals(bytes, new byte[bytes.length]);
  }

  /** Returns the next member, or null after the last. */
  @Nullable Member next() throws IOException {
    Map<String, String> pax = new HashMap<>(global);
    String name = null;
    String link = null;
    for (boolean announced = false; ; ) {
      skipTo(nextHeader);
      byte[] block = in.readNBytes(BLOCK);
      sawEnd = block.length > 0 && isZeros(block);
      if ((sawEnd || block.length == 0) && !announced) {
        // The end is two blocks of zeros. One alone is a header that was wiped out.
        if (!isZeros(in.readNBytes(BLOCK))) {
          throw new IOException(
              "the tar header at byte " + position + " is corrupt: it is zeros, but data follows");
        }
        return null;
      }
      if (block.length < BLOCK) {
        throw new EOFException();
      }
      if (!isHeader(block)) {
        throw new IOException("the tar header at byte " + position + " is corrupt");
      }
      position += BLOCK;
      TarArchiveEntry header = parse(block);
      if (header.isGNULongNameEntry()) {
        name = longName(header);
      } else if (header.isGNULongLinkEntry()) {
        link = longName(header);
      } else if (header.isPaxHeader()) {
        PaxRecords.read(extension(header), pax);
      } else if (header.isGlobalPaxHeader()) {
        byte[] records = extension(header);
        PaxRecords.read(records, global);
        PaxRecords.read(records, pax);
      } else {
        return member(
            header,
            block,
            pax,
            name != null ? name : header.getName(),
            link != null ? link : header.getLinkName());
      }
      announced |= !header.isGlobalPaxHeader();
    }
  }

  private static TarArchiveEntry parse(byte[] block) throws IOException {
    byte[] copy = tidied(block);
    if (isGnu(block)) {
      // The library takes the real size for octal, which it is not from 8 GiB on.
      boolean sparse = block[TarConstants.LF_OFFSET] == TarConstants.LF_GNUTYPE_SPARSE;
      Arrays.fill(copy, sparse ? REAL_SIZE : SPARSE_FIELDS, REAL_SIZE_END, (byte) 0);
    }
    return new TarArchiveEntry(copy, BYTES, true);
  }

  private static boolean isGnu(byte[] block) {
    return new String(block, TarConstants.MAGIC_OFFSET, TarConstants.MAGICLEN, ISO_8859_1)
        .equals(TarConstants.MAGIC_GNU);
  }

  private Member member(
      TarArchiveEntry header, byte[] block, Map<String, String> pax, String name, String link)
      throws IOException {
    for (String key : PARSED_BY_LIBRARY) {
      try {
        if (pax.containsKey(key)) {
          header.addPaxHeader(key, pax.get(key));
        }
      } catch (IllegalArgumentException e) {
        throw new IOException("the pax header of " + name + " has a corrupt " + key, e);
      }
    }
    SparseMap sparse = null;
    if (header.isOldGNUSparse()) {
      if (!isGnu(block)) {
        throw new IOException(
            name + " is a sparse file in the format of star, which is not supported");
      }
      sparse = oldSparseMap(header, block);
    }
    // Links, devices, directories and pipes have no data, whatever size they state.
    boolean bare =
        header.getLinkFlag() >= TarConstants.LF_LINK
            && header.getLinkFlag() <= TarConstants.LF_FIFO;
    long end = endOf(bare ? 0 : header.getSize());
    String realSize = pax.getOrDefault("GNU.sparse.realsize", pax.get("GNU.sparse.size"));
    if (realSize != null && !bare) {
      sparse = paxSparseMap(PaxRecords.number(realSize), pax, end);
    }
    if (sparse != null) {
      sparse.checkStored(end - position);
    }
    return new Member(
        header,
        pax.getOrDefault("GNU.sparse.name", pax.getOrDefault("path", name)),
        pax.getOrDefault("linkpath", link),
        pax,
        position,
        end - position,
        sparse);
  }

  private SparseMap oldSparseMap(TarArchiveEntry header, byte[] block) throws IOException {
    SparseMap map =
        new SparseMap(
            TarUtils.parseOctalOrBinary(block, REAL_SIZE, REAL_SIZE_END - REAL_SIZE), budget);
    List<TarArchiveStructSparse> extents = header.getSparseHeaders();
    for (boolean more = header.isExtended(); ; ) {
      for (TarArchiveStructSparse extent : extents) {
        map.add(extent.getOffset(), extent.getNumbytes());
      }
      if (!more) {
        return map;
      }
      TarArchiveSparseEntry next = new TarArchiveSparseEntry(read(BLOCK));
      extents = next.getSparseHeaders();
      more = next.isExtended();
    }
  }

  /** Versions 0.0 and 0.1 have the map in the pax header, and 1.0 in front of the data. */
  private SparseMap paxSparseMap(long size, Map<String, String> pax, long end) throws IOException {
    SparseMap map = new SparseMap(size, budget);
    if (pax.containsKey("GNU.sparse.major") && !pax.get("GNU.sparse.major").equals("0")) {
      for (long left = numberLine(end); left > 0; left--) {
        map.add(numberLine(end), numberLine(end));
      }
      skipTo(padded(position));
      return map;
    }
    StringTokenizer numbers = new StringTokenizer(pax.getOrDefault(PaxRecords.SPARSE_MAP, ""), ",");
    for (int left = numbers.countTokens() / 2; left > 0; left--) {
      map.add(PaxRecords.number(numbers.nextToken()), PaxRecords.number(numbers.nextToken()));
    }
    return map;
  }

  private long numberLine(long end) throws IOException {
    StringBuilder digits = new StringBuilder();
    for (byte next; (next = read(1)[0]) != '\n'; digits.append((char) next)) {
      if (position > end || digits.length() > 20) {
        throw SparseMap.corrupt();
      }
    }
    return PaxRecords.number(digits.toString());
  }

  private String longName(TarArchiveEntry header) throws IOException {
    if (header.getSize() > ArchiveIndex.MAX_STORED_NAME) {
      throw ArchiveIndex.nameTooLong();
    }
    byte[] name = extension(header);
    return TarUtils.parseName(name, 0, name.length, BYTES);
  }

  private byte[] extension(TarArchiveEntry header) throws IOException {
    // It is held several times over while it is taken apart.
    if (header.getSize() > Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 32)) {
      throw new IOException(
          "a pax header of "
              + header.getSize()
              + " bytes is corrupt, or too large for the heap (-Xmx)");
    }
    endOf(header.getSize());
    return read((int) header.getSize());
  }

  /** Notes that {@code size} bytes of data start here, and returns where they end. */
  private long endOf(long size) throws EOFException {
    if (size > Long.MAX_VALUE - BLOCK - position) {
      throw new EOFException();
    }
    nextHeader = padded(position + size);
    return position + size;
  }

  private static long padded(long offset) {
    return (offset + BLOCK - 1) / BLOCK * BLOCK;
  }

  private byte[] read(int length) throws IOException {
    byte[] bytes = in.readNBytes(length);
    if (bytes.length < length) {
      throw new EOFException();
    }
    position += length;
    return bytes;
  }

  private void skipTo(long target) throws IOException {
    if (target - position >= seekFrom) {
      in.skipNBytes(target - position);
      position = target;
    }
    while (position < target) {
      int count = in.read(skipped, 0, (int) Math.min(skipped.length, target - position));
      if (count < 0) {
        throw new EOFException();
      }
      position += count;
    }
  }
}
