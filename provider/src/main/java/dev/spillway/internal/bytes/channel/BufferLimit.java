package dev.spillway.internal.bytes.channel;

import dev.spillway.settings.Settings;
import java.nio.file.FileSystemException;
import java.util.Map;

/** The most bytes that a stream, a mapping or a deleted open file may put in a spill buffer. */
public record BufferLimit(long bytes) {
  private static final String PROPERTY = "spillway.maxBuffered";

  /** Returns the limit as it is set now. */
  public static BufferLimit current() {
    return new BufferLimit(
        Settings.of("system property", Map.of(PROPERTY, System.getProperty(PROPERTY, "16GiB")))
            .size(PROPERTY, 0));
  }

  public void check(String label, long size) throws FileSystemException {
    if (size > bytes) {
      throw new FileSystemException(
          label,
          null,
          "more than "
              + bytes
              + " bytes would have to be buffered; read it as a stream, or raise -D"
              + PROPERTY);
    }
  }
}
