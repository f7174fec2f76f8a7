package dev.spillway.internal.scheme.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.filter.compression.OptionalLibrary;
import dev.spillway.internal.scheme.archive.NameEncoding.Name;
import dev.spillway.internal.storage.Stat;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.CRC32;
import org.apache.commons.compress.MemoryLimitException;
import org.apache.commons.compress.archivers.sevenz.SevenZArchiveEntry;
import org.apache.commons.compress.archivers.sevenz.SevenZFile;
import org.apache.commons.compress.archivers.zip.UnixStat;
import org.jspecify.annotations.Nullable;

/**
 * Reads 7z files. Entries are usually compressed as one, so they are offered as one stream in
 * stored order, which buffers only if they are read in another.
 */
final class SevenZips {
  private static final byte[] SIGNATURE = HexFormat.of().parseHex("377abcaf271c");
  private static final int START_HEADER = 32;
  private static final int LONGEST_PROGRAM = 1 << 20;
  private static final int HAS_UNIX_MODE = 0x8000;
  private static final int REPARSE_POINT = 0x400;

  /** On Unix, 7-Zip stores a byte of a name that is not UTF-8 as this character plus the byte. */
  private static final int ESCAPE = 0xef00;

  private SevenZips() {}

  static boolean matches(byte[] head) {
    return SevenZFile.matches(head, head.length);
  }

  /** Returns the 7z in a self-extracting program for Windows or Linux, or null. */
  static @Nullable Source afterProgram(Source source, byte[] head) throws IOException {
    String start = new String(head, ISO_8859_1);
    if (!start.startsWith("MZ") && !start.startsWith("\177ELF")) {
      return null;
    }
    ByteBuffer bytes = source.read(0, LONGEST_PROGRAM);
    for (int at = 0; at + START_HEADER <= bytes.limit(); at++) {
      if (bytes.slice(at, SIGNATURE.length).equals(ByteBuffer.wrap(SIGNATURE))) {
        // The program holds the signature too, but without a header's checksum.
        CRC32 checksum = new CRC32();
        checksum.update(bytes.slice(at + 12, START_HEADER - 12));
        if ((int) checksum.getValue() == bytes.getInt(at + 8)) {
          if (Enclosure.startsMember(source, at)) {
            return null;
          }
          Content rest = new EntrySlice(source.bytes(), at, source.bytes().size() - at);
          return new Source(source.label(), rest, source.settings(), source.resources());
        }
      }
    }
    return null;
  }

  static Entry.Reader read(Source source, ArchiveIndex index) throws IOException {
    try {
      OptionalLibrary.XZ.require();
    } catch (IllegalArgumentException e) {
      throw new IOException("reading a 7z needs the optional library org.tukaani:xz", e);
    }
    NameEncoding names = source.settings().names(ISO_8859_1);
    List<SevenZArchiveEntry> entries = entriesOf(source);
    index.expect(entries.size());
    // A link's target is its content, so a pass is made as far as the last link.
    try (InputStream linkPass = new SevenZipStream(source)) {
      long start = 0;
      long passed = 0;
      int nameless = 0;
      for (SevenZArchiveEntry stored : entries) {
        int attributes = stored.getHasWindowsAttributes() ? stored.getWindowsAttributes() : 0;
        boolean unix = (attributes & HAS_UNIX_MODE) != 0;
        int mode = Entry.modeOf(attributes, unix, stored.isDirectory());
        Entry entry = Entry.directory(mode, timesOf(stored), Entry.Owners.UNKNOWN);
        long size = stored.getSize();
        boolean unixLink = (mode & UnixStat.FILE_TYPE_FLAG) == UnixStat.LINK_FLAG;
        if (!stored.isDirectory()) {
          entry = entry.asFile(size, new Entry.Place(start, size, 0));
        }
        if (unixLink
            || ((attributes & REPARSE_POINT) != 0 && size <= ArchiveIndex.MAX_STORED_NAME)) {
          try {
            linkPass.skipNBytes(start - passed);
            byte[] target = linkPass.readNBytes((int) Math.min(size, ArchiveIndex.MAX_STORED_NAME));
            passed = start + target.length;
            entry =
                unixLink
                    ? entry.asLink(unescape(names.decode(target, false).text(), names).text())
                    : windowsLink(entry, target);
          } catch (Unsupported e) {
            entry = entry.asOther(Failures.describe(e));
          }
        }
        String name = stored.getName();
        if (name == null || name.isEmpty()) {
          name = stored.isDirectory() ? "" : ++nameless == 1 ? "data" : "data-" + nameless;
        }
        // An anti-item of an update says that a file is gone.
        if (!stored.isAntiItem()) {
          index.add(unix ? unescape(name, names) : Name.of(name).withSlashes(), entry);
        }
        start += size;
      }
    }
    Content data = source.shared(() -> new SevenZipStream(source));
    return file -> new EntrySlice(data, file.place().start(), file.size());
  }

