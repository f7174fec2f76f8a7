package dev.spillway.s3.internal;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.network.Retry;
import dev.spillway.internal.network.bucket.BucketClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * Sends a bucket's requests with retries, and turns the SDK's failures into NIO's.
 *
 * @param name the URI's authority
 */
record S3Requests(
    S3Client client, String name, Retry retry, S3Headers headers, KnownServer server) {
  /** A body that a server may refuse before it has all arrived. */
  private static final int LARGE_BODY = 64 << 10;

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

  /** One attempt. */
  interface Request<T> {
    T send() throws IOException;
  }

  String bucket() {
    return name.substring(name.indexOf('@') + 1);
  }

  boolean isDirectoryBucket() {
    return isDirectoryBucket(bucket());
  }

  static boolean isDirectoryBucket(String name) {
    return name.endsWith("--x-s3") || name.endsWith("--xa-s3");
  }

  S3Requests with(List<OpenOption> options) {
    return new S3Requests(client, name, retry, headers.with(options), server);
  }

  String label(String key) {
    return "s3://" + name + "/" + key;
  }

  static AwsRequestOverrideConfiguration with(Map<String, String> headers) {
    AwsRequestOverrideConfiguration.Builder builder = AwsRequestOverrideConfiguration.builder();
    headers.forEach(builder::putHeader);
    return builder.build();
  }

  AwsRequestOverrideConfiguration plain() {
    return with(headers.plain(List.of()));
  }

  static String codeOf(AwsServiceException e) {
    return e.awsErrorDetails() == null
        ? ""
        : requireNonNullElse(e.awsErrorDetails().errorCode(), "");
  }

  static boolean isPassing(String code) {
    return PASSING.contains(code);
  }

  /**
   * A slow request can answer 200 and then break off, so a reply counts only if it holds its
   * result.
   */
  void requireResult(String key, @Nullable Object... anyOf) throws Retry.Passing {
    if (Stream.of(anyOf).allMatch(part -> part == null || part.equals("") || part.equals(false))) {
      throw new Retry.Passing(label(key), "the server answered 200 without a result");
    }
  }

  /**
   * Sends a request with a body. A server that refuses or redirects one may hang up while it is
   * being sent, and its answer is lost. So after that, a request without a body finds the bucket's
   * region, and the next attempt waits for the go-ahead.
   */
  <T> T sendBody(
      String key,
      S3Body body,
      Map<String, String> headers,
      Alternatives.Attempt<Map<String, String>, T> request)
      throws IOException {
    Map<String, String> sent = new TreeMap<>(headers);
    return send(
        key,
        () -> {
          try {
            return request.with(sent);
          } catch (SdkClientException | UncheckedIOException e) {
            if (body.size() > LARGE_BODY
                && sent.put("expect", "100-continue") == null
                && !server.heard().get()) {
              findRegion(key);
            }
            throw e;
          }
        });
  }

  private void findRegion(String key) {
    try {
      client.headObject(
          request -> request.bucket(bucket()).key(key).overrideConfiguration(plain()));
    } catch (SdkException | UncheckedIOException ignored) {
      // Whatever the answer, the client has followed a redirect.
    }
  }

  <T> T send(String key, Request<T> request) throws IOException {
    AtomicInteger attempts = new AtomicInteger();
    return retry.call(
        () -> {
          int attempt = attempts.incrementAndGet();
          try {
            T result = request.send();
            server.heard().set(true);
            return result;
          } catch (AwsServiceException e) {
            // The client has set its clock by this reply.
            if (attempt <= 2 && e.isClockSkewException()) {
              throw new Retry.Passing(label(key), "this machine's clock is off");
            }
            AwsErrorDetails details =
                requireNonNullElse(e.awsErrorDetails(), AwsErrorDetails.builder().build());
            String retryAfter =
                details.sdkHttpResponse() == null
                    ? null
                    : details.sdkHttpResponse().firstMatchingHeader("retry-after").orElse(null);
            throw failure(
                key, e.statusCode(), codeOf(e), details.errorMessage(), retryAfter, attempt == 1);
          } catch (SdkException | UncheckedIOException e) {
            throw clientFailure(key, e);
          } catch (IllegalStateException e) {
            throw new FileSystemException(label(key), null, scrubbed(Failures.describe(e)));
          }
        });
  }

  /** Returns the failure for a server's answer. Copies and completions can fail inside a 200. */
  IOException failure(String key, int status, String code, @Nullable String message) {
    return failure(key, status, code, message, null, false);
  }

  private IOException failure(
      String key,
      int status,
      String code,
      @Nullable String message,
      @Nullable String retryAfter,
      boolean first) {
    String label = label(key);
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
      return new NoSuchFileException(label, null, "the bucket " + bucket() + " does not exist");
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

  private IOException clientFailure(String key, RuntimeException failure) {
    String message = scrubbed(Failures.describe(failure));
    if (message.contains("credentials") && !Thread.currentThread().isInterrupted()) {
      return new AccessDeniedException(
          label(key),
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
        ? Retry.connectionFailure(label(key), failure)
        : new FileSystemException(label(key), null, message);
  }

  private String scrubbed(String text) {
    return server.secrets().stream()
        .filter(secret -> !secret.isBlank())
        .reduce(text, (clean, secret) -> clean.replace(secret, "***"));
  }

  @Override
  public String toString() {
    return label("");
  }
}
