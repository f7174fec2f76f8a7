package dev.spillway.internal.network;

import dev.spillway.internal.base.uri.UriText;
import dev.spillway.settings.Settings;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the proxy for a server: the setting {@code proxy}, or else what the JVM is set to, or
 * else the variables {@code https_proxy}, {@code http_proxy} and {@code all_proxy}. Hosts in {@code
 * no_proxy} are reached directly.
 *
 * @param given the setting's proxy
 * @param off whether the setting is {@code none}
 */
public record Proxies(@Nullable Route given, boolean off, Map<String, String> environment) {
  private static final String EXPECTED = "none, or an HTTP proxy such as http://host:3128";

  /** An HTTP proxy, and the login that its address held. */
  public record Route(String host, int port, @Nullable String user, String password) {
    /** Reads {@code [http://][user:password@]host[:port][/]}; null if the text is anything else. */
    public static @Nullable Route parse(String text) {
      Matcher parts =
          Pattern.compile(
                  "(?i)(http://)?(?:([^:/]*)(?::(.*))?@)?([\\w.-]+|\\[[\\da-f:.]+])(?::(\\d{1,5}))?/?")
              .matcher(text.strip());
      if (!parts.matches() || (parts.group(1) == null && text.contains("://"))) {
        return null;
      }
      int port = parts.group(5) == null ? 80 : Integer.parseInt(parts.group(5));
      return port > 65535
          ? null
          : new Route(
              parts.group(4),
              port,
              parts.group(2) == null ? null : UriText.decode(parts.group(2)),
              parts.group(3) == null ? "" : UriText.decode(parts.group(3)));
    }

    @Override
    public String toString() {
      return "http://" + host + ":" + port;
    }
  }

  /** Reads the setting {@code proxy}. */
  public static Proxies of(Settings settings) {
    String text = settings.text("proxy");
    if (text == null) {
      return new Proxies(null, false, System.getenv());
    }
    boolean off = text.strip().equalsIgnoreCase("none");
    Route given = off ? null : Route.parse(text);
    if (given == null && !off) {
      throw settings.invalid("proxy", EXPECTED);
    }
    return new Proxies(given, off, System.getenv());
  }

  /**
   * Returns the proxy for an {@code http:} or {@code https:} server, or null to connect directly.
   */
  public @Nullable Route routeTo(String scheme, String host, int port) {
    if (off || given != null) {
      return given;
    }
    Route ofJvm = ofJvm(scheme, host);
    if (ofJvm != null
        || System.getProperty(scheme + ".proxyHost") != null
        || excludes(host, port)) {
      return ofJvm;
    }
    // HTTP_PROXY is not read: a CGI program gets it from a request's Proxy header.
    for (String name :
        scheme.equals("https")
            ? List.of("https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY")
            : List.of("http_proxy", "all_proxy", "ALL_PROXY")) {
      String value = environment.getOrDefault(name, "");
      if (!value.isBlank()) {
        // One that names a SOCKS proxy, say, is meant for other programs.
        return Route.parse(value);
      }
    }
    return null;
  }

  private static @Nullable Route ofJvm(String scheme, String host) {
    ProxySelector selector = ProxySelector.getDefault();
    // A selector needs a URI with a host, which one with an underscore is not.
    URI server = URI.create(scheme + "://" + host.replace('_', '-'));
    for (Proxy proxy :
        selector == null || server.getHost() == null ? List.<Proxy>of() : selector.select(server)) {
      if (proxy.type() == Proxy.Type.HTTP && proxy.address() instanceof InetSocketAddress address) {
        return new Route(
            address.getHostString(),
            address.getPort(),
            System.getProperty(scheme + ".proxyUser"),
            System.getProperty(scheme + ".proxyPassword", ""));
      }
    }
    return null;
  }

  /**
   * Returns whether {@code no_proxy} names a host, a domain above it, or a range of IPv4 addresses
   * that holds it.
   */
  public boolean excludes(String host, int port) {
    String name = bare(host);
    String list = environment.getOrDefault("no_proxy", environment.getOrDefault("NO_PROXY", ""));
    return Stream.of(list.split("[,\\s]+"))
        .filter(entry -> !entry.isEmpty())
        .map(
            entry ->
                bare(
                    entry
                        .replaceFirst("^\\*?\\.", "")
                        .replaceFirst("^([^:]*|\\[.*]):" + port + "$", "$1")))
        .anyMatch(
            entry ->
                entry.equals("*")
                    || name.equals(entry)
                    || name.endsWith("." + entry)
                    || isInRange(name, entry));
  }

  private static String bare(String host) {
    return host.replaceAll("[\\[\\]]|\\.$", "").toLowerCase(Locale.ROOT);
  }

  private static boolean isInRange(String host, String range) {
    String address = "\\d{1,3}(\\.\\d{1,3}){3}";
    if (!host.matches(address) || !range.matches(address + "/([12]?\\d|3[0-2])")) {
      return false;
    }
    String[] parts = range.split("/", 2);
    return (numberOf(host) ^ numberOf(parts[0])) >> (32 - Integer.parseInt(parts[1])) == 0;
  }

  private static long numberOf(String address) {
    return Stream.of(address.split("\\."))
        .mapToLong(Long::parseLong)
        .reduce(0, (high, low) -> high << 8 | low);
  }

  /** Leaves out the environment, which holds secrets. */
  @Override
  public String toString() {
    return off ? "none" : String.valueOf(given);
  }
}
