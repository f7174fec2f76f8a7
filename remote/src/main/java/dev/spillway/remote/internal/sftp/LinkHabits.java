package dev.spillway.remote.internal.sftp;

import org.jspecify.annotations.Nullable;

/** What a server has shown of its ways with symbolic links. It outlasts a connection. */
final class LinkHabits {
  /** Whether a new link's target comes before its name, or null until the server has shown it. */
  volatile @Nullable Boolean targetFirst;

  /** Whether it has described a link as what that leads to. It would also rename that instead. */
  volatile boolean followsAlways;
}
