package dev.spillway.memory.internal;

import com.google.common.jimfs.Configuration;
import java.util.Set;

/** Whose path rules and attribute views a file system has. */
enum Platform {
  UNIX,
  MACOS,
  WINDOWS;

  Configuration.Builder configuration() {
    return switch (this) {
      case UNIX -> Configuration.unix().toBuilder().setWorkingDirectory("/");
      case MACOS -> Configuration.osX().toBuilder().setWorkingDirectory("/");
      case WINDOWS -> Configuration.windows().toBuilder().setWorkingDirectory("C:\\");
    };
  }

  Set<String> views() {
    return this == WINDOWS
        ? Set.of("owner", "dos", "acl", "user")
        : Set.of("owner", "posix", "unix", "user");
  }
}
