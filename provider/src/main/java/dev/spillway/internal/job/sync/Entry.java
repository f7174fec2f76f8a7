package dev.spillway.internal.job.sync;

import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.StoragePath;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * What a listing has said of one file, link or directory.
 *
 * @param name the path from the top of its tree, with slashes
 * @param size of the stored bytes, or -1 if it takes reading to tell
 * @param etag of an object, or else empty
 */
record Entry(String name, Stat.Kind kind, long size, long millis, String etag, Role role) {
  /** Puts what a directory holds right after it. */
  static final Comparator<Entry> ORDER = Comparator.comparing(Entry::name, Entry::compare);

  enum Role {
    SELECTED,
    /** A selected directory that holds something that is spared, and so is never deleted. */
    HOLDS_SPARED,
    /** Neither copied nor deleted. */
    SPARED,
    /** Of a write that was killed. */
    LEFTOVER
  }

  private static int compare(String a, String b) {
    for (int i = 0; i < Math.min(a.length(), b.length()); i++) {
      char x = a.charAt(i);
      char y = b.charAt(i);
      if (x != y) {
        return x == '/' ? -1 : y == '/' ? 1 : x - y;
      }
    }
    return a.length() - b.length();
  }

  boolean isDirectory() {
    return kind == Stat.Kind.DIRECTORY;
  }

  int depth() {
    int depth = 0;
    for (int at = name.indexOf('/'); at >= 0; at = name.indexOf('/', at + 1)) {
      depth++;
    }
    return depth;
  }

  boolean isInside(@Nullable String directory) {
    return directory != null
        && name.startsWith(directory)
        && name.startsWith("/", directory.length());
  }

  /** Returns this entry in the tree that it was listed in. */
  StoragePath in(StoragePath root) {
    return root.at(root.path().resolve(name));
  }

  /** Returns its place in another tree, where each of its names must be a single name too. */
  StoragePath across(StoragePath own, StoragePath other) throws IOException {
    StoragePath place = other;
    for (Path part : own.path().getFileSystem().getPath(name)) {
      place = place.child(part);
    }
    return place;
  }

  @SuppressWarnings("EnumOrdinal") // Only this process reads it.
  void write(DataOutput out) throws IOException {
    out.writeUTF(name);
    out.writeByte(kind.ordinal());
    out.writeLong(size);
    out.writeLong(millis);
    out.writeUTF(etag);
    out.writeByte(role.ordinal());
  }

  @SuppressWarnings("EnumOrdinal")
  static Entry read(DataInput in) throws IOException {
    return new Entry(
        in.readUTF(),
        Stat.Kind.values()[in.readByte()],
        in.readLong(),
        in.readLong(),
        in.readUTF(),
        Role.values()[in.readByte()]);
  }
}
