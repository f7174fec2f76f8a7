package dev.spillway.remote;

import dev.spillway.internal.network.HeaderFields;
import java.nio.file.OpenOption;
import java.util.Map;

/**
 * One of the settings of {@code http:} and {@code https:}, for a single open. Headers add to those
 * of the file system; other values replace its own.
 *
 * @param key the name of the setting
 * @param value what the setting takes
 */
public record HttpOption(String key, Object value) implements OpenOption {
  /**
   * Returns any setting: {@code userAgent}, {@code proxy}, {@code maxRedirects}, {@code timeout}
   * and so on.
   */
  public static HttpOption of(String key, Object value) {
    return new HttpOption(key, value);
  }

  /** Sets the request's method. One other than GET is sent exactly once. */
  public static HttpOption method(String method) {
    return of("method", method);
  }

  /** Adds a header. It is not sent to another origin that a redirect names. */
  public static HttpOption header(String name, String value) {
    HeaderFields.check(name, value);
    return of("headers", Map.of(name, value));
  }

  /**
   * Sets the request's body, as UTF-8. The key {@code content} also takes a byte array or a {@code
   * Path}.
   */
  public static HttpOption content(String text) {
    return of("content", text);
  }

  /** Reads the body of an error response instead of throwing. */
  public static HttpOption ignoreErrors() {
    return of("ignoreErrors", true);
  }

  /** Leaves out the value, which may be a secret. */
  @Override
  public String toString() {
    return "HttpOption[" + key + "]";
  }
}
