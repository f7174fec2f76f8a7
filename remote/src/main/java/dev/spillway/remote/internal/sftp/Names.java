package dev.spillway.remote.internal.sftp;

import static dev.spillway.internal.base.uri.ServerPaths.SFTP_HOME;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.settings.Settings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.FileSystemException;
import java.util.Arrays;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Paths as the bytes that a server has for them.
 *
 * <p>In a name that is no text in the encoding, each byte past ASCII stands as a character of the
 * private range U+EF80 to U+EFFF. So every name can be listed and opened, and no two look alike.
 */
record Names(Charset encoding) {
  private static final int ESCAPE = 0xEF00;

  /** Stands for an entry of the root that is really named like the home directory. */
  private static final String TILDE = "\uef7e";

  static Names of(Settings settings) {
    String expected = "an encoding that extends ASCII, such as windows-1252";
    Charset encoding =
        requireNonNullElse(
            settings.value("encoding", Charset.class, expected, Charset::forName), UTF_8);
    if (!encoding.canEncode()
        || !Arrays.equals("/.a".getBytes(encoding), "/.a".getBytes(US_ASCII))) {
      throw settings.invalid("encoding", expected);
    }
    return new Names(encoding);
  }

  static boolean isInHome(String key) {
    return key.equals(SFTP_HOME) || key.startsWith(SFTP_HOME + "/");
  }

  /** Starts a request whose first field is a path. */
  Request request(Request.Command command, String key) throws IOException {
    return new Request(command, key).string(path(key));
  }

  /** A server starts relative paths in the home directory, so its name need not be asked for. */
  byte[] path(String key) throws IOException {
    if (!isInHome(key)) {
      return encode("/" + key);
    }
    String below = key.substring(Math.min(key.length(), SFTP_HOME.length() + 1));
    // Some servers expand a leading tilde themselves.
    return encode(below.isEmpty() ? "." : below.startsWith("~") ? "./" + below : below);
  }

  /** Returns the key of a path that the server has resolved, or null if no key leads there. */
  @Nullable String keyOf(byte[] real) {
    String text = decode(real);
    String key = text.replaceAll("/+", "/").replaceAll("^/|/$", "");
    return text.startsWith("/") && !text.matches("(?s).*/\\.\\.?(/.*)?") ? fromRoot(key) : null;
  }

  /** Returns the key of what is meant to be below the root, whatever its first name. */
  String fromRoot(String names) {
    String first = names.split("/", 2)[0];
    return switch (first) {
      case SFTP_HOME -> TILDE + names.substring(1);
      case TILDE -> escape(first.getBytes(encoding)) + names.substring(1);
      default -> names;
    };
  }

  byte[] encode(String path) throws IOException {
    String text = (path + "/").startsWith("/" + TILDE + "/") ? "/~" + path.substring(2) : path;
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int start = 0;
    for (int i = 0; i <= text.length(); i++) {
      if (i == text.length() || isEscape(text.charAt(i))) {
        String run = text.substring(start, i);
        if (!encoding.equals(UTF_8) && !encoding.newEncoder().canEncode(run)) {
          throw new FileSystemException(null, null, "the name cannot be written in " + encoding);
        }
        bytes.writeBytes(run.getBytes(encoding));
        if (i < text.length()) {
          bytes.write(text.charAt(i) - ESCAPE);
        }
        start = i + 1;
      }
    }
    return bytes.toByteArray();
  }

  private static boolean isEscape(int c) {
    return c >= ESCAPE + 0x80 && c <= ESCAPE + 0xff;
  }

  /** Decodes name by name, so that one looks the same in every path. */
  String decode(byte[] path) {
    StringJoiner text = new StringJoiner("/");
    int start = 0;
    for (int i = 0; i <= path.length; i++) {
      if (i == path.length || path[i] == '/') {
        text.add(decodeName(Arrays.copyOfRange(path, start, i)));
        start = i + 1;
      }
    }
    return text.toString();
  }

  private String decodeName(byte[] name) {
    String text = new String(name, encoding);
    if (Arrays.equals(text.getBytes(encoding), name) && text.chars().noneMatch(Names::isEscape)) {
      return text;
    }
    return escape(name);
  }

  private static String escape(byte[] name) {
    StringBuilder escaped = new StringBuilder();
    for (byte b : name) {
      escaped.append((char) (b < 0 ? ESCAPE + (b & 0xff) : b));
    }
    return escaped.toString();
  }
}
