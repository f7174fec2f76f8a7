package dev.spillway.s3.internal;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.bytes.channel.BulkInputStream;
import dev.spillway.internal.network.ContentRange;
import dev.spillway.internal.network.HeaderFields;
import dev.spillway.internal.network.bucket.BucketClient;
import dev.spillway.internal.network.bucket.ObjectInfo;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.http.SdkHttpResponse;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;

/** Describes objects, and opens ranges of them. */
record S3Reads(S3Requests requests) {
  @Nullable ObjectInfo head(String key, List<OpenOption> options) throws IOException {
    try {
      return requests.send(
          key,
          () -> {
            try {
              return withAnyKey(
                  requests.headers().reading(options),
                  headers -> {
                    HeadObjectResponse found =
                        requests
                            .client()
                            .headObject(
                                request ->
                                    request
                                        .bucket(requests.bucket())
                                        .key(key)
                                        .versionId(S3Headers.version(options))
                                        .overrideConfiguration(S3Requests.carrying(headers)));
                    return infoOf(
                        key,
                        storedSize(key, found),
                        found.lastModified(),
                        found.sdkHttpResponse(),
                        headers);
                  });
            } catch (AwsServiceException e) {
              if (e.statusCode() != 400 || S3Headers.version(options) != null) {
                throw e;
              }
              throw new AccessDeniedException(
                  requests.label(key),
                  null,
                  "the server does not describe it (HTTP 400); an object under a customer's key"
                      + " needs that key in the setting headers");
            }
          });
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  private long storedSize(String key, HeadObjectResponse found) throws FileSystemException {
    if (found.contentLength() != null) {
      return found.contentLength();
    }
    return found
        .sdkHttpResponse()
        .firstMatchingHeader("x-goog-stored-content-length")
        .filter(text -> text.matches("\\d{1,18}"))
        .map(Long::valueOf)
        .orElseThrow(
            () ->
                new AccessDeniedException(
                    requests.label(key), null, "the server does not tell its size"));
  }

  /** A customer's key is refused for an object that is stored without one, or under another. */
  private static <R> R withAnyKey(
      List<Map<String, String>> ways, Alternatives.Attempt<Map<String, String>, R> attempt)
      throws IOException {
    return ways.size() == 1
        ? attempt.with(ways.get(0))
        : new Alternatives<>(
                ways,
                e ->
                    (e.statusCode() == 400 || e.statusCode() == 403)
                            && !S3Failures.isPassing(S3Failures.codeOf(e))
                        ? Alternatives.Objection.YES
                        : Alternatives.Objection.NO)
            .send(attempt);
  }

  BucketClient.Opened open(String key, long length, List<OpenOption> options) throws IOException {
    String range = requests.server().checksums().prefersWhole() ? null : "bytes=0-" + (length - 1);
    return requests.send(
        key,
        () -> {
          try {
            return withAnyKey(
                requests.headers().reading(options),
                headers -> get(key, range, null, options, headers).from(0));
          } catch (AwsServiceException e) {
            if (e.statusCode() != 416) {
              throw e;
            }
            return BucketClient.Opened.empty(requests.label(key), head(key, options));
          }
        });
  }

  BucketClient.@Nullable Opened openWhole(ObjectInfo version, List<OpenOption> options)
      throws IOException {
    return requests.server().checksums().mayBeGiven()
        ? openVersion(version, null, 0, options)
        : null;
  }

  InputStream openRange(ObjectInfo version, long start, long end, List<OpenOption> options)
      throws IOException {
    return openVersion(version, "bytes=" + start + "-" + (end - 1), start, options).body();
  }

  private BucketClient.Opened openVersion(
      ObjectInfo version, @Nullable String range, long start, List<OpenOption> options)
      throws IOException {
    List<Map<String, String>> ways =
        version.headers().containsKey(S3Headers.CUSTOMER_ALGORITHM)
            ? requests.headers().reading(options)
            : List.of(requests.headers().plain(options));
    return requests.send(
        version.key(),
        () -> {
          Reply reply =
              withAnyKey(
                  ways, headers -> get(version.key(), range, version.etag(), options, headers));
          // Checked here too, for servers that ignore the condition.
          if (!reply.opened().info().etag().equals(version.etag())) {
            reply.opened().body().close();
            throw new BucketClient.Refused(reply.label(), "another version was sent");
          }
          return reply.from(start);
        });
  }

  /** A response, and where in the object its body starts. */
  private record Reply(String label, BucketClient.Opened opened, long start) {
    BucketClient.Opened from(long wanted) throws IOException {
      if (start != wanted) {
        opened.body().close();
        throw new FileSystemException(label, null, "the server ignores ranges");
      }
      return opened;
    }
  }

  private Reply get(
      String key,
      @Nullable String range,
      @Nullable String etag,
      List<OpenOption> options,
      Map<String, String> headers)
      throws IOException {
    S3Checksums checksums = requests.server().checksums();
    Alternatives.Attempt<Boolean, ResponseInputStream<GetObjectResponse>> attempt =
        asking -> {
          Map<String, String> sent = new TreeMap<>(headers);
          // As a plain header, so that the SDK does not check the body a second time.
          if (asking) {
            sent.put("x-amz-checksum-mode", "ENABLED");
          }
          return requests
              .client()
              .getObject(
                  GetObjectRequest.builder()
                      .bucket(requests.bucket())
                      .key(key)
                      .range(range)
                      .ifMatch(etag == null || etag.isEmpty() ? null : S3Conditions.quote(etag))
                      .versionId(S3Headers.version(options))
                      .overrideConfiguration(S3Requests.carrying(sent))
                      .build());
        };
    ResponseInputStream<GetObjectResponse> in =
        etag == null || range == null ? checksums.ofReads.send(attempt) : attempt.with(false);
    Body body = new Body(in);
    try {
      GetObjectResponse found = in.response();
      String label = requests.label(key);
      long length = requireNonNullElse(found.contentLength(), -1L);
      ContentRange part =
          found.contentRange() == null && found.sdkHttpResponse().statusCode() != 206
              ? new ContentRange(0, length, length)
              : ContentRange.parse(label, String.valueOf(found.contentRange()));
      ObjectInfo info =
          infoOf(key, part.total(), found.lastModified(), found.sdkHttpResponse(), headers);
      return new Reply(
          label,
          new BucketClient.Opened(
              info,
              body,
              checksums.given(
                  info, range != null, part.start() == 0 && part.end() == part.total())),
          part.start());
    } catch (IOException e) {
      body.close();
      throw e;
    }
  }

  private static ObjectInfo infoOf(
      String key,
      long size,
      @Nullable Instant modified,
      SdkHttpResponse response,
      Map<String, String> sent) {
    Map<String, String> headers = HeaderFields.flatten(response.headers());
    if (sent.containsKey(S3Headers.CUSTOMER_ALGORITHM)) {
      headers.putIfAbsent(S3Headers.CUSTOMER_ALGORITHM, sent.get(S3Headers.CUSTOMER_ALGORITHM));
    }
    return new ObjectInfo(
        key,
        size,
        requireNonNullElse(modified, Instant.EPOCH),
        ObjectInfo.unquoted(headers.get("etag")),
        headers);
  }

  /** Closing the SDK's stream would read all that is left of it. */
  private static final class Body extends BulkInputStream {
    private final ResponseInputStream<GetObjectResponse> in;
    private long left;

    Body(ResponseInputStream<GetObjectResponse> in) {
      this.in = in;
      this.left = requireNonNullElse(in.response().contentLength(), Long.MAX_VALUE);
    }

    @Override
    protected int readSome(byte[] bytes, int offset, int length) throws IOException {
      int count = in.read(bytes, offset, length);
      left = count < 0 ? 0 : left - count;
      return count;
    }

    @Override
    public void close() throws IOException {
      if (left > 0) {
        in.abort();
      } else {
        in.close();
      }
    }
  }
}
