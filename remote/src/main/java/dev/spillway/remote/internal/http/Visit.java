package dev.spillway.remote.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.network.ContentRange;
import dev.spillway.internal.network.RangeReader;
import dev.spillway.internal.network.Retry;
import dev.spillway.remote.internal.web.Response;
import dev.spillway.remote.internal.web.WebClient;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystemException;
import java.util.Base64;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * All the requests of one open or one question: it follows their redirects, and decides which
 * credentials and cookies each server gets. Safe for many threads.
 */
final class Visit {
  private static final Set<Integer> REDIRECTS = Set.of(300, 301, 302, 303, 307, 308);

  /** Asking again without a range would change nothing, and a second 401 may lock an account. */
  private static final Set<Integer> REGARDLESS_OF_RANGE = Set.of(304, 401, 404, 410);

  final String label;
  final Retry retry;
  final URI typed;
  private final Cookies cookies = new Cookies();

  Visit(String label, URI typed, Retry retry) {
    this.label = label;
    this.typed = typed;
    this.retry = retry;
  }

  /**
   * Requests the address that the caller gave.
   *
   * @param isFinal which failures are not retried, though they may be passing
   */
  private Exchange start(
      HttpSettings settings, Map<String, String> extra, Predicate<Response> isFinal)
      throws IOException {
    return follow(typed, settings, extra, isFinal);
  }

  Exchange start(HttpSettings settings) throws IOException {
    return start(settings, Map.of(), response -> false);
  }

  /** Sends a HEAD, once, and closes its response. */
  Exchange head(HttpSettings settings) throws IOException {
    Exchange head =
        new Visit(label, typed, new Retry(1))
            .start(settings.asking("HEAD"), Map.of(), response -> true);
    head.response.close();
    return head;
  }

  /** Asks for the start of a file, and for all of it if the server stumbles over the range. */
  Exchange firstRange(HttpSettings settings, Map<String, String> conditions) throws IOException {
    Map<String, String> extra = new TreeMap<>(conditions);
    extra.put("range", "bytes=0-" + (RangeReader.FIRST_RANGE - 1));
    Exchange exchange = start(settings, extra, Visit::mayBeTheRequestsFault);
    Response first = exchange.response;
    ContentRange range = first.rangeIfAny();
    boolean whole =
        range != null
            ? range.start() == 0 && range.end() == range.total()
            : first.status() != 206
                && first.header("content-range") == null
                // A careless script sends just the range, and calls it the file.
                && first.length() != RangeReader.FIRST_RANGE;
    if (exchange.isSeekable()
        || REGARDLESS_OF_RANGE.contains(first.status())
        || (first.isSuccess() && whole)) {
      return exchange;
    }
    // Ranges that nothing pins to one version could mix two, so then too the file is fetched whole.
    first.close();
    return start(settings);
  }

  /** Returns whether another kind of request may fare better at once. */
  private static boolean mayBeTheRequestsFault(Response failure) {
    return failure.status() != 429 && failure.retryAfter() == null && failure.status() != 503;
  }

  /** Sends a request and follows its redirects. Only what changes nothing is ever repeated. */
  Exchange follow(
      URI start, HttpSettings first, Map<String, String> extra, Predicate<Response> isFinal)
      throws IOException {
    URI uri = start;
    URI again = start;
    HttpSettings settings = first;
    for (int redirects = 0; ; redirects++) {
      Response response = send(uri, settings, extra, isFinal);
      String location = response.header("location");
      if (!REDIRECTS.contains(response.status())
          || location == null
          || (redirects == settings.maxRedirects() && settings.ignoreErrors())) {
        return new Exchange(this, again, uri, settings, response);
      }
      response.close();
      if (redirects == settings.maxRedirects()) {
        throw new FileSystemException(
            label, null, "more than " + redirects + " redirects; see maxRedirects");
      }
      if (!settings.isRepeatable() && response.status() >= 307) {
        throw new FileSystemException(
            label,
            null,
            "HTTP "
                + response.status()
                + " asks for the "
                + settings.method()
                + " to be sent again elsewhere, which is never done silently");
      }
      uri = Locations.target(label, uri, location);
      if (!settings.isRepeatable()) {
        settings = settings.asking("GET");
        again = uri;
      }
    }
  }

  private Response send(
      URI uri, HttpSettings settings, Map<String, String> extra, Predicate<Response> isFinal)
      throws IOException {
    return (settings.isRepeatable() ? retry : new Retry(1))
        .call(
            () -> {
              Map<String, String> headers = headersFor(uri, settings);
              headers.putAll(extra);
              Response response =
                  settings
                      .client()
                      .send(label, settings.method(), uri, headers, settings.content());
              cookies.remember(uri, response.cookies());
              if (response.isPassing() && !settings.ignoreErrors() && !isFinal.test(response)) {
                throw response.failure(label);
              }
              return response;
            });
  }

  private Map<String, String> headersFor(URI uri, HttpSettings settings) {
    Map<String, String> headers = new TreeMap<>(settings.headers());
    if (!WebClient.originOf(uri).equals(WebClient.originOf(typed))) {
      // Any header may be a credential, so only those known not to be go to another origin.
      headers.keySet().removeIf(name -> !name.startsWith("accept") && !name.equals("user-agent"));
    } else if (settings.user() != null) {
      headers.putIfAbsent(
          "authorization", basic((settings.user() + ":" + settings.password()).getBytes(UTF_8)));
    }
    int at = uri.getRawAuthority().lastIndexOf('@');
    if (at >= 0) {
      // Only a redirect can have put a login there, for the server that it names.
      String login = uri.getRawAuthority().substring(0, at);
      headers.put(
          "authorization", basic(UriText.decodeBytes(login.contains(":") ? login : login + ":")));
    }
    headers.putIfAbsent("user-agent", settings.userAgent());
    headers.putIfAbsent("accept", "*/*");
    headers.compute("cookie", (name, given) -> cookies.headerFor(uri, given));
    return headers;
  }

  private static String basic(byte[] login) {
    return "Basic " + Base64.getEncoder().encodeToString(login);
  }
}
