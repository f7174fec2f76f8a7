package dev.spillway.internal.network.emulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.internal.storage.Modes;
import dev.spillway.internal.storage.OpenMode;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermission;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A file's mode, time and owner, as rclone and s3fs keep them in user metadata. A value that cannot
 * be read counts as missing.
 *
 * @param user the object's {@code user} view
 */
record PosixMetadata(Map<String, @Nullable Object> user, boolean directory) {
  static final String MODE = "mode";
  static final String MTIME = "mtime";
  static final String UID = "uid";
  static final String GID = "gid";
  static final Set<String> NAMES = Set.of(MODE, MTIME, UID, GID);

  private static final int TYPE = 0170000;
  private static final int FILE = 0100000;
  private static final int DIRECTORY = 0040000;
  private static final int LINK = 0120000;

  String text(String name) {
    return user.get(name) instanceof byte[] value ? new String(value, UTF_8).strip() : "";
  }

  /** Returns the permission bits, with the set-id and sticky bits. */
  int mode() {
    int octal = number(8);
    int decimal = number(10);
    if (isDecimal()) {
      return decimal & 07777;
    }
    return octal >= 0 && (octal <= 07777 || hasType(octal))
        ? octal & 07777
        : directory ? 0755 : 0644;
  }

  /**
   * rclone writes a mode in octal and s3fs in decimal, and the file's type in it tells which. s3fs
   * has left that out for directories, and rclone does on Windows; then the likelier reading wins.
   */
  private boolean isDecimal() {
    int octal = number(8);
    int decimal = number(10);
    if (decimal < 0 || hasType(octal) || text(MODE).startsWith("0")) {
      return false;
    }
    boolean ownerHasLess = ((octal >> 3 | octal) & 7 & ~(octal >> 6)) != 0;
    return hasType(decimal) || (decimal <= 0777 && (octal < 0 || directory || ownerHasLess));
  }

  private boolean hasType(int mode) {
    int type = mode & ~07777;
    return mode >= 0
        && mode <= (TYPE | 07777)
        && (directory ? type == DIRECTORY : type == FILE || type == LINK);
  }

  private int number(int radix) {
    String text = text(MODE);
    return text.matches(radix == 8 ? "[0-7]{1,8}" : "[0-9]{1,8}")
        ? Integer.parseInt(text, radix)
        : -1;
  }

  Set<PosixFilePermission> permissions() {
    return Modes.permissionsOf(mode());
  }

  /**
   * Spells a new mode as rclone does, unless the object has one from s3fs, which may read it again.
   */
  String modeText(Object permissions) {
    int bits = Modes.of((Set<?>) permissions);
    return Integer.toString((directory ? DIRECTORY : FILE) | bits, isDecimal() ? 10 : 8);
  }

  /** Returns the metadata that the attributes of a new file or directory ask for. */
  static Map<String, String> initial(
      Path path, List<FileAttribute<?>> attributes, boolean directory) {
    Map<String, String> values = new HashMap<>();
    for (FileAttribute<?> attribute : attributes) {
      switch (attribute.name()) {
        case "posix:permissions", "unix:permissions" ->
            values.put(MODE, new PosixMetadata(Map.of(), directory).modeText(attribute.value()));
        case "lastModifiedTime", "basic:lastModifiedTime", "posix:lastModifiedTime" ->
            values.put(MTIME, timeText(((FileTime) attribute.value()).toInstant()));
        default -> OpenMode.refuseAttributes(path, List.of(attribute));
      }
    }
    return values;
  }

  @Nullable FileTime modified() {
    return timeOf(text(MTIME));
  }

  static @Nullable FileTime timeOf(String text) {
    try {
      if (!text.matches("-?\\d{1,17}(\\.\\d{1,20})?")) {
        return text.isEmpty() ? null : FileTime.from(OffsetDateTime.parse(text).toInstant());
      }
      BigDecimal seconds = new BigDecimal(text);
      return FileTime.from(
          Instant.ofEpochSecond(
              seconds.longValue(),
              seconds.remainder(BigDecimal.ONE).movePointRight(9).longValue()));
    } catch (DateTimeException e) {
      return null;
    }
  }

  /** s3fs reads the fraction as a count of nanoseconds, so it has all nine digits or none. */
  static String timeText(Instant time) {
    return time.getNano() == 0
        ? Long.toString(time.getEpochSecond())
        : BigDecimal.valueOf(time.getEpochSecond())
            .add(BigDecimal.valueOf(time.getNano(), 9))
            .toPlainString();
  }

  /**
   * Returns the name of the owner or the group: its number, or else the name of this program's
   * user.
   */
  String principal(String id) {
    return text(id).matches("\\d{1,10}") ? text(id) : System.getProperty("user.name", "user");
  }
}
