package dev.spillway.it.dialect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.fixture.Data;
import dev.spillway.it.fixture.Relay;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.core.ResponseBytes;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;
import software.amazon.awssdk.services.s3.model.UploadPartCopyResponse;
import software.amazon.awssdk.services.s3.model.UploadPartResponse;

/** The base of the tests that show, with the bare SDK, that each rule of a dialect can fire. */
abstract class OnBareSdk {
  static final byte[] TEXT = Data.utf8("123456789");
  static final byte[] PART = new byte[5 * Data.MIB];
  static final String CLASS = "x-amz-storage-class";
  static final String SSE = "x-amz-server-side-encryption";

  static DialectServer server;
  static S3Client sdk;
  String bucket;

  @BeforeAll
  static void start() throws IOException {
    server = new DialectServer(Dialect.aws());
    sdk = server.sdk();
  }

  @AfterAll
  static void stop() throws IOException {
    server.close();
  }

  @BeforeEach
  final void newBucket() {
    server.speak(Dialect.aws());
    server.relay.rule(request -> Relay.Action.PASS);
    server.relay.reset();
    bucket = server.newBucket();
  }

  static void refused(int status, String code, ThrowingCallable request) {
    assertThatThrownBy(request)
        .isInstanceOfSatisfying(
            S3Exception.class,
            e -> {
              assertThat(e.statusCode()).as(e.getMessage()).isEqualTo(status);
              // The reply to a HEAD has no body, and so no code.
              assertThat(code).isIn("", e.awsErrorDetails().errorCode());
            });
  }

  static AwsRequestOverrideConfiguration with(String... headers) {
    AwsRequestOverrideConfiguration.Builder builder = AwsRequestOverrideConfiguration.builder();
    for (int i = 0; i < headers.length; i += 2) {
      builder.putHeader(headers[i], headers[i + 1]);
    }
    return builder.build();
  }

  StoredObject stored(String key) {
    return server.object(bucket, key);
  }

  String put(String key, String... headers) {
    return sdk.putObject(
            request -> request.bucket(bucket).key(key).overrideConfiguration(with(headers)),
            RequestBody.fromBytes(TEXT))
        .eTag();
  }

  HeadObjectResponse head(String key, String... headers) {
    return sdk.headObject(
        request -> request.bucket(bucket).key(key).overrideConfiguration(with(headers)));
  }

  ResponseBytes<GetObjectResponse> get(String key, String... headers) {
    return sdk.getObjectAsBytes(
        request -> request.bucket(bucket).key(key).overrideConfiguration(with(headers)));
  }

  void delete(String key, String... headers) {
    sdk.deleteObject(
        request -> request.bucket(bucket).key(key).overrideConfiguration(with(headers)));
  }

  void copy(String from, String to, String... headers) {
    copyFrom(bucket, from, to, headers);
  }

  void copyFrom(String sourceBucket, String from, String to, String... headers) {
    sdk.copyObject(
        request ->
            request
                .sourceBucket(sourceBucket)
                .sourceKey(from)
                .destinationBucket(bucket)
                .destinationKey(to)
                .overrideConfiguration(with(headers)));
  }

  List<S3Object> list(String prefix) {
    return sdk
        .listObjectsV2Paginator(
            request -> request.bucket(bucket).prefix(prefix).maxKeys(3).encodingType("url"))
        .contents()
        .stream()
        .toList();
  }

  /** A multipart upload, for one thread. */
  final class Parts {
    private final String key;
    private final String id;
    private final List<CompletedPart> done = new ArrayList<>();

    Parts(String key, String... headers) {
      this.key = key;
      this.id =
          sdk.createMultipartUpload(
                  request -> request.bucket(bucket).key(key).overrideConfiguration(with(headers)))
              .uploadId();
    }

    Parts add(int number, byte[] content, String... headers) {
      UploadPartResponse part =
          sdk.uploadPart(
              request ->
                  request
                      .bucket(bucket)
                      .key(key)
                      .uploadId(id)
                      .partNumber(number)
                      .overrideConfiguration(with(headers)),
              RequestBody.fromBytes(content));
      done.add(
          CompletedPart.builder()
              .partNumber(number)
              .eTag(part.eTag())
              .checksumCRC32(part.checksumCRC32())
              .build());
      return this;
    }

    Parts addCopy(int number, String from, String... headers) {
      UploadPartCopyResponse part =
          sdk.uploadPartCopy(
              request ->
                  request
                      .sourceBucket(bucket)
                      .sourceKey(from)
                      .destinationBucket(bucket)
                      .destinationKey(key)
                      .uploadId(id)
                      .partNumber(number)
                      .overrideConfiguration(with(headers)));
      done.add(
          CompletedPart.builder().partNumber(number).eTag(part.copyPartResult().eTag()).build());
      return this;
    }

    void complete(String... headers) {
      sdk.completeMultipartUpload(
          request ->
              request
                  .bucket(bucket)
                  .key(key)
                  .uploadId(id)
                  .multipartUpload(upload -> upload.parts(done))
                  .overrideConfiguration(with(headers)));
    }
  }
}
