package dev.spillway.internal.storage;

import java.nio.file.attribute.PosixFilePermission;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Permissions as the bits of a Unix mode. */
public final class Modes {
  /** From the highest bit to the lowest. */
  private static final List<PosixFilePermission> BITS = List.of(PosixFilePermission.values());

  private Modes() {}

  /** Returns a set that the caller may change. */
  public static Set<PosixFilePermission> permissionsOf(int mode) {
    Set<PosixFilePermission> permissions = EnumSet.noneOf(PosixFilePermission.class);
    for (int i = 0; i < BITS.size(); i++) {
      if ((mode & (0400 >> i)) != 0) {
        permissions.add(BITS.get(i));
      }
    }
    return permissions;
  }

  /** Returns the bits of an attribute's value, whose elements are checked as the JDK does. */
  public static int of(Collection<?> permissions) {
    int mode = 0;
    for (Object permission : permissions) {
      mode |= 0400 >> BITS.indexOf((PosixFilePermission) permission);
    }
    return mode;
  }
}
