package dev.spillway.s3.internal;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.IoSupplier;
import dev.spillway.internal.network.Retry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.OpenOption;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * Sends a bucket's requests with retries.
 *
 * @param name the URI's authority
 */
record S3Requests(
    S3Client client, String name, Retry retry, S3Headers headers, KnownServer server) {
  /** A body that a server may refuse before it has all arrived. */
  private static final int LARGE_BODY = 64 << 10;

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

  S3Failures failures(String key) {
    return new S3Failures(label(key), bucket(), server.secrets());
  }

  static AwsRequestOverrideConfiguration carrying(Map<String, String> headers) {
    AwsRequestOverrideConfiguration.Builder builder = AwsRequestOverrideConfiguration.builder();
    headers.forEach(builder::putHeader);
    return builder.build();
  }

  AwsRequestOverrideConfiguration plain() {
    return carrying(headers.plain(List.of()));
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

  <T> T send(String key, IoSupplier<T> request) throws IOException {
    AtomicInteger attempts = new AtomicInteger();
    return retry.call(
        () -> {
          int attempt = attempts.incrementAndGet();
          try {
            T result = request.get();
            server.heard().set(true);
            return result;
          } catch (AwsServiceException e) {
            // The client has set its clock by this reply.
            if (attempt <= 2 && e.isClockSkewException()) {
              throw new Retry.Passing(label(key), "this machine's clock is off");
            }
            throw failures(key).ofAnswer(e, attempt == 1);
          } catch (SdkException | UncheckedIOException e) {
            throw failures(key).ofClient(e);
          } catch (IllegalStateException e) {
            throw new FileSystemException(
                label(key), null, failures(key).scrubbed(Failures.describe(e)));
          }
        });
  }

  @Override
  public String toString() {
    return label("");
  }
}
