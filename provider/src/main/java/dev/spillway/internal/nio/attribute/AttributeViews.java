package dev.spillway.internal.nio.attribute;

import static java.util.Objects.requireNonNull;

import dev.spillway.filter.FilterAttributeView;
import dev.spillway.internal.base.error.Emulable;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.filter.layer.DecodedAttributes;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclFileAttributeView;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.DosFileAttributeView;
import java.nio.file.attribute.DosFileAttributes;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.FileOwnerAttributeView;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.nio.file.attribute.UserPrincipal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The typed attribute views. */
public final class AttributeViews {
  private static final Map<Class<?>, String> NAMES =
      Map.of(
          BasicFileAttributeView.class,
          NamedAttributes.BASIC,
          FilterAttributeView.class,
          NamedAttributes.FILTER,
          FileOwnerAttributeView.class,
          "owner",
          PosixFileAttributeView.class,
          "posix",
          DosFileAttributeView.class,
          "dos",
          AclFileAttributeView.class,
          "acl",
          UserDefinedFileAttributeView.class,
          "user");

  private AttributeViews() {}

  public static String nameOf(Class<? extends FileAttributeView> type) {
    return NAMES.getOrDefault(type, "");
  }

  /** Returns the view, or null where the path has none of that type. */
  public static <V extends FileAttributeView> @Nullable V view(
      NamedAttributes attributes, Class<V> type) {
    String name = nameOf(type);
    if (!attributes.views().contains(name)) {
      return null;
    }
    return type.cast(
        switch (name) {
          case NamedAttributes.BASIC -> new Basic(attributes, name);
          case NamedAttributes.FILTER -> attributes.filterView();
          case "posix", "owner" -> new Posix(attributes, name);
          case "dos" -> new Dos(attributes);
          case "acl" -> new Acl(attributes);
          default -> new UserView(attributes);
        });
  }

  public static <A extends BasicFileAttributes> A read(NamedAttributes attributes, Class<A> type)
      throws IOException {
    String view =
        type.equals(PosixFileAttributes.class)
            ? "posix"
            : type.equals(DosFileAttributes.class) ? "dos" : "";
    if (!attributes.views().contains(view)) {
      String reason = "it has no " + type.getSimpleName();
      throw view.equals("posix")
          ? Emulable.refusal(attributes.path(), reason)
          : Failures.unsupported(attributes.path(), reason);
    }
    return type.cast(
        new PlatformAttributes(DecodedAttributes.handOut(attributes.basic()), attributes.of(view)));
  }

  private static class Basic implements BasicFileAttributeView {
    final NamedAttributes attributes;
    private final String name;

    Basic(NamedAttributes attributes, String name) {
      this.attributes = attributes;
      this.name = name;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public BasicFileAttributes readAttributes() throws IOException {
      return DecodedAttributes.handOut(attributes.basic());
    }

    @Override
    public void setTimes(
        @Nullable FileTime modified, @Nullable FileTime accessed, @Nullable FileTime created)
        throws IOException {
      attributes.setTimes(modified, accessed, created);
    }
  }

  private static class Owned extends Basic implements FileOwnerAttributeView {
    Owned(NamedAttributes attributes, String name) {
      super(attributes, name);
    }

    @Override
    public UserPrincipal getOwner() throws IOException {
      return (UserPrincipal) requireNonNull(attributes.of("owner").get("owner"));
    }

    @Override
    public void setOwner(UserPrincipal owner) throws IOException {
      attributes.set("owner:owner", owner);
    }
  }

  private static final class Posix extends Owned implements PosixFileAttributeView {
    Posix(NamedAttributes attributes, String name) {
      super(attributes, name);
    }

    @Override
    public PosixFileAttributes readAttributes() throws IOException {
      return read(attributes, PosixFileAttributes.class);
    }

    @Override
    public void setPermissions(Set<PosixFilePermission> permissions) throws IOException {
      try {
        attributes.set("posix:permissions", permissions);
      } catch (FileSystemException e) {
        if (e instanceof NoSuchFileException || !endsForeignCopy()) {
          throw e;
        }
      }
    }

    /**
     * Newer JDKs end a copy or move from another provider by setting the permissions, and delete
     * the finished copy if that fails. Between two disks they go on without them, and so must this.
     * Nothing but the caller tells that call from a user's own.
     */
    private static boolean endsForeignCopy() {
      return StackWalker.getInstance()
          .walk(
              frames ->
                  frames
                      .limit(3)
                      .anyMatch(at -> at.getClassName().equals("java.nio.file.CopyMoveHelper")));
    }

    @Override
    public void setGroup(GroupPrincipal group) throws IOException {
      attributes.set("posix:group", group);
    }
  }

  private static final class Acl extends Owned implements AclFileAttributeView {
    Acl(NamedAttributes attributes) {
      super(attributes, "acl");
    }

    @Override
    public List<AclEntry> getAcl() throws IOException {
      return ((List<?>) requireNonNull(attributes.of("acl").get("acl")))
          .stream().map(AclEntry.class::cast).collect(Collectors.toCollection(ArrayList::new));
    }

    @Override
    public void setAcl(List<AclEntry> acl) throws IOException {
      attributes.set("acl:acl", acl);
    }
  }

  private static final class Dos extends Basic implements DosFileAttributeView {
    Dos(NamedAttributes attributes) {
      super(attributes, "dos");
    }

    @Override
    public DosFileAttributes readAttributes() throws IOException {
      return read(attributes, DosFileAttributes.class);
    }

    @Override
    public void setReadOnly(boolean value) throws IOException {
      attributes.set("dos:readonly", value);
    }

    @Override
    public void setHidden(boolean value) throws IOException {
      attributes.set("dos:hidden", value);
    }

    @Override
    public void setSystem(boolean value) throws IOException {
      attributes.set("dos:system", value);
    }

    @Override
    public void setArchive(boolean value) throws IOException {
      attributes.set("dos:archive", value);
    }
  }
}
