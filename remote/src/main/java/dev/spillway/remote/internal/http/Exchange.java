package dev.spillway.remote.internal.http;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.SkippingStream;
import dev.spillway.internal.network.ContentRange;
import dev.spillway.internal.network.RangeSource;
import dev.spillway.remote.internal.web.Response;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.FileSystemException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A response at the end of any redirects, and more of the same bytes. Safe for many threads. */
final class Exchange implements RangeSource {
  final Visit visit;
  final HttpSettings settings;
  final Response response;

  /** Where the redirects began that may be followed again. */
  private final URI first;

  /** Where they ended the last time. */
  private volatile URI target;

  /** Whether the server has sent the whole of an unchanged file in spite of {@code If-Range}. */
  private volatile boolean misreadsCondition;

  Exchange(Visit visit, URI first, URI target, HttpSettings settings, Response response) {
    this.visit = visit;
    this.first = first;
    this.target = target;
    this.settings = settings;
    this.response = response;
  }

  URI target() {
    return target;
  }

  Exchange checked() throws IOException {
    if (!response.isSuccess() && !settings.ignoreErrors()) {
      throw Failures.renamed(response.failure(visit.label), visit.label);
    }
    return this;
  }

  /** Returns the encodings to take off the body, outermost first. */
  List<String> encodings() {
    if (!settings.decodes()) {
      return List.of();
    }
    return settings.decode() == null
        ? ContentEncoding.ofText(response, List.of(first, target))
        : ContentEncoding.all(response);
  }

  /** Returns the file's bytes. */
  InputStream content() throws IOException {
    return ContentEncoding.decoding(visit.label, new ResumingStream(this), encodings());
  }

  /** Returns the number of bytes in {@link #content}, or -1 if only reading them can tell. */
  long size() {
    return encodings().isEmpty() ? sentLength(response) : -1;
  }

  /** Some servers answer a plain GET with the first part of the file. */
  static long sentLength(Response response) {
    ContentRange range = response.rangeIfAny();
    return range != null ? range.total() : response.length();
  }

  /**
   * Returns what identifies exactly these bytes: a strong tag, or a date so old that no later
   * change can share it.
   */
  @Nullable String validator() {
    String etag = response.header("etag");
    if (etag != null && !etag.isEmpty() && !etag.startsWith("W/")) {
      return etag;
    }
    return response.date("last-modified").isBefore(response.date("date"))
        ? response.header("last-modified")
        : null;
  }

  /** Returns whether more of the same bytes can be asked for. */
  boolean isResumable() {
    return settings.method().equals("GET") && response.isSuccess() && validator() != null;
  }

  /** Returns whether this is the first range of a file whose others can be asked for. */
  boolean isSeekable() {
    ContentRange range = response.rangeIfAny();
    return response.status() == 206
        && range != null
        && range.start() == 0
        && isResumable()
        && encodings().isEmpty();
  }

  /** Download servers often allow each client only one or two. */
  @Override
  public boolean mayLimitConnections() {
    return true;
  }

  /** Opens a range of the same bytes; an {@code end} of -1 is the end of the file. */
  @Override
  public InputStream open(long start, long end) throws IOException {
    Exchange more = atTarget(start, end);
    more = more == null ? request(first, start, end) : more;
    if (isSame(more.response) && startOf(more.response) < start && !misreadsCondition) {
      // The reply's own validator is checked, so the condition only ever saved a download.
      more.response.close();
      misreadsCondition = true;
      more = request(more.target, start, end);
    }
    Response reply = more.response;
    if (!reply.isSuccess() && reply.status() != 416) {
      throw Failures.renamed(reply.failure(visit.label), visit.label);
    }
    if (!isSame(reply) || startOf(reply) > start) {
      reply.close();
      throw new FileSystemException(
          visit.label,
          null,
          isSame(reply)
              ? "the server sent another part than was asked for"
              : "it changed while it was being read");
    }
    target = more.target;
    return new SkippingStream(reply.body(), start - startOf(reply));
  }

  /**
   * Asks where the redirects led, or returns null if the first address is to be asked. A signed
   * target expires and a mirror goes away, and the first address hands out another.
   */
  private @Nullable Exchange atTarget(long start, long end) throws IOException {
    URI known = target;
    try {
      Exchange more = known.equals(first) ? null : request(known, start, end);
      if (more == null || isSame(more.response)) {
        return more;
      }
      more.response.close();
      return null;
    } catch (FileSystemException e) {
      return null;
    }
  }

  private Exchange request(URI uri, long start, long end) throws IOException {
    String range = "bytes=" + start + "-" + (end < 0 ? "" : end - 1);
    return visit.follow(
        uri,
        settings,
        misreadsCondition
            ? Map.of("range", range)
            : Map.of("range", range, "if-range", requireNonNull(validator())),
        reply -> false);
  }

  /** Returns where in the file a body starts, or more than any offset if it does not say. */
  private static long startOf(Response reply) {
    ContentRange range = reply.rangeIfAny();
    return range != null ? range.start() : reply.status() == 206 ? Long.MAX_VALUE : 0;
  }

  private boolean isSame(Response reply) {
    String validator = requireNonNull(validator());
    String stated =
        reply.header(validator.equals(response.header("etag")) ? "etag" : "last-modified");
    long length = sentLength(response);
    return reply.isSuccess()
        && (stated == null ? reply.status() == 206 && !misreadsCondition : stated.equals(validator))
        && (length < 0 || sentLength(reply) < 0 || sentLength(reply) == length)
        && Objects.equals(reply.header("content-encoding"), response.header("content-encoding"));
  }
}
