package dev.spillway.internal.network.bucket;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.uri.UriText;
import java.io.ByteArrayOutputStream;
import java.net.URLConnection;
import java.nio.file.FileSystemException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What objects carry besides their bytes: a content type, and user metadata in headers. */
public final class ObjectMetadata {
  private static final Pattern ENCODED_WORD =
      Pattern.compile("(?i)=\\?UTF-8\\?([BQ])\\?([^?]*)\\?=\\s*");

  /** Common types that the table of Java 17 lacks. */
  private static final Map<String, String> TYPES =
      Map.of(
          "json",
          "application/json",
          "css",
          "text/css",
          "js",
          "text/javascript",
          "csv",
          "text/csv",
          "md",
          "text/markdown",
          "gz",
          "application/gzip",
          "zst",
          "application/zstd",
          "svg",
          "image/svg+xml",
          "wasm",
          "application/wasm",
          "yaml",
          "application/yaml");

  private ObjectMetadata() {}

  public static String guessContentType(String key) {
    String extension = key.substring(key.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    String type =
        key.indexOf('.') < 0 || extension.contains("/")
            ? null
            : TYPES.getOrDefault(
                extension, URLConnection.guessContentTypeFromName("a." + extension));
    return requireNonNullElse(type, "application/octet-stream");
  }

  /** Returns the {@code user} view of headers whose names start with {@code prefix}. */
  public static Map<String, @Nullable Object> userView(Map<String, String> headers, String prefix) {
    Map<String, @Nullable Object> view = new TreeMap<>();
    headers.forEach(
        (name, value) -> {
          if (name.startsWith(prefix) && !name.equals(prefix + ObjectWrite.MARK)) {
            view.put(name.substring(prefix.length()), decode(value));
          }
        });
    return view;
  }

  /**
   * Returns the header value for user metadata: printable ASCII as it is, other text as RFC 2047
   * has it.
   */
  public static String encode(String label, String name, byte[] value) throws FileSystemException {
    if (!name.matches("[a-z0-9._-]+") || name.equals(ObjectWrite.MARK)) {
      throw new FileSystemException(
          label,
          null,
          "\""
              + name
              + "\" cannot name metadata: use lower-case letters, digits, '.', '-' and '_'");
    }
    String text = new String(value, UTF_8);
    if (!Arrays.equals(text.getBytes(UTF_8), value)) {
      throw new FileSystemException(
          label, null, "the value of \"" + name + "\" is not UTF-8 text, which metadata must be");
    }
    return encode(text);
  }

  public static String encode(String text) {
    boolean plain =
        !text.isEmpty()
            && text.chars().allMatch(c -> c >= ' ' && c <= '~')
            && text.equals(text.strip())
            && !text.contains("  ")
            && !text.contains("=?");
    return plain
        ? text
        : "=?UTF-8?B?" + Base64.getEncoder().encodeToString(text.getBytes(UTF_8)) + "?=";
  }

  private static byte[] decode(String value) {
    ByteArrayOutputStream decoded = new ByteArrayOutputStream();
    Matcher word = ENCODED_WORD.matcher(value);
    try {
      for (int at = 0; at < value.length(); at = word.end()) {
        if (!word.region(at, value.length()).lookingAt()) {
          return value.getBytes(ISO_8859_1);
        }
        decoded.writeBytes(
            word.group(1).equalsIgnoreCase("B")
                ? Base64.getDecoder().decode(word.group(2))
                : UriText.decodeBytes(
                    word.group(2).replace("%", "%25").replace('=', '%').replace('_', ' ')));
      }
      return decoded.toByteArray();
    } catch (IllegalArgumentException e) {
      return value.getBytes(ISO_8859_1);
    }
  }
}
