package dev.spillway.s3.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.thread.IoSupplier;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.network.ChecksumKind;
import dev.spillway.internal.network.bucket.BucketClient;
import dev.spillway.internal.network.bucket.ObjectInfo;
import dev.spillway.internal.network.bucket.ObjectWrite;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Map;
import java.util.TreeMap;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.services.s3.model.CopyObjectResponse;
import software.amazon.awssdk.services.s3.model.CopyObjectResult;
import software.amazon.awssdk.services.s3.model.PutObjectResponse;

/** Makes an object with one request: a put, or a copy on the server. */
record S3Writes(S3Requests requests) {
  static S3Requests modelIn(ObjectWrite put, S3Requests otherwise) {
    return (put.modelIn() instanceof S3BucketClient other ? other.requests : otherwise)
        .with(put.options());
  }

  /**
   * Starts an object from nothing, with its headers. Tags that it would keep from another bucket
   * are left behind if this server or role takes none.
   */
  <R> R start(ObjectWrite put, Alternatives.Attempt<Map<String, String>, R> request)
      throws IOException {
    S3Requests modelIn = modelIn(put, requests);
    WriteHeaders planned = WriteHeaders.of(put, requests, modelIn);
    Map<String, String> tagged = planned.withTags(put, modelIn);
    boolean mayLeaveTags =
        !tagged.equals(planned.headers()) && !modelIn.name().equals(requests.name());
    try {
      return request.with(tagged);
    } catch (FileSystemException e) {
      if (!mayLeaveTags
          || !(e instanceof AccessDeniedException
              || String.valueOf(e.getReason()).matches("(?is).*(HTTP 501|tag).*"))) {
        throw e;
      }
      return request.with(new TreeMap<>(planned.headers()));
    }
  }

  void put(ObjectWrite put, SpillBuffer bytes) throws IOException {
    S3Body body = new S3Body(bytes);
    start(put, headers -> conditional(put, () -> send(put, body, headers)));
  }

  /** Returns whether a put whose reply named no version has left its bytes. */
  private boolean isStored(ObjectWrite put, S3Body body) throws IOException {
    ObjectInfo now = new S3Reads(requests).head(put.key(), S3Headers.withoutVersion(put.options()));
    return now != null
        && now.size() == body.size()
        && (now.etag().isEmpty()
            || now.etag().equalsIgnoreCase(ChecksumKind.hex(body.checksum(ChecksumKind.MD5))));
  }

  /** Each level may try again in another way: the connection, the condition, the checksums. */
  private PutObjectResponse send(ObjectWrite put, S3Body body, Map<String, String> headers)
      throws IOException {
    KnownServer server = requests.server();
    return requests.sendBody(
        put.key(),
        body,
        headers,
        base -> {
          PutObjectResponse reply =
              server
                  .conditions()
                  .send(
                      put,
                      requests,
                      condition ->
                          server
                              .checksums()
                              .send(body, base, sent -> putObject(put, body, condition, sent)));
          requests.requireResult(put.key(), reply.eTag() != null || isStored(put, body));
          return reply;
        });
  }

  private PutObjectResponse putObject(
      ObjectWrite put, S3Body body, S3Conditions.Headers condition, Map<String, String> headers) {
    Map<String, String> others = new TreeMap<>(headers);
    String type = requireNonNull(others.remove("content-type"));
    try {
      return requests
          .client()
          .putObject(
              request ->
                  request
                      .bucket(requests.bucket())
                      .key(put.key())
                      .contentType(type)
                      .ifNoneMatch(condition.ifNoneMatch())
                      .ifMatch(condition.ifMatch())
                      .overrideConfiguration(S3Requests.carrying(others)),
              body.forSdk(type));
    } catch (AwsServiceException e) {
      if (e.statusCode() == 412 && put.isConditional()) {
        requests.server().conditions().sawRefusal(put);
      }
      throw e;
    }
  }

  /** A condition on an object that has been deleted fails with 404. */
  <R> R conditional(ObjectWrite put, IoSupplier<R> request) throws IOException {
    try {
      return request.get();
    } catch (NoSuchFileException e) {
      throw put.onlyIfStill() == null || e.getReason() != null
          ? e
          : new BucketClient.Refused(requests.label(put.key()), "it was deleted");
    }
  }

  void copy(ObjectWrite put) throws IOException {
    ObjectInfo source = requireNonNull(put.model());
    S3Requests from = modelIn(put, requests);
    WriteHeaders planned = WriteHeaders.of(put, requests, from);
    Map<String, String> sent = new TreeMap<>(planned.headers());
    boolean replaces =
        !planned.asModel()
            || (from.bucket().equals(requests.bucket()) && source.key().equals(put.key()));
    boolean replacesTags =
        !planned.keepsTags() && (sent.containsKey(S3Headers.TAGS) || S3Attributes.hasTags(source));
    sent.keySet()
        .removeIf(
            name ->
                (!replaces && WriteHeaders.describes(name))
                    || (S3Checksums.isChecksum(name) && !name.equals(S3Checksums.ALGORITHM)));
    CopySource origin = CopySource.of(from, source, put.options());
    sent.putAll(origin.headers());
    String tags =
        replaces && requests.server().vendor() != Vendor.AWS
            ? planned.withTags(put, from).get(S3Headers.TAGS)
            : sent.get(S3Headers.TAGS);
    String type = sent.remove("content-type");
    Alternatives.Attempt<S3Conditions.Headers, CopyObjectResponse> attempt =
        condition ->
            requests
                .client()
                .copyObject(
                    request ->
                        request
                            .sourceBucket(origin.bucket())
                            .sourceKey(origin.key())
                            .sourceVersionId(origin.versionId())
                            .copySourceIfMatch(origin.ifMatch())
                            .destinationBucket(requests.bucket())
                            .destinationKey(put.key())
                            .ifNoneMatch(condition.ifNoneMatch())
                            .ifMatch(condition.ifMatch())
                            .contentType(type)
                            .metadataDirective(replaces ? "REPLACE" : "COPY")
                            .taggingDirective(replacesTags ? "REPLACE" : null)
                            .overrideConfiguration(S3Requests.carrying(sent)));
    S3Conditions conditions = requests.server().conditions();
    try {
      conditional(
          put,
          () ->
              requests.send(
                  put.key(),
                  () -> {
                    CopyObjectResponse reply =
                        conditions.sendIfImplemented(conditions.onCopies, put, requests, attempt);
                    CopyObjectResult result =
                        requireNonNullElse(
                            reply.copyObjectResult(), CopyObjectResult.builder().build());
                    requests.requireResult(put.key(), result.eTag(), result.lastModified());
                    return reply;
                  }));
    } catch (FileSystemException e) {
      throw origin.named(e);
    }
    new S3Attributes(requests).repeatTags(put.key(), tags);
  }
}