  private static List<SevenZArchiveEntry> entriesOf(Source source) throws IOException {
    ByteBuffer header = source.read(0, START_HEADER);
    if (header.limit() < START_HEADER) {
      throw new EOFException();
    }
    long offset = header.getLong(12);
    long length = header.getLong(20);
    if (header.getInt(8) == 0 && length == 0) {
      throw new IOException(
          "the 7z was never finished: it does not say where its list of entries is");
    }
    if (offset > source.bytes().size() - START_HEADER - length) {
      throw new IOException(
          "the 7z is cut short, or is the first part of a split one; join the parts with cat");
    }
    List<SevenZArchiveEntry> entries = new ArrayList<>();
    // The library takes an archive without entries for a cut one.
    if (length != 0) {
      // It reckons with 200 bytes for an entry, which is a quarter of what reading one takes.
      try (SevenZFile file = SevenZipStream.open(source, Runtime.getRuntime().maxMemory() / 4)) {
        file.getEntries().forEach(entries::add);
      } catch (MemoryLimitException e) {
        throw SevenZipStream.listTooLarge(e);
      }
    }
    return entries;
  }

  /**
   * Reads the reparse data that 7-Zip stores for a link of Windows. Other files have that attribute
   * too, such as those of a cloud drive, and stay as they are.
   */
  private static Entry windowsLink(Entry entry, byte[] content) {
    int header = 20;
    ByteBuffer data = ByteBuffer.wrap(content).order(ByteOrder.LITTLE_ENDIAN);
    int tag = content.length < header ? 0 : data.getInt(0);
    boolean symbolic = tag == 0xa000000c;
    boolean junction = tag == 0xa0000003;
    if (!symbolic && !junction) {
      return entry;
    }
    int start = header + data.getChar(8);
    int length = data.getChar(10);
    boolean relative = symbolic && data.getInt(16) == 1;
    return relative && start + length <= content.length
        ? entry.asLink(
            new String(content, start, length, StandardCharsets.UTF_16LE).replace('\\', '/'))
        : entry.asOther("it is a link to an absolute path of Windows");
  }

  private static Entry.Times timesOf(SevenZArchiveEntry entry) {
    return new Entry.Times(
        entry.getHasLastModifiedDate() ? entry.getLastModifiedTime() : Stat.UNKNOWN_TIME,
        entry.getHasAccessDate() ? entry.getAccessTime() : null,
        entry.getHasCreationDate() ? entry.getCreationTime() : null);
  }

  private static Name unescape(String name, NameEncoding names) throws IOException {
    if (name.chars().noneMatch(SevenZips::isEscape)) {
      return Name.of(name);
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    name.codePoints()
        .forEach(
            c ->
                bytes.writeBytes(
                    isEscape(c) ? new byte[] {(byte) c} : Character.toString(c).getBytes(UTF_8)));
    return names.decode(bytes.toByteArray(), false);
  }

  private static boolean isEscape(int character) {
    return character >= ESCAPE + 0x80 && character <= ESCAPE + 0xff;
  }
}
