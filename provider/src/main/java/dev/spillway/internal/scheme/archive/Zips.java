package dev.spillway.internal.scheme.archive;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.IoSupplier;
import dev.spillway.internal.bytes.channel.StreamContent;
import dev.spillway.internal.scheme.archive.NameEncoding.Name;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.file.attribute.FileTime;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.zip.CRC32;
import org.apache.commons.compress.archivers.zip.UnicodePathExtraField;
import org.apache.commons.compress.archivers.zip.X000A_NTFS;
import org.apache.commons.compress.archivers.zip.X5455_ExtendedTimestamp;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipExtraField;
import org.apache.commons.compress.archivers.zip.ZipShort;
import org.apache.commons.compress.archivers.zip.ZipUtil;

/** Reads zip files from their central directory. */
final class Zips {
  /** The times as older Info-ZIP programs and macOS write them. */
  private static final ZipShort OLD_UNIX_TIMES = new ZipShort(0x5855);

  /** FAT, NTFS as PKWARE and as Info-ZIP number it, and VFAT. */
  private static final Set<Integer> WINDOWS_HOSTS = Set.of(0, 10, 11, 14);

  private Zips() {}

  static boolean matches(byte[] head) {
    return ZipArchiveInputStream.matches(head, head.length);
  }

  static Entry.Reader read(Source source, ZipDirectory directory, ArchiveIndex index)
      throws IOException {
    index.expect(directory.count());
    NameEncoding names = source.settings().names(Charset.forName("IBM437"));
    directory.forEach(
        (stored, dosTime) -> {
          Name name = nameOf(stored, names);
          boolean isDirectory = name.text().endsWith("/");
          boolean unix = stored.getPlatform() == ZipArchiveEntry.PLATFORM_UNIX;
          Entry entry =
              Entry.directory(
                  Entry.modeOf(stored.getExternalAttributes(), unix, isDirectory),
                  new Entry.Times(
                      modified(stored, dosTime),
                      stored.getLastAccessTime(),
                      stored.getCreationTime()),
                  Entry.Owners.UNKNOWN);
          Entry file = entry.asFile(stored.getSize(), ZipDirectory.placeOf(stored));
          if (stored.isUnixSymlink()) {
            boolean unicode = stored.getGeneralPurposeBit().usesUTF8ForNames();
            index.add(name, link(directory, file, names, unicode));
          } else {
            index.add(name, isDirectory ? entry : file);
          }
        });
    return file -> {
      IoSupplier<InputStream> open = () -> ZipEntryStream.open(directory, file);
      return new StreamContent(source.label(), open.get(), open, () -> {});
    };
  }

  private static Entry link(ZipDirectory directory, Entry file, NameEncoding names, boolean unicode)
      throws IOException {
    try (InputStream target = ZipEntryStream.open(directory, file)) {
      return file.asLink(
          names.decode(target.readNBytes(ArchiveIndex.MAX_STORED_NAME), unicode).text());
    } catch (Unsupported e) {
      return file.asOther(Failures.describe(e));
    }
  }

  /** Windows tools write backslashes. */
  private static Name nameOf(ZipArchiveEntry entry, NameEncoding names) throws IOException {
    byte[] stored = entry.getRawName();
    boolean unicode = entry.getGeneralPurposeBit().usesUTF8ForNames();
    // The library heeds this field only if it may read every local header.
    if (!unicode
        && entry.getExtraField(UnicodePathExtraField.UPATH_ID)
            instanceof UnicodePathExtraField field) {
      CRC32 checksum = new CRC32();
      checksum.update(stored);
      // A tool that does not know the field may have renamed the entry since.
      unicode = checksum.getValue() == field.getNameCRC32();
      stored = unicode && field.getUnicodeName().length > 0 ? field.getUnicodeName() : stored;
    }
    Name name = names.decode(stored, unicode);
    return WINDOWS_HOSTS.contains(entry.getVersionMadeBy() >> 8) ? name.withSlashes() : name;
  }

  private static FileTime modified(ZipArchiveEntry entry, int dosTime) {
    FileTime time = null;
    if (entry.getExtraField(X000A_NTFS.HEADER_ID) instanceof X000A_NTFS windows) {
      time = windows.getModifyFileTime();
    }
    if (time == null
        && entry.getExtraField(X5455_ExtendedTimestamp.HEADER_ID)
            instanceof X5455_ExtendedTimestamp unix) {
      time = unix.getModifyFileTime();
    }
    ZipExtraField old = entry.getExtraField(OLD_UNIX_TIMES);
    if (time == null && old != null && old.getCentralDirectoryData().length >= 8) {
      int seconds =
          ByteBuffer.wrap(old.getCentralDirectoryData()).order(ByteOrder.LITTLE_ENDIAN).getInt(4);
      time = FileTime.from(seconds, TimeUnit.SECONDS);
    }
    if (time == null) {
      return FileTime.fromMillis(ZipUtil.dosToJavaTime(Integer.toUnsignedLong(dosTime)));
    }
    // Unix times have 32 bits here. As in unzip, the year of DOS tells whether they have a sign.
    boolean wrapped = time.toMillis() < 0 && 1980 + (dosTime >>> 25) >= 2038;
    return wrapped ? FileTime.from(time.toInstant().plusSeconds(1L << 32)) : time;
  }
}
