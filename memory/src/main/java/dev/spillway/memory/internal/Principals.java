package dev.spillway.memory.internal;

import static java.util.Objects.requireNonNull;

import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.UserPrincipal;
import java.nio.file.attribute.UserPrincipalLookupService;

/**
 * Users and groups. Any name exists; whoever uses the file system is every file's owner as far as
 * permissions go.
 */
final class Principals extends UserPrincipalLookupService {
  static final User DEFAULT_USER = new User(System.getProperty("user.name", "user"));
  static final Group DEFAULT_GROUP = new Group(DEFAULT_USER.getName());

  record User(@Override String getName) implements UserPrincipal {
    @Override
    public String toString() {
      return getName;
    }
  }

  record Group(@Override String getName) implements GroupPrincipal {
    @Override
    public String toString() {
      return getName;
    }
  }

  /** A name that is a number stands for that id, as on Linux. */
  static int idOf(UserPrincipal principal) {
    String name = principal.getName();
    if (name.matches("\\d{1,9}")) {
      return Integer.parseInt(name);
    }
    return name.equals(DEFAULT_USER.getName())
        ? 1000
        : 1001 + Math.floorMod(name.hashCode(), 59_000);
  }

  @Override
  public UserPrincipal lookupPrincipalByName(String name) {
    return new User(requireNonNull(name));
  }

  @Override
  public GroupPrincipal lookupPrincipalByGroupName(String name) {
    return new Group(requireNonNull(name));
  }
}
