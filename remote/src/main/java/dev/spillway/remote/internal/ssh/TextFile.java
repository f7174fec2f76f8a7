package dev.spillway.remote.internal.ssh;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.error.Failures;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;

/** Reads keys and lists of keys as editors and shells leave them. */
final class TextFile {
  private TextFile() {}

  /**
   * Returns the text without byte order marks, or nothing if there is no such file.
   *
   * @param role what an error calls the file
   */
  static Optional<String> read(Path file, String role, int maxBytes) throws IOException {
    String subject = role + " " + Failures.label(file);
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(maxBytes + 1);
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      if (Thread.currentThread().isInterrupted()) {
        throw e;
      }
      String why =
          e instanceof FileSystemException named
              ? requireNonNullElse(named.getReason(), e.getClass().getSimpleName())
              : Failures.describe(e);
      throw Failures.causedBy(Handshake.lasting(subject + " cannot be read: " + why), e);
    }
    if (bytes.length > maxBytes) {
      throw Handshake.lasting(subject + " is larger than " + (maxBytes >> 20) + " MiB");
    }
    // Windows PowerShell redirects output as UTF-16.
    boolean wide = bytes.length > 1 && (bytes[0] & 0xfe) == 0xfe && (bytes[0] ^ bytes[1]) == 1;
    return Optional.of(new String(bytes, wide ? UTF_16 : UTF_8).replace("\uFEFF", ""));
  }
}
