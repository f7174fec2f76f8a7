package dev.spillway.internal.network;

import dev.spillway.settings.Settings;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** HTTP headers as a map by lower-case name, which is how every web scheme holds them. */
public final class HeaderFields {
  private HeaderFields() {}

  /** Returns headers by lower-case name, several values joined by commas. */
  public static Map<String, String> flatten(Map<String, List<String>> headers) {
    Map<String, String> flat = new TreeMap<>();
    headers.forEach(
        (name, values) -> flat.put(name.toLowerCase(Locale.ROOT), String.join(",", values)));
    return flat;
  }

  /** Refuses a header that would not stay one header. */
  public static void check(String name, String value) {
    if (!name.matches("[\\w!#$%&'*+.^`|~-]+")) {
      throw new IllegalArgumentException(
          "a header's name is empty or holds a space, a line break or another character that it"
              + " cannot");
    }
    if (value.chars().anyMatch(c -> (c < ' ' && c != '\t') || c > '~')) {
      throw new IllegalArgumentException(
          "the header "
              + name
              + " holds a line break or another character that is not printable ASCII");
    }
  }

  /** Reads headers from a map, or from text with one {@code Name: value} a line. */
  public static Map<String, String> of(Settings settings, String key) {
    Object given = settings.value(key);
    Map<String, String> headers = new TreeMap<>();
    if (given instanceof Map<?, ?> map) {
      map.forEach(
          (name, value) ->
              headers.put(
                  name.toString().toLowerCase(Locale.ROOT),
                  value instanceof Collection<?> many
                      ? many.stream().map(String::valueOf).collect(Collectors.joining(", "))
                      : value.toString()));
    } else if (given != null) {
      for (String line : given.toString().lines().filter(text -> !text.isBlank()).toList()) {
        String[] pair = line.split(":", 2);
        if (pair.length < 2) {
          throw new IllegalArgumentException(
              key + " takes a map, or text with one \"Name: value\" a line");
        }
        headers.put(pair[0].strip().toLowerCase(Locale.ROOT), pair[1].strip());
      }
    }
    headers.forEach(HeaderFields::check);
    return headers;
  }
}
