package dev.spillway.remote.internal.http;

import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.StreamContent;
import dev.spillway.internal.network.NetworkPool;
import dev.spillway.internal.network.RangeReader;
import dev.spillway.internal.network.cache.CacheEntry;
import dev.spillway.internal.network.cache.CachedFile;
import dev.spillway.internal.network.cache.DiskCache;
import dev.spillway.remote.internal.web.Response;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.FileSystemException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Opens one URL through the disk cache. */
record CachedReads(DiskCache cache, NetworkPool network, Visit visit, HttpSettings settings) {
  private static final String TAG = "etag";
  private static final String DATE = "last-modified";

  /**
   * The parameters by which S3, Google, CloudFront, Azure, Swift and others sign an address anew
   * each time.
   */
  private static final Pattern SIGNING =
      Pattern.compile(
          "(?i)(x-amz-[\\w-]+|x-goog-[\\w-]+|temp_url_\\w+|sig(nature)?|expires|policy|key-pair-id|awsaccesskeyid|token|jwt|s[et]|sk[et])=");

  /** Reads a response that is not kept. */
  interface Uncached<T> {
    T of(Exchange answer) throws IOException;
  }

  /**
   * What tells the bytes of one response from those of another to the same request.
   *
   * @param header the name of the validator
   * @param target the address at the end of any redirects, without a signature
   * @param caller stands for the credentials, where the validator may be the same for other bytes
   * @param ranges whether the server sends parts
   */
  private record Version(
      String header, String value, String encoding, String target, String caller, boolean ranges) {
    static @Nullable Version parse(@Nullable String text) {
      String[] lines = String.valueOf(text).split("\n", -1);
      return lines.length == 6
          ? new Version(
              lines[0], lines[1], lines[2], lines[3], lines[4], Boolean.parseBoolean(lines[5]))
          : null;
    }

    String text() {
      return String.join("\n", header, value, encoding, target, caller, String.valueOf(ranges));
    }
  }

  /** Returns the file, or what {@code uncached} makes of a response that is not to be kept. */
  <T> T open(boolean stream, Function<Content, T> cached, Uncached<T> uncached) throws IOException {
    try (CacheEntry entry =
        cache.open(visit.label, visit.typed.toString(), headers(false) + settings.decode())) {
      Version kept = Version.parse(entry.version());
      if (kept != null && (!isForCaller(kept) || !(kept.ranges() || entry.isComplete()))) {
        kept = null;
      }
      if (kept != null && headShows(kept, entry.size())) {
        return cached.apply(resume(entry, kept, stream));
      }
      Exchange answer = askByGet(kept);
      if (kept != null && answer.response.status() == 304) {
        answer.response.close();
        return cached.apply(resume(entry, kept, stream));
      }
      Content content = start(entry, answer.checked(), stream);
      return content == null ? uncached.of(answer) : cached.apply(content);
    }
  }

  private Content resume(CacheEntry entry, Version kept, boolean stream) throws IOException {
    Response like = responseOf(kept, entry.size());
    CachedFile file = entry.resume(new Exchange(visit, visit.typed, visit.typed, settings, like));
    return new RangeReader(visit.label, entry.size(), file, file.first(), network, stream);
  }

  /**
   * Returns whether a HEAD shows the version that is kept. Unlike a condition, that works on any
   * server and for a date that has gone back; but an address with a query may be signed for GET
   * alone.
   */
  private boolean headShows(Version kept, long size) throws IOException {
    if (kept.header().equals(TAG) && visit.typed.getRawQuery() != null) {
      return false;
    }
    try {
      Exchange head = visit.head(settings);
      Response answer = head.response;
      return answer.status() == 200
          && kept.value().equals(answer.header(kept.header()))
          && kept.target().equals(targetOf(head))
          && (answer.length() == size || (answer.length() < 0 && kept.header().equals(TAG)));
    } catch (FileSystemException e) {
      return false;
    }
  }

  /** Returns the start of the file, or a 304 that stands for the version that is kept. */
  private Exchange askByGet(@Nullable Version kept) throws IOException {
    if (kept != null && kept.header().equals(TAG)) {
      Exchange answer = visit.firstRange(settings, Map.of("if-none-match", kept.value()));
      if (answer.response.status() != 304
          || (kept.target().equals(targetOf(answer))
              && kept.value().equals(answer.response.headers().getOrDefault(TAG, kept.value())))) {
        return answer;
      }
      answer.response.close();
    }
    return visit.firstRange(settings, Map.of());
  }

  private @Nullable Content start(CacheEntry entry, Exchange answer, boolean stream)
      throws IOException {
    Version version = versionOf(answer);
    long size = answer.size();
    CachedFile file = version == null ? null : entry.start(version.text(), size, answer);
    if (version == null || file == null) {
      entry.forget();
      return null;
    } else if (version.ranges()) {
      InputStream first = file.keeping(answer.response.body(), RangeReader.FIRST_RANGE);
      return new RangeReader(visit.label, size, file, first, network, stream);
    }
    InputStream all = file.keeping(answer.content(), size);
    return HttpStorage.sized(
        stream
            ? new StreamContent(visit.label, all, () -> answer.open(0, -1), () -> {})
            : StreamContent.keeping(visit.label, all),
        size);
  }

  /** Returns null for a response that is not to be kept. */
  private @Nullable Version versionOf(Exchange answer) {
    Response response = answer.response;
    Map<String, String> headers = response.headers();
    String validator = answer.validator();
    boolean ranges = answer.isSeekable();
    if (validator == null
        || !(ranges || response.status() == 200)
        || answer.size() < 0
        || headers.getOrDefault("cache-control", "").matches("(?i).*no-store.*")
        || headers.getOrDefault("vary", "").contains("*")
        || DiskCache.namesCustomerKey(headers)) {
      return null;
    }
    boolean tagged = validator.equals(response.header(TAG));
    boolean personal = headers.getOrDefault("vary", "").matches("(?i).*(authorization|cookie).*");
    return new Version(
        tagged ? TAG : DATE,
        validator,
        headers.getOrDefault("content-encoding", ""),
        targetOf(answer),
        tagged && !personal ? "" : caller(),
        ranges);
  }

  /** Returns a response like the one that gave the version, for further ranges to be held to. */
  private static Response responseOf(Version kept, long size) {
    Map<String, String> headers = new HashMap<>();
    headers.put(kept.header(), kept.value());
    headers.put("content-length", Long.toString(size));
    headers.put("date", "Fri, 31 Dec 9999 23:59:59 GMT");
    if (!kept.encoding().isEmpty()) {
      headers.put("content-encoding", kept.encoding());
    }
    return new Response(200, headers, List.of(), InputStream.nullInputStream());
  }

  private static String targetOf(Exchange exchange) {
    URI target = exchange.target();
    String query =
        Stream.of(String.valueOf(target.getRawQuery()).split("&"))
            .filter(parameter -> !SIGNING.matcher(parameter).lookingAt())
            .collect(Collectors.joining("&"));
    return DiskCache.digest(
        String.valueOf(target.getRawAuthority()), String.valueOf(target.getRawPath()), query);
  }

  private boolean isForCaller(Version kept) {
    return kept.caller().isEmpty() || kept.caller().equals(caller());
  }

  private String caller() {
    return DiskCache.digest(visit.typed.toString(), String.valueOf(settings.user()), headers(true));
  }

  /** Any other header may choose the bytes, while a token is renewed every hour. */
  private String headers(boolean credentials) {
    Map<String, String> some = new TreeMap<>(settings.headers());
    some.keySet().removeIf(name -> name.matches(".*authorization|cookie") != credentials);
    return some.toString();
  }
}
