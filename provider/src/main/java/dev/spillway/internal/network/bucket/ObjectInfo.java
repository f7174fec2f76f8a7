package dev.spillway.internal.network.bucket;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.network.HeaderFields;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An object as a listing or a request described it.
 *
 * @param etag without quotes
 * @param headers the response's headers, by lower-case name; a listing has none
 * @param bareMarker whether it marks a directory though its key has no trailing slash
 */
public record ObjectInfo(
    String key,
    long size,
    Instant modified,
    String etag,
    Map<String, String> headers,
    boolean bareMarker) {
  public ObjectInfo(
      String key, long size, Instant modified, String etag, Map<String, String> headers) {
    this(key, size, modified, etag, headers, false);
  }

  /** Returns this description with one header set, or with null removed. */
  public ObjectInfo withHeader(String name, @Nullable String value) {
    HeaderFields.check(name, requireNonNullElse(value, ""));
    Map<String, String> changed = new TreeMap<>(headers);
    changed.compute(name, (key, old) -> value);
    return new ObjectInfo(key, size, modified, etag, changed, bareMarker);
  }

  public static String unquoted(@Nullable String etag) {
    return etag == null ? "" : etag.replace("\"", "");
  }

  /** Returns whether this version is one that an ETag, a list of them or {@code *} names. */
  public boolean matches(String etags) {
    return Stream.of(unquoted(etags).split(","))
            .map(String::strip)
            .anyMatch(named -> named.equals("*") || named.equals(etag))
        || etags.equals(etag);
  }

  ObjectInfo asBareMarker() {
    return new ObjectInfo(key, size, modified, etag, headers, true);
  }
}
