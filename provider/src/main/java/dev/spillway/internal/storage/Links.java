package dev.spillway.internal.storage;

import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.util.List;

/** The ability to make and read links. */
public interface Links {
  /** As on Linux. It also ends a loop on a server that cannot say where a link leads. */
  int MOST_FOLLOWED = 40;

  void createSymbolicLink(Path link, Path target, List<FileAttribute<?>> attributes)
      throws IOException;

  void createLink(Path link, Path existing) throws IOException;

  Path readSymbolicLink(Path link) throws IOException;
}
