package dev.spillway.internal.storage;

import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.jspecify.annotations.Nullable;

/** The ability to set the times of a file. */
public interface SettableTimes {
  /** Returns false if only some storages of this class can, and this one cannot. */
  default boolean keepsTimes() {
    return true;
  }

  /** Sets the times that are not null. */
  void setTimes(
      Path path,
      @Nullable FileTime modified,
      @Nullable FileTime accessed,
      @Nullable FileTime created,
      boolean follow)
      throws IOException;
}
