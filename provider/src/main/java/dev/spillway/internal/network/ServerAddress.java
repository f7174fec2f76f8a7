package dev.spillway.internal.network;

import dev.spillway.settings.Settings;
import java.net.URI;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a setting that is a server's address. */
public final class ServerAddress {
  /** {@link URI} finds no host in a name with an underscore, such as a container's. */
  private static final Pattern AUTHORITY = Pattern.compile("([\\w.-]+|\\[[^]@]+])(?::\\d{0,5})?");

  private ServerAddress() {}

  /** Returns the host, or null if there is none or a user comes before it. */
  public static @Nullable String hostOf(URI uri) {
    Matcher parts = AUTHORITY.matcher(Objects.toString(uri.getRawAuthority(), ""));
    return parts.matches() ? parts.group(1) : null;
  }

  public static @Nullable URI of(Settings settings, String key) {
    String expected = "an http: or https: URL without a password, such as https://host:9000";
    URI uri = settings.value(key, URI.class, expected, URI::create);
    if (uri != null
        && (hostOf(uri) == null
            || !List.of("http", "https").contains(String.valueOf(uri.getScheme())))) {
      throw settings.invalid(key, expected);
    }
    return uri;
  }
}
