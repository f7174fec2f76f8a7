package dev.spillway.s3.internal;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.network.Retry;
import dev.spillway.internal.network.bucket.BucketClient;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.awscore.exception.AwsServiceException;

/**
 * Turns the SDK's failures on one key into NIO's.
 *
 * @param secrets what no message may hold
 */
record S3Failures(String label, String bucket, List<String> secrets) {
  private static final Set<String> PASSING =
      Set.of(
          "SlowDown",
          "InternalError",
          "ServiceUnavailable",
          "RequestTimeout",
          "ConditionalRequestConflict",
          "OperationAborted",
          "BadDigest",
          "XAmzContentChecksumMismatch",
          "XAmzContentSHA256Mismatch",
          "IncompleteBody",
          "Throttling",
          "ThrottlingException",
          "RequestLimitExceeded");
  private static final Set<String> DENIED =
      Set.of(
          "AccessDenied",
          "ExpiredToken",
          "InvalidToken",
          "InvalidAccessKeyId",
          "SignatureDoesNotMatch",
          "AuthorizationHeaderMalformed");

  /** The object's bytes are in an archive. */
  static final class Archived extends FileSystemException {
    Archived(String label) {
      super(
          label,
          null,
          "the object is archived (InvalidObjectState): restore it, and wait until that has ended,"
              + " before it is read or copied");
    }
  }

  static String codeOf(AwsServiceException e) {
    return e.awsErrorDetails() == null
        ? ""
        : requireNonNullElse(e.awsErrorDetails().errorCode(), "");
  }

  static boolean isPassing(String code) {
    return PASSING.contains(code);
  }

  /** Returns the failure for a server's answer. Copies and completions can fail inside a 200. */
  IOException ofAnswer(int status, String code, @Nullable String message) {
    return ofAnswer(status, code, message, null, false);
  }

  /**
   * Returns the failure for an error that the SDK has read, in an attempt that may be the first.
   */
  IOException ofAnswer(AwsServiceException e, boolean first) {
    AwsErrorDetails details =
        requireNonNullElse(e.awsErrorDetails(), AwsErrorDetails.builder().build());
    String retryAfter =
        details.sdkHttpResponse() == null
            ? null
            : details.sdkHttpResponse().firstMatchingHeader("retry-after").orElse(null);
    return ofAnswer(e.statusCode(), codeOf(e), details.errorMessage(), retryAfter, first);
  }

  private IOException ofAnswer(
      int status,
      String code,
      @Nullable String message,
      @Nullable String retryAfter,
      boolean first) {

    String reason =
        scrubbed(
                Stream.of(code, message)
                    .filter(text -> text != null && !text.isEmpty())
                    .collect(Collectors.joining(": ")))
            + " (HTTP "
            + status
            + ")";
    if (code.equals("InvalidObjectState") || code.equals("ObjectNotInActiveTierError")) {
      return new Archived(label);
    } else if (status == 401 || status == 403 || DENIED.contains(code)) {
      return new AccessDeniedException(
          label,
          null,
          code.isEmpty()
              ? "access denied (HTTP " + status + "); check the credentials and their permissions"
              : reason);
    } else if (code.equals("NoSuchBucket")) {
      return new NoSuchFileException(label, null, "the bucket " + bucket + " does not exist");
    } else if (status == 412
        || status == 416
        || code.equals("PreconditionFailed")
        || code.equals("NoSuchUpload")) {
      return new BucketClient.Refused(label, reason, first);
    } else if (status == 404 || code.equals("NoSuchKey")) {
      return new NoSuchFileException(label);
    } else if (code.startsWith("BucketAlready")) {
      return new FileAlreadyExistsException(label, null, reason);
    } else if (code.equals("BucketNotEmpty")) {
      return new DirectoryNotEmptyException(label);
    } else if (PASSING.contains(code)
        || status == 408
        || status == 429
        || (status == 409 && code.isEmpty())
        || (status >= 500 && status != 501)) {
      return new Retry.Passing(label, reason, retryAfter);
    } else if (status == 501
        && reason.matches("(?is).*(condition|header).*")
        && !reason.contains("x-amz-")) {
      return new FileSystemException(
          label, null, reason + "; a server without conditions needs conditionalWrites=false");
    }
    return new FileSystemException(label, null, reason.strip());
  }

  IOException ofClient(RuntimeException failure) {
    String message = scrubbed(Failures.describe(failure));
    if (message.contains("credentials") && !Thread.currentThread().isInterrupted()) {
      return new AccessDeniedException(
          label,
          null,
          "no usable credentials; set accessKeyId and secretAccessKey, profile, or anonymous=true. "
              + message);
    }
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof ClosedChannelException abandoned) {
        return abandoned;
      }
    }
    // A response that breaks off shows as a failure to parse it.
    return failure.getCause() != null || Thread.currentThread().isInterrupted()
        ? Retry.connectionFailure(label, failure)
        : new FileSystemException(label, null, message);
  }

  String scrubbed(String text) {
    return secrets.stream()
        .filter(secret -> !secret.isBlank())
        .reduce(text, (clean, secret) -> clean.replace(secret, "***"));
  }

  @Override
  public String toString() {
    return label;
  }
}
