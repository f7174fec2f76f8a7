package dev.spillway.s3.internal;

import dev.spillway.internal.network.ChecksumKind;
import dev.spillway.internal.network.RangeReader;
import dev.spillway.internal.network.bucket.ObjectInfo;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.SdkResponse;

/**
 * Sends the checksums that one server takes, and reads those that it gives. Safe for many threads.
 */
final class S3Checksums {
  static final String TYPE = "x-amz-checksum-type";
  static final String ALGORITHM = "x-amz-checksum-algorithm";
  static final String FULL_OBJECT = "FULL_OBJECT";
  private static final String PREFIX = "x-amz-checksum-";
  private static final List<ChecksumKind> CRC = List.of(ChecksumKind.CRC32);
  private static final List<ChecksumKind> MD5 = List.of(ChecksumKind.MD5);
  private static final List<ChecksumKind> BOTH = List.of(ChecksumKind.CRC32, ChecksumKind.MD5);

  /** What goes with a body. */
  private final Alternatives<List<ChecksumKind>> ofBodies;

  /** The full-object checksum of an upload in parts. */
  final Alternatives<Optional<ChecksumKind>> ofUploads;

  /** Whether a part that is copied on the server gets its upload's checksum. */
  volatile boolean withCopiedParts = true;

  /** Whether a read asks for the checksum. */
  final Alternatives<Boolean> ofReads;

  /** Whether the server has been seen to keep checksums; null until it has been seen either way. */
  private volatile @Nullable Boolean kept;

  /** Whether a range that covers an object comes with its checksum, as on AWS and not on MinIO. */
  private volatile boolean withRanges;

  private volatile boolean lastWasSmall;

  /**
   * Makes the knowledge of a server. Over plain HTTP the signature covers a body. Over HTTPS it
   * does not, so an MD5 goes along until the server shows that it knows the CRC.
   */
  S3Checksums(Vendor vendor, boolean https, boolean directoryBucket, boolean wanted) {
    boolean known = vendor == Vendor.AWS || vendor == Vendor.R2 || directoryBucket;
    boolean on = wanted && vendor != Vendor.GOOGLE;
    List<List<ChecksumKind>> bodies =
        !on && !directoryBucket
            ? (https ? List.of(MD5) : List.of(List.of(), MD5))
            : !https
                ? List.of(CRC, BOTH, MD5, List.of())
                : known ? List.of(CRC, BOTH, MD5) : List.of(BOTH, CRC, MD5);
    this.ofBodies = new Alternatives<>(bodies, S3Checksums::objection);
    this.ofUploads =
        new Alternatives<>(
            on
                ? List.of(
                    Optional.of(ChecksumKind.CRC32),
                    Optional.of(ChecksumKind.CRC64NVME),
                    Optional.empty())
                : List.of(Optional.empty()),
            S3Checksums::objection);
    this.ofReads =
        new Alternatives<>(on ? List.of(true, false) : List.of(false), S3Checksums::objection);
    this.withRanges = vendor == Vendor.AWS;
    if (on && vendor == Vendor.R2) {
      ofUploads.prefer(Optional.of(ChecksumKind.CRC64NVME));
    }
  }

  private static Alternatives.Objection objection(AwsServiceException e) {
    String code = S3Failures.codeOf(e);
    boolean bad = e.statusCode() == 400 && !S3Failures.isPassing(code);
    if (e.statusCode() == 501
        || (bad && String.valueOf(e.getMessage()).matches("(?is).*(checksum|md5|header).*"))) {
      return Alternatives.Objection.YES;
    }
    return bad && (code.equals("InvalidArgument") || code.equals("InvalidRequest"))
        ? Alternatives.Objection.PERHAPS
        : Alternatives.Objection.NO;
  }

  static String headerOf(ChecksumKind kind) {
    return kind == ChecksumKind.MD5 ? "content-md5" : PREFIX + kind.name().toLowerCase(Locale.ROOT);
  }

  /** Returns whether a header is about the checksum of one body. */
  static boolean isChecksum(String name) {
    return name.startsWith(PREFIX)
        || name.equals("content-md5")
        || name.equals("x-amz-sdk-checksum-algorithm");
  }

  static ChecksumKind.@Nullable Expected among(Map<String, String> headers) {
    for (ChecksumKind kind : ChecksumKind.values()) {
      String value = headers.get(headerOf(kind));
      if (value != null && kind.isValue(value)) {
        return new ChecksumKind.Expected(kind, value);
      }
    }
    return null;
  }

  /** Sends a body with its checksums, unless the headers hold the caller's own. */
  <R extends SdkResponse> R send(
      S3Body body,
      Map<String, String> headers,
      Alternatives.Attempt<Map<String, String>, R> attempt)
      throws IOException {
    if (among(headers) != null) {
      return attempt.with(headers);
    }
    return ofBodies.send(
        kinds -> {
          Map<String, String> sent = new TreeMap<>(headers);
          for (ChecksumKind kind : kinds) {
            sent.put(headerOf(kind), body.checksum(kind));
          }
          R reply = attempt.with(sent);
          if (kinds.contains(ChecksumKind.CRC32)) {
            boolean echoed =
                reply
                    .sdkHttpResponse()
                    .firstMatchingHeader(headerOf(ChecksumKind.CRC32))
                    .isPresent();
            kept = echoed || Boolean.TRUE.equals(kept);
            if (echoed) {
              ofBodies.prefer(CRC);
            }
          }
          lastWasSmall = body.size() <= RangeReader.FIRST_RANGE;
          return reply;
        });
  }

  /** Returns whether asking for a whole object may bring a checksum. */
  boolean mayBeGiven() {
    return ofReads.chosen() && !Boolean.FALSE.equals(kept);
  }

  /**
   * Returns whether to open an object without a range: only that brings its checksum here, and it
   * is probably small, as the last was.
   */
  boolean prefersWhole() {
    return mayBeGiven() && Boolean.TRUE.equals(kept) && !withRanges && lastWasSmall;
  }

  /** Returns the checksum of a whole object that a response gives. */
  ChecksumKind.@Nullable Expected given(ObjectInfo object, boolean ranged, boolean whole) {
    lastWasSmall = object.size() <= RangeReader.FIRST_RANGE;
    Map<String, String> headers = new TreeMap<>(object.headers());
    headers.remove("content-md5");
    // With a range, the checksum of the parts' checksums comes without the suffix that tells it.
    boolean full =
        headers
            .getOrDefault(TYPE, object.etag().contains("-") ? "" : FULL_OBJECT)
            .equals(FULL_OBJECT);
    ChecksumKind.Expected checksum = whole && full && ofReads.chosen() ? among(headers) : null;
    if (checksum != null) {
      kept = true;
      withRanges |= ranged;
    }
    return checksum;
  }
}
