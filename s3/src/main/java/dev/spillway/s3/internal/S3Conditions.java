package dev.spillway.s3.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.network.bucket.BucketClient;
import dev.spillway.internal.network.bucket.ObjectInfo;
import dev.spillway.internal.network.bucket.ObjectWrite;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;

/**
 * Sends conditions as one server wants them, and learns which it honours. Safe for many threads.
 */
final class S3Conditions {
  /** The values of {@code If-None-Match} and {@code If-Match}. */
  record Headers(@Nullable String ifNoneMatch, @Nullable String ifMatch) {
    static final Headers NONE = new Headers(null, null);
  }

  final Alternatives<Boolean> onCopies = Alternatives.ifImplemented();
  final Alternatives<Boolean> onPartCopies = Alternatives.ifImplemented();
  final Alternatives<Boolean> onDeletes = Alternatives.ifImplemented();
  private final Set<BucketClient.Step> honoured = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean tried = new AtomicBoolean();

  /** HTTP and R2 want an ETag in quotes, and Ceph 16 without. */
  private volatile boolean quoted = true;

  /**
   * Makes the knowledge of a server.
   *
   * @param setting {@code conditionalWrites}, if it was given
   */
  S3Conditions(Vendor vendor, @Nullable Boolean setting) {
    if (requireNonNullElse(setting, vendor == Vendor.AWS || vendor == Vendor.R2)) {
      honoured.addAll(List.of(BucketClient.Step.CREATE, BucketClient.Step.REPLACE));
      if (vendor == Vendor.AWS) {
        honoured.add(BucketClient.Step.DELETE);
      }
    }
  }

  boolean honours(BucketClient.Step step) {
    return honoured.contains(step);
  }

  /**
   * Returns true once, if it is still open whether the server keeps a key from being taken twice.
   */
  boolean wantsTrial() {
    return !honours(BucketClient.Step.CREATE) && !tried.getAndSet(true);
  }

  /** Notes that the server has refused a single write for its condition. */
  void sawRefusal(ObjectWrite put) {
    honoured.add(put.onlyIfAbsent() ? BucketClient.Step.CREATE : BucketClient.Step.REPLACE);
  }

  static String quote(String etags) {
    return etags.equals("*") ? etags : '"' + etags.replaceAll("\\s*,\\s*", "\", \"") + '"';
  }

  /**
   * Sends a request. If the version is refused although it is there, the ETag's other spelling is
   * tried.
   */
  <R> R send(ObjectWrite put, S3Requests requests, Alternatives.Attempt<Headers, R> attempt)
      throws IOException {
    String absent = put.onlyIfAbsent() ? "*" : null;
    if (put.onlyIfStill() == null) {
      return attempt.with(new Headers(absent, null));
    }
    String etag = put.onlyIfStill().etag();
    AwsServiceException refusal = null;
    for (String spelling : quoted ? List.of(quote(etag), etag) : List.of(etag)) {
      try {
        R result = attempt.with(new Headers(absent, spelling));
        if (refusal != null) {
          quoted = false;
        }
        return result;
      } catch (AwsServiceException e) {
        if (e.statusCode() != 412) {
          throw refusal != null && e.statusCode() == 400 ? refusal : e;
        }
        refusal = e;
      }
      ObjectInfo now = current(requests, put);
      if (now == null || !now.matches(etag)) {
        break;
      }
      // In a bucket with versions, Ceph 16 refuses every If-Match. Having just asked is all there
      // is.
      if (spelling.equals(etag) && now.headers().containsKey("x-rgw-object-type")) {
        return attempt.with(Headers.NONE);
      }
    }
    throw requireNonNull(refusal);
  }

  /**
   * Does the same for a kind of request on which a server may have no conditions. Its object has
   * just been asked for, so such a server can do without.
   */
  <R> R sendIfImplemented(
      Alternatives<Boolean> onKind,
      ObjectWrite put,
      S3Requests requests,
      Alternatives.Attempt<Headers, R> attempt)
      throws IOException {
    return put.isConditional()
        ? onKind.send(sends -> sends ? send(put, requests, attempt) : attempt.with(Headers.NONE))
        : attempt.with(Headers.NONE);
  }

  private static @Nullable ObjectInfo current(S3Requests requests, ObjectWrite put)
      throws IOException {
    try {
      return new S3Reads(requests).head(put.key(), S3Headers.withoutVersion(put.options()));
    } catch (AccessDeniedException e) {
      return requireNonNull(put.onlyIfStill()).withHeader("x-rgw-object-type", null);
    }
  }

  /** Returns a write whose conditions include those of the headers. */
  static ObjectWrite including(Map<String, String> headers, ObjectWrite put, String label)
      throws IOException {
    boolean absent = put.onlyIfAbsent() || "*".equals(headers.get("if-none-match"));
    String etag = headers.get("if-match");
    ObjectInfo still = put.onlyIfStill();
    if (absent && still != null) {
      throw new FileAlreadyExistsException(label);
    }
    if (etag != null && (absent || (still != null && !still.matches(etag)))) {
      throw mismatch(label);
    }
    return put.onCondition(
        absent,
        still != null || etag == null
            ? still
            : new ObjectInfo(put.key(), 0, Instant.EPOCH, ObjectInfo.unquoted(etag), Map.of()));
  }

  /**
   * Checks the conditions whose names start with {@code prefix}, in the order that HTTP gives them.
   */
  static void check(Map<String, String> headers, String prefix, ObjectInfo object, String label)
      throws IOException {
    String match = headers.get(prefix + "match");
    String noneMatch = headers.get(prefix + "none-match");
    if (match != null
        ? !object.matches(match)
        : isModifiedSince(object, headers.get(prefix + "unmodified-since"), false)) {
      throw mismatch(label);
    }
    if (noneMatch != null
        ? object.matches(noneMatch)
        : !isModifiedSince(object, headers.get(prefix + "modified-since"), true)) {
      throw new FileSystemException(
          label, null, "it has not changed, which the options made a condition");
    }
  }

  private static boolean isModifiedSince(
      ObjectInfo object, @Nullable String date, boolean otherwise) {
    try {
      return date == null
          ? otherwise
          : object
              .modified()
              .isAfter(Instant.from(DateTimeFormatter.RFC_1123_DATE_TIME.parse(date)));
    } catch (DateTimeException e) {
      return otherwise;
    }
  }

  private static FileChangedException mismatch(String label) {
    return new FileChangedException(
        label, "it is not the version that the options name; another writer may have changed it");
  }
}
