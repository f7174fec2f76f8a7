package dev.spillway.store;

import static java.nio.file.attribute.PosixFilePermission.GROUP_WRITE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_WRITE;
import static java.nio.file.attribute.PosixFilePermission.OWNER_WRITE;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Owners;
import dev.spillway.store.FileDetails.Kind;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The times, permissions and owners of a store's files. */
record StoreAttributes(Store store, StoreLookup lookup) {
  Set<String> views() {
    return store.hasPermissions() ? Set.of("posix", "owner") : Set.of();
  }

  Map<String, @Nullable Object> read(Path path, String view, boolean follow) throws IOException {
    FileDetails file = lookup.recall(path, follow);
    Map<String, @Nullable Object> values = new HashMap<>();
    values.put("owner", Owners.named(file.owner()));
    if (view.equals("posix")) {
      values.put("group", Owners.named(file.group()));
      values.put("permissions", new HashSet<>(permissionsOf(file)));
    }
    return values;
  }

  /** What the store has not told is taken to be the owner's alone. */
  private static Set<PosixFilePermission> permissionsOf(FileDetails file) {
    return requireNonNullElse(
        file.permissions(),
        PosixFilePermissions.fromString(file.kind() == Kind.DIRECTORY ? "rwx------" : "rw-------"));
  }

  void set(Path path, String view, String name, @Nullable Object value, boolean follow)
      throws IOException {
    if (!(view.equals("posix") ? List.of("owner", "group", "permissions") : List.of("owner"))
        .contains(name)) {
      throw new IllegalArgumentException(
          Failures.label(path) + ": " + view + ":" + name + " cannot be set");
    }
    FileDetails file = changeable(path, follow);
    lookup.change(
        path,
        file.path(),
        () -> {
          if (name.equals("permissions")) {
            store.setPermissions(file.path(), asPermissions(value));
            return;
          }
          String who = ((UserPrincipal) requireNonNull(value)).getName();
          boolean owner = name.equals("owner");
          store.setOwners(file.path(), owner ? who : file.owner(), owner ? file.group() : who);
        });
  }

  /** Returns false if the store keeps no times. A creation time is never kept, as on Linux. */
  boolean setTimes(
      Path path, @Nullable FileTime modified, @Nullable FileTime accessed, boolean follow)
      throws IOException {
    FileDetails file = changeable(path, follow);
    try {
      return store.setTimes(
          file.path(),
          modified == null ? file.modified() : modified.toInstant(),
          accessed == null ? file.accessed() : accessed.toInstant());
    } catch (IOException e) {
      throw Failures.renamed(e, Failures.label(path));
    } finally {
      lookup.changed(file.path(), false);
    }
  }

  private FileDetails changeable(Path path, boolean follow) throws IOException {
    FileDetails file = lookup.require(path, follow);
    if (file.kind() == Kind.LINK) {
      throw Failures.of(path, "a symbolic link's own attributes cannot be set here");
    }
    return file;
  }

  /** A store does not say who the caller is, so a right that anyone has counts. */
  boolean allows(FileDetails file, AccessMode mode) {
    Set<PosixFilePermission> permissions = file.permissions();
    if (permissions == null) {
      return mode != AccessMode.EXECUTE || file.kind() == Kind.DIRECTORY;
    }
    return permissions.stream().anyMatch(one -> one.name().endsWith(mode.name()));
  }

  /** Returns the permissions that something is to be created with, and refuses other attributes. */
  @Nullable Set<PosixFilePermission> initial(Path path, List<FileAttribute<?>> attributes) {
    Set<PosixFilePermission> permissions = null;
    for (FileAttribute<?> attribute : attributes) {
      if (store.hasPermissions() && attribute.name().equals("posix:permissions")) {
        permissions = asPermissions(attribute.value());
      } else {
        OpenMode.refuseAttributes(path, List.of(attribute));
      }
    }
    return permissions;
  }

  private static Set<PosixFilePermission> asPermissions(@Nullable Object value) {
    return ((Set<?>) requireNonNull(value))
        .stream().map(PosixFilePermission.class::cast).collect(Collectors.toUnmodifiableSet());
  }

  /**
   * Gives the file that is to replace {@code old} its permissions and owners. A rename asks only
   * for rights on the directory, so this also refuses what writing in place would have refused.
   * Returns false if the replacement is not there: some stores show a file only once it is closed.
   */
  boolean inherit(FileDetails old, String replacement) throws IOException {
    Set<PosixFilePermission> permissions = old.permissions();
    FileDetails made = permissions == null ? null : store.details(replacement, false);
    if (permissions == null || made == null) {
      return permissions == null;
    }
    boolean owner =
        made.owner().equals(old.owner()) || trySetOwners(replacement, old.owner(), old.group());
    // Only a member of a group can give a file to it.
    boolean member =
        made.group().equals(old.group())
            || trySetOwners(replacement, owner ? old.owner() : made.owner(), old.group());
    // Servers without a notion of permissions report none at all.
    if (!permissions.isEmpty()
        && !permissions.contains(owner ? OWNER_WRITE : member ? GROUP_WRITE : OTHERS_WRITE)) {
      throw new AccessDeniedException(old.path(), null, "its permissions do not allow writing");
    }
    try {
      if (!permissions.equals(made.permissions())) {
        store.setPermissions(replacement, permissions);
      }
    } catch (FileSystemException e) {
      if (!permissions.containsAll(permissionsOf(made))) {
        throw e;
      }
    }
    return true;
  }

  private boolean trySetOwners(String key, String owner, String group) {
    try {
      store.setOwners(key, owner, group);
      return true;
    } catch (IOException e) {
      return false;
    }
  }
}
