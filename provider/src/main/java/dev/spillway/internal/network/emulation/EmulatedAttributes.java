package dev.spillway.internal.network.emulation;

import static dev.spillway.internal.nio.SlashPath.keyOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.network.bucket.ObjectMetadata;
import dev.spillway.internal.storage.KeyedObjects;
import dev.spillway.internal.storage.Owners;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.internal.storage.WholeFileStorage;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.UserPrincipal;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The attributes of files, drafts and directories: the store's, and those that its metadata holds.
 */
record EmulatedAttributes(WholeFileStorage store, KeyedObjects objects, EmulatedFiles files) {
  /** Returns what is at a path, with the store's own time. */
  BasicFileAttributes plain(Path path) throws IOException {
    EmulatedFile file = files.at(path);
    Draft draft = file == null ? null : file.draft();
    if (file != null && draft != null) {
      return Stat.of(
          Stat.Kind.FILE,
          file.shared.size(),
          FileTime.from(draft.metadata.modified()),
          objects.fileKeyOf(path));
    }
    // Asked first, because a draft that is stored meanwhile would otherwise be missed twice.
    boolean holdsDrafts = files.hasDraftsBelow(path);
    try {
      return store.stat(path, true);
    } catch (NoSuchFileException e) {
      if (holdsDrafts) {
        return Stat.of(Stat.Kind.DIRECTORY, 0, Stat.UNKNOWN_TIME, objects.fileKeyOf(path));
      }
      throw e;
    }
  }

  /**
   * A role that may not list is denied whatever is missing; a write's own condition still holds.
   */
  @Nullable BasicFileAttributes existing(Path path) throws IOException {
    try {
      return plain(path);
    } catch (NoSuchFileException | AccessDeniedException e) {
      return null;
    }
  }

  BasicFileAttributes stat(Path path) throws IOException {
    BasicFileAttributes plain = plain(path);
    FileTime time = metadata(path, plain).modified();
    return time == null
        ? plain
        : new Stat(
            plain.isDirectory() ? Stat.Kind.DIRECTORY : Stat.Kind.FILE,
            plain.size(),
            time,
            time,
            time,
            plain.fileKey(),
            plain instanceof Stat stat ? stat.version() : "");
  }

  PosixMetadata metadata(Path path, BasicFileAttributes what) throws IOException {
    try {
      return new PosixMetadata(user(path, what), what.isDirectory());
    } catch (AccessDeniedException e) {
      // A role may list what it may not read.
      return new PosixMetadata(Map.of(), what.isDirectory());
    }
  }

  private Map<String, @Nullable Object> user(Path path, BasicFileAttributes what)
      throws IOException {
    Draft draft = files.draftAt(path);
    if (draft != null) {
      return draft.metadata.user();
    }
    return what.isDirectory() ? objects.markerMetadata(path) : stored(path, "user", name -> true);
  }

  private Map<String, @Nullable Object> stored(Path path, String view, Predicate<String> wanted)
      throws IOException {
    return new StoragePath(store, path).attributes(view, wanted, true);
  }

  Map<String, @Nullable Object> read(Path path, String view, Predicate<String> wanted)
      throws IOException {
    BasicFileAttributes what = plain(path);
    Map<String, @Nullable Object> values = new HashMap<>();
    switch (view) {
      case "posix", "owner" -> {
        PosixMetadata metadata = metadata(path, what);
        values.put("owner", Owners.named(metadata.principal(PosixMetadata.UID)));
        if (view.equals("posix")) {
          values.put("group", Owners.named(metadata.principal(PosixMetadata.GID)));
          values.put("permissions", metadata.permissions());
        }
      }
      case "user" -> {
        values = new TreeMap<>(user(path, what));
        // They are the posix view's, and would be copied to a disk as extended attributes.
        values.keySet().removeIf(name -> PosixMetadata.NAMES.contains(name) && wanted.test("*"));
      }
      default -> {
        // What is not stored yet has the attributes of an object without any, as the root has.
        Draft draft = files.draftAt(path);
        boolean unstored = draft == null ? files.hasDraftsBelow(path) : !draft.hasBasis();
        values.putAll(stored(unstored ? path.getFileSystem().getPath("/") : path, view, wanted));
        if (draft != null) {
          draft.metadata.showDeferred(view, values);
        }
      }
    }
    return values;
  }

