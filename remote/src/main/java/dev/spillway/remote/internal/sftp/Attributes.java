package dev.spillway.remote.internal.sftp;

import dev.spillway.internal.storage.Modes;
import dev.spillway.store.FileDetails;
import dev.spillway.store.FileDetails.Kind;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The protocol's record of a file. Each field is optional, and -1 here if it was left out. */
record Attributes(long size, long uid, long gid, long mode, long accessed, long modified) {
  static final Attributes NONE = new Attributes(-1, -1, -1, -1, -1, -1);

  private static final int SIZE = 1;
  private static final int OWNERS = 2;
  private static final int MODE = 4;
  private static final int TIMES = 8;
  private static final long EXTENDED = 1L << 31;

  private static final long LARGEST = 0xffffffffL;

  static Attributes read(Reply reply) throws IOException {
    long flags = reply.uint32();
    Attributes found =
        new Attributes(
            (flags & SIZE) != 0 ? reply.uint64() : -1,
            (flags & OWNERS) != 0 ? reply.uint32() : -1,
            (flags & OWNERS) != 0 ? reply.uint32() : -1,
            (flags & MODE) != 0 ? reply.uint32() : -1,
            (flags & TIMES) != 0 ? reply.uint32() : -1,
            (flags & TIMES) != 0 ? reply.uint32() : -1);
    for (long pairs = (flags & EXTENDED) != 0 ? reply.uint32() : 0; pairs > 0; pairs--) {
      reply.data();
      reply.data();
    }
    return found;
  }

  /** Returns null if the server has not said what it is. */
  @Nullable Kind kind() {
    return switch (mode < 0 ? 0 : (int) mode & 0170000) {
      case 0 -> null;
      case 0100000 -> Kind.FILE;
      case 0040000 -> Kind.DIRECTORY;
      case 0120000 -> Kind.LINK;
      default -> Kind.OTHER;
    };
  }

  /** Returns the record of a link to this file, whose own owners and times are not known. */
  Attributes ofLink(int length) {
    return new Attributes(length, uid, gid, 0120777, accessed, modified);
  }

  FileDetails describe(String key, Kind kind) {
    FileDetails details =
        FileDetails.of(key, kind, Math.max(0, size), Instant.ofEpochSecond(Math.max(0, modified)))
            .withAccessed(Instant.ofEpochSecond(Math.max(0, accessed)));
    details = uid < 0 ? details : details.withOwners(Long.toString(uid), Long.toString(gid));
    return mode < 0 ? details : details.withPermissions(Modes.permissionsOf((int) mode));
  }

  /** Ends a request with permissions, or with no attributes at all. */
  static Request permissions(Request request, @Nullable Set<PosixFilePermission> permissions) {
    return permissions == null
        ? request.uint32(0)
        : request.uint32(MODE).uint32(Modes.of(permissions));
  }

  static Request times(Request request, Instant modified, Instant accessed) throws IOException {
    return request.uint32(TIMES).uint32(seconds(accessed)).uint32(seconds(modified));
  }

  private static long seconds(Instant time) throws IOException {
    if (time.getEpochSecond() < 0 || time.getEpochSecond() > LARGEST) {
      throw new FileSystemException(
          null, null, "SFTP has only times from 1970 to 2106, not " + time);
    }
    return time.getEpochSecond();
  }

  static Request owners(Request request, String owner, String group) throws IOException {
    return request.uint32(OWNERS).uint32(id(owner)).uint32(id(group));
  }

  private static long id(String name) throws IOException {
    if (!name.matches("\\d{1,10}") || Long.parseLong(name) > LARGEST) {
      throw new FileSystemException(
          null, null, "SFTP knows owners and groups by number, not as \"" + name + "\"");
    }
    return Long.parseLong(name);
  }
}
