package dev.spillway.internal.storage;

import static java.util.Objects.requireNonNull;

import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.UserPrincipal;
import java.nio.file.attribute.UserPrincipalLookupService;

/** Users and groups, which are only names here. */
public final class Owners extends UserPrincipalLookupService {
  /** A user or a group. */
  private record Owner(@Override String getName) implements GroupPrincipal {
    @Override
    public String toString() {
      return getName;
    }
  }

  public static GroupPrincipal named(String name) {
    return new Owner(requireNonNull(name));
  }

  @Override
  public UserPrincipal lookupPrincipalByName(String name) {
    return named(name);
  }

  @Override
  public GroupPrincipal lookupPrincipalByGroupName(String name) {
    return named(name);
  }
}
