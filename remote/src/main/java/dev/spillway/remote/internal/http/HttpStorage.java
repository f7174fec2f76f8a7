package dev.spillway.remote.internal.http;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.ContentInputStream;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.channel.ForwardingContent;
import dev.spillway.internal.bytes.channel.StreamContent;
import dev.spillway.internal.network.NetworkPool;
import dev.spillway.internal.network.RangeReader;
import dev.spillway.internal.network.ReadThrough;
import dev.spillway.internal.network.Retry;
import dev.spillway.internal.network.cache.DiskCache;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.AttributeSource;
import dev.spillway.internal.storage.CarriesOptions;
import dev.spillway.internal.storage.LazilySized;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.Storage;
import dev.spillway.internal.storage.Traits;
import dev.spillway.remote.internal.web.Response;
import dev.spillway.settings.Settings;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.FileSystemException;
import java.nio.file.NotDirectoryException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One origin. Every path is a file; nothing can be listed. Safe for many threads. */
final class HttpStorage implements Storage, AttributeSource, CarriesOptions {
  private static final int REMEMBERED = 256;

  private final HttpSettings defaults;
  private final NetworkPool network;
  private final @Nullable DiskCache cache;

  /** The last response to a request that cannot be repeated, for its attributes. */
  private final Map<Path, Response> answers;

  HttpStorage(HttpSettings defaults, NetworkPool network, @Nullable DiskCache cache) {
    this(defaults, network, cache, new ConcurrentHashMap<>());
  }

  private HttpStorage(
      HttpSettings defaults,
      NetworkPool network,
      @Nullable DiskCache cache,
      Map<Path, Response> answers) {
    this.defaults = defaults;
    this.network = network;
    this.cache = cache;
    this.answers = answers;
  }

  /** A filter that decompresses gets the bytes as they were sent, unless {@code decode} is set. */
  @Override
  public Storage with(List<OpenOption> options) {
    boolean asSent =
        defaults.decode() == null
            && options.stream()
                .anyMatch(
                    option ->
                        option instanceof ReadThrough reader && ContentEncoding.isLeftTo(reader));
    return asSent
        ? new HttpStorage(
            defaults.with(Settings.of("", Map.of("decode", false))), network, cache, answers)
        : this;
  }

  private Visit visit(Path path) {
    URI address = ((SlashPath) path).address();
    return new Visit(
        Failures.label(path),
        address == null ? path.normalize().toUri() : Locations.normalize(address),
        network.retry());
  }

  private Exchange start(Path path, OpenMode mode, boolean ranged) throws IOException {
    if (mode.changes()) {
      throw Failures.readOnly(path);
    }
    HttpSettings settings = defaults.with(path, mode);
    answers.remove(path);
    Exchange exchange =
        ranged && settings.method().equals("GET")
            ? visit(path).firstRange(settings, Map.of())
            : visit(path).start(settings);
    if (!settings.isRepeatable()) {
      if (answers.size() >= REMEMBERED) {
        answers.keySet().stream().findAny().ifPresent(answers::remove);
      }
      answers.put(
          path,
          new Response(
              exchange.response.status(),
              exchange.response.headers(),
              List.of(),
              InputStream.nullInputStream()));
    }
    return exchange;
  }

  @Override
  public InputStream read(Path path, OpenMode mode) throws IOException {
    CachedReads cached = cached(path, mode);
    return cached == null
        ? start(path, mode, false).checked().content()
        : cached.open(true, ContentInputStream::new, Exchange::content);
  }

  @Override
  public Content open(Path path, OpenMode mode) throws IOException {
    CachedReads cached = cached(path, mode);
    return cached == null
        ? contentOf(start(path, mode, true).checked())
        : cached.open(false, content -> content, this::contentOf);
  }

  /** Returns the way through the cache, or null if there is none or the request is no plain GET. */
  private @Nullable CachedReads cached(Path path, OpenMode mode) {
    if (cache == null || mode.changes()) {
      return null;
    }
    HttpSettings settings = defaults.with(path, mode);
    if (!settings.method().equals("GET")
        || settings.content().length() > 0
        || settings.headers().keySet().stream().anyMatch(name -> name.startsWith("if-"))
        || DiskCache.namesCustomerKey(settings.headers())) {
      return null;
    }
    answers.remove(path);
    return new CachedReads(cache, network, visit(path), settings);
  }

  private Content contentOf(Exchange exchange) throws IOException {
    String label = exchange.visit.label;
    long length = exchange.size();
    return exchange.isSeekable()
        ? new RangeReader(label, length, exchange, exchange.response.body(), network, false)
        : sized(StreamContent.keeping(label, exchange.content()), length);
  }

  /** Returns a content that need not be read to its end to tell a length that is known. */
  static Content sized(Content content, long length) {
    return new ForwardingContent(content) {
      @Override
      public long size() throws IOException {
        return length > 0 ? length : inner.size();
      }
    };
  }

  /**
   * Believes a HEAD only if it finds a file with something in it. Many servers leave HEAD to other
   * code than GET, and a signed URL may be valid for GET alone.
   */
  private Exchange ask(Path path, HttpSettings settings) throws IOException {
    Visit visit = visit(path);
    try {
      Exchange head = visit.head(settings);
      Response answer = head.response;
      if (answer.isSuccess() && answer.status() != 204 && answer.length() != 0) {
        return head;
      } else if (answer.isPassing() && answer.retryAfter() != null && !settings.ignoreErrors()) {
        visit.retry.pauseOrGiveUp((Retry.Passing) answer.failure(visit.label), 1);
      }
    } catch (FileSystemException e) {
      // It may hang up on a HEAD, or send it round in circles. If not, the GET fails alike.
    }
    Exchange get = visit.start(settings.asking("GET"));
    get.response.close();
    return get;
  }

  @Override
  public BasicFileAttributes stat(Path path, boolean follow) throws IOException {
    Exchange exchange = ask(path, defaults);
    Response response = exchange.response;
    if (!response.isSuccess()) {
      throw Failures.renamed(response.failure(Failures.label(path)), Failures.label(path));
    }
    FileTime time = FileTime.from(response.date("last-modified"));
    Stat stat =
        new Stat(
            Stat.Kind.FILE,
            exchange.size(),
            time,
            time,
            time,
            exchange.visit.typed,
            response.headers().getOrDefault("etag", ""));
    return exchange.size() >= 0 ? stat : new LazilySized(stat, () -> measure(path));
  }

  private long measure(Path path) throws IOException {
    Exchange get = visit(path).start(defaults.asking("GET")).checked();
    try (InputStream in = get.content()) {
      return get.size() >= 0 ? get.size() : Contents.copy(in, OutputStream.nullOutputStream());
    }
  }

  @Override
  public boolean isKnownDirectory(Path path) {
    return false;
  }

  @Override
  public Listing list(Path directory) throws IOException {
    throw new NotDirectoryException(Failures.label(directory));
  }

  @Override
  public Traits traits(Path path) {
    return Traits.readOnly(Set.of("http"));
  }

  @Override
  public Map<String, @Nullable Object> attributes(
      Path path, String view, Predicate<String> wanted, boolean follow) throws IOException {
    Response response = answers.get(path);
    if (response == null) {
      response = ask(path, defaults.with(Settings.of("", Map.of("ignoreErrors", true)))).response;
    }
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    headers.putAll(response.headers());
    return Map.of("status", response.status(), "headers", Collections.unmodifiableMap(headers));
  }

  @Override
  public void close() {
    network.close();
    if (cache != null) {
      cache.close();
    }
  }
}
