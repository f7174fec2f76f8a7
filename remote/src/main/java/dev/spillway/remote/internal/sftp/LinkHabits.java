package dev.spillway.remote.internal.sftp;

import org.jspecify.annotations.Nullable;

/** What a server has shown of its ways with symbolic links. It outlasts a connection. */
final class LinkHabits {
  /** Whether a new link's target comes before its name, or null until the server has shown it. */
  volatile @Nullable Boolean targetFirst;

  /**
   * Whether it describes and renames what a link leads to, in the place of the link. ProFTPD is
   * known for that, and under another name it shows it at the first link.
   */
  volatile boolean followsAlways;
}
