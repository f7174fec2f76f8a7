package dev.spillway.memory.internal;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.storage.Modes;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Stat;
import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.UserPrincipal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The attribute views of a node, by name. */
record NodeAttributes(Tree tree, Node node, Path path) {
  private static final String USER = "user:";
  private static final int MAX_USER_VALUE = 64 << 10;
  private static final List<String> DOS_FLAGS = List.of("hidden", "system", "archive");

  /** Returns a new node with the attributes that it is to be created with. */
  static Node initialised(Tree tree, Node node, Path path, List<FileAttribute<?>> attributes) {
    for (FileAttribute<?> attribute : attributes) {
      boolean windows = tree.naming.settings.windows();
      if (!windows
          && !node.isLink()
          && List.of("posix:permissions", "unix:permissions").contains(attribute.name())) {
        node.mode = modeOf(attribute.value()) & ~tree.settings.umask();
      } else if (windows && attribute.name().equals("acl:acl")) {
        node.setRare("acl", aclOf(attribute.value()));
      } else {
        OpenMode.refuseAttributes(path, List.of(attribute));
      }
    }
    return node;
  }

  Map<String, @Nullable Object> read(String view) throws IOException {
    Map<String, @Nullable Object> values = new HashMap<>();
    UserPrincipal owner = (UserPrincipal) node.rare.getOrDefault("owner", Principals.DEFAULT_USER);
    UserPrincipal group = (UserPrincipal) node.rare.getOrDefault("group", Principals.DEFAULT_GROUP);
    switch (view) {
      case "owner" -> values.put("owner", owner);
      case "acl" ->
          values.putAll(Map.of("owner", owner, "acl", node.rare.getOrDefault("acl", List.of())));
      case "temp" ->
          values.put("spilled", node.kind == Stat.Kind.FILE && node.buffer().isSpilled());
      case "dos" -> {
        values.put("readonly", node.isReadOnly());
        // Windows marks each new file for the next backup.
        boolean archive = tree.sharing != null && !node.isDirectory();
        DOS_FLAGS.forEach(
            flag ->
                values.put(flag, node.rare.getOrDefault(flag, archive && flag.equals("archive"))));
      }
      case "user" -> {
        tree.require(node, Node.READ, path);
        node.rare.forEach(
            (name, value) -> {
              if (name.startsWith(USER)) {
                values.put(name.substring(USER.length()), ((byte[]) value).clone());
              }
            });
      }
      default ->
          values.putAll(
              Map.of(
                  "owner", owner, "group", group, "permissions", Modes.permissionsOf(node.mode)));
    }
    if (view.equals("unix")) {
      int type = node.isDirectory() ? 0040000 : node.isLink() ? 0120000 : 0100000;
      values.putAll(
          Map.of(
              "mode",
              type | node.mode,
              "ino",
              node.inode,
              "dev",
              tree.roots.get(0).inode,
              "rdev",
              0L,
              "nlink",
              node.linkCount(),
              "uid",
              Principals.idOf(owner),
              "gid",
              Principals.idOf(group),
              "ctime",
              node.changed));
    }
    return values;
  }

  void set(String view, String name, @Nullable Object value) throws IOException {
    if (view.equals("user")) {
      setUser(name, (byte[]) value);
    } else {
      setStandard(view + ":" + name, requireNonNull(value));
    }
    node.attributesChanged(tree.now());
  }

  private void setStandard(String attribute, Object value) throws IOException {
    switch (attribute) {
      case "owner:owner", "posix:owner", "unix:owner", "acl:owner" ->
          node.setRare("owner", new Principals.User(((UserPrincipal) value).getName()));
      case "posix:group", "unix:group" ->
          node.setRare("group", new Principals.Group(((GroupPrincipal) value).getName()));
      case "unix:uid" ->
          node.setRare("owner", new Principals.User(Integer.toString((Integer) value)));
      case "unix:gid" ->
          node.setRare("group", new Principals.Group(Integer.toString((Integer) value)));
      case "posix:permissions", "unix:permissions" -> setMode(modeOf(value));
      case "unix:mode" -> setMode((Integer) value & 07777);
      case "dos:readonly" -> setReadOnly((Boolean) value);
      case "dos:hidden", "dos:system", "dos:archive" ->
          node.setRare(attribute.substring("dos:".length()), Boolean.class.cast(value));
      case "acl:acl" -> node.setRare("acl", aclOf(value));
      default -> throw new IllegalArgumentException(path + ": " + attribute + " cannot be set");
    }
  }

  private void setReadOnly(boolean readOnly) {
    if (node.isDirectory()) {
      node.setRare("readonly", readOnly ? true : null);
    } else {
      tree.setMode(node, readOnly ? node.mode & ~0222 : node.mode | Node.WRITE);
    }
  }

  private void setMode(int mode) throws IOException {
    if (node.isLink()) {
      throw Failures.of(path, "a symbolic link has no permissions of its own");
    }
    tree.setMode(node, mode);
  }

  private void setUser(String name, byte @Nullable [] value) throws IOException {
    tree.require(node, Node.WRITE, path);
    if (node.isLink() || name.isEmpty() || (value != null && value.length > MAX_USER_VALUE)) {
      throw Failures.of(
          path,
          "a user attribute needs a name, a file or directory, and at most "
              + MAX_USER_VALUE
              + " bytes");
    }
    node.setRare(USER + name, value);
  }

  private static int modeOf(Object permissions) {
    return Modes.of((Set<?>) permissions);
  }

  private static List<AclEntry> aclOf(Object entries) {
    return ((List<?>) entries).stream().map(AclEntry.class::cast).toList();
  }
}