  void set(Path path, String view, String name, @Nullable Object value) throws IOException {
    files.whileStill(
        path,
        () -> {
          BasicFileAttributes what = plain(path);
          switch (view.equals("user") ? view : view + ":" + name) {
            case "posix:permissions" -> {
              PosixMetadata metadata = metadata(path, what);
              String mode = metadata.modeText(requireNonNull(value));
              if (!metadata.permissions().equals(value)) {
                setUser(path, what, PosixMetadata.MODE, mode);
              }
            }
            case "posix:owner", "owner:owner" ->
                setOwner(path, what, PosixMetadata.UID, (UserPrincipal) requireNonNull(value));
            case "posix:group" ->
                setOwner(path, what, PosixMetadata.GID, (GroupPrincipal) requireNonNull(value));
            case "user" -> {
              if (value != null) {
                // Refuses now what the store would refuse at close().
                ObjectMetadata.encode(Failures.label(path), name, (byte[]) value);
              }
              setUser(path, what, name, value == null ? null : new String((byte[]) value, UTF_8));
            }
            default -> setOther(path, what, view, name, requireNonNull(value));
          }
        });
  }

  private void setOwner(Path path, BasicFileAttributes what, String id, UserPrincipal owner)
      throws IOException {
    String name = owner.getName();
    boolean own = name.equals(new PosixMetadata(Map.of(), false).principal(id));
    if (!own && !name.matches("\\d{1,10}")) {
      throw Failures.of(
          path,
          "Operation not permitted: an object's " + id + " is a number, not \"" + name + "\"");
    }
    if (!name.equals(metadata(path, what).principal(id))) {
      setUser(path, what, id, own ? null : name);
    }
  }

  private void setOther(Path path, BasicFileAttributes what, String view, String name, Object value)
      throws IOException {
    if (view.equals("posix") || view.equals("owner")) {
      throw new IllegalArgumentException(
          Failures.label(path) + ": " + view + ":" + name + " cannot be set");
    }
    Draft draft = files.draftAt(path);
    if (draft != null) {
      draft.metadata.defer(view, name, value);
    } else {
      keepTime(path, what);
      setStored(path, view, name, value);
    }
  }

  void setModified(Path path, @Nullable FileTime time) throws IOException {
    files.whileStill(
        path,
        () -> {
          BasicFileAttributes what = plain(path);
          EmulatedFile file = files.at(path);
          if (time != null && file != null && file.draft() != null) {
            file.shared.chooseTime(time);
          } else if (time != null && !time.equals(metadata(path, what).modified())) {
            setUser(path, what, PosixMetadata.MTIME, PosixMetadata.timeText(time.toInstant()));
          }
        });
  }

  private void setUser(Path path, BasicFileAttributes what, String name, @Nullable String value)
      throws IOException {
    Draft draft = files.draftAt(path);
    if (draft != null) {
      draft.metadata.setUser(name, value);
    } else if (!what.isDirectory()) {
      if (!name.equals(PosixMetadata.MTIME)) {
        keepTime(path, what);
      }
      setStored(path, "user", name, value == null ? null : value.getBytes(UTF_8));
    } else if (keyOf(path).isEmpty()) {
      throw Failures.of(path, "Operation not permitted: the root has no object to hold attributes");
    } else {
      objects.writeMarker(
          path,
          (present, time) -> Map.of(name, value == null ? "" : ObjectMetadata.encode(value)),
          false);
    }
  }

  /** Changing metadata stores the object anew, which would give it a new time. */
  private void keepTime(Path path, BasicFileAttributes what) throws IOException {
    if (!what.isDirectory() && metadata(path, what).modified() == null) {
      setUser(
          path,
          what,
          PosixMetadata.MTIME,
          PosixMetadata.timeText(what.lastModifiedTime().toInstant()));
    }
  }

  private void setStored(Path path, String view, String name, @Nullable Object value)
      throws IOException {
    EmulatedFile file = files.at(path);
    String before = file == null ? null : file.presentVersion();
    new StoragePath(store, path).setAttribute(view, name, value, true);
    if (file != null) {
      // A reader is pinned to an ETag, which a copy can change.
      file.follow(before);
    }
  }
}
