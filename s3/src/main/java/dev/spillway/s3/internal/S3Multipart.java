package dev.spillway.s3.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.network.ChecksumKind;
import dev.spillway.internal.network.Retry;
import dev.spillway.internal.network.bucket.BucketClient;
import dev.spillway.internal.network.bucket.ObjectInfo;
import dev.spillway.internal.network.bucket.ObjectWrite;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.CopyPartResult;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.UploadPartResponse;

/** One multipart upload. */
final class S3Multipart implements BucketClient.Multipart {
  /** A part that the server has, with the upload's checksum of it if that is known. */
  private record Part(String etag, long length, @Nullable String checksum) {}

  private final S3Requests requests;
  private final ObjectWrite put;
  private final String key;
  private final String id;
  private final @Nullable String tags;
  private final @Nullable String ifNoneMatch;

  /** The checksum that the server has agreed to keep, and whether it is one of the whole object. */
  private final @Nullable ChecksumKind kind;

  private final boolean fullObject;
  private final boolean mayDoWithout;

  private final SortedMap<Integer, Part> parts = new ConcurrentSkipListMap<>();
  private final StrayUploads strays;

  S3Multipart(S3Requests requests, ObjectWrite put, Map<String, String> headers)
      throws IOException {
    this.requests = requests;
    this.put = put;
    this.key = put.key();
    this.tags = headers.get(S3Headers.TAGS);
    this.ifNoneMatch = headers.remove("if-none-match");
    this.strays = new StrayUploads(requests, key);
    headers.keySet().removeIf(S3Checksums::isChecksum);
    S3Checksums checksums = requests.server().checksums();
    boolean without = put.model() != null && !checksums.withCopiedParts;
    CreateMultipartUploadResponse started =
        requests.send(
            key,
            () ->
                without
                    ? start(headers, null)
                    : checksums.ofUploads.send(wanted -> start(headers, wanted.orElse(null))));
    this.mayDoWithout = !without;
    this.id = started.uploadId();
    this.kind =
        Stream.of(ChecksumKind.CRC32, ChecksumKind.CRC64NVME)
            .filter(known -> known.name().equalsIgnoreCase(started.checksumAlgorithmAsString()))
            .findFirst()
            .orElse(null);
    this.fullObject =
        kind == ChecksumKind.CRC64NVME
            || (kind != null && S3Checksums.FULL_OBJECT.equals(started.checksumTypeAsString()));
    strays.find(id);
  }

  private CreateMultipartUploadResponse start(
      Map<String, String> headers, @Nullable ChecksumKind wanted) throws IOException {
    Map<String, String> sent = new TreeMap<>(headers);
    String type = sent.remove("content-type");
    if (wanted != null) {
      sent.putAll(
          Map.of(S3Checksums.ALGORITHM, wanted.name(), S3Checksums.TYPE, S3Checksums.FULL_OBJECT));
    }
    try {
      CreateMultipartUploadResponse reply =
          requests
              .client()
              .createMultipartUpload(
                  request ->
                      request
                          .bucket(requests.bucket())
                          .key(key)
                          .contentType(type)
                          .overrideConfiguration(S3Requests.carrying(sent)));
      requests.requireResult(key, reply.uploadId());
      return reply;
    } catch (SdkClientException | Retry.Passing e) {
      strays.replyWasLost();
      throw e;
    }
  }

  @Override
  public void upload(int number, SpillBuffer bytes) throws IOException {
    S3Body body = new S3Body(bytes);
    Map<String, String> headers = requests.headers().data(List.of());
    String checksum = kind == null ? null : body.checksum(kind);
    if (kind != null) {
      headers.put(S3Checksums.headerOf(kind), requireNonNull(checksum));
    }
    S3Checksums checksums = requests.server().checksums();
    String etag =
        requests.sendBody(
            key,
            body,
            headers,
            base -> {
              UploadPartResponse reply =
                  checksums.send(body, base, sent -> uploadPart(number, body, sent));
              requests.requireResult(key, reply.eTag());
              return reply.eTag();
            });
    parts.put(number, new Part(etag, body.size(), checksum));
  }

  private UploadPartResponse uploadPart(int number, S3Body body, Map<String, String> headers) {
    return requests
        .client()
        .uploadPart(
            request ->
                request
                    .bucket(requests.bucket())
                    .key(key)
                    .uploadId(id)
                    .partNumber(number)
                    .overrideConfiguration(S3Requests.carrying(headers)),
            body.forSdk("application/octet-stream"));
  }

  @Override
  public void copy(int number, BucketClient from, ObjectInfo source, long start, long end)
      throws IOException {
    CopySource origin = CopySource.of(((S3BucketClient) from).requests, source, put.options());
    String range = "bytes=" + start + "-" + (end - 1);
    Alternatives<Boolean> pinning = requests.server().conditions().onPartCopies;
    CopyPartResult copied;
    try {
      copied =
          requests.send(key, () -> pinning.send(pinned -> copyPart(number, origin, range, pinned)));
    } catch (NoSuchFileException e) {
      throw new BucketClient.Refused(origin.label(), "it was deleted");
    } catch (FileSystemException e) {
      if (e.getClass() == FileSystemException.class
          && String.valueOf(e.getReason()).matches("(?is).*checksum.*")) {
        restartWithoutChecksum();
      }
      // The range of a source that has shrunk is invalid.
      throw e.getClass() == FileSystemException.class
          ? new BucketClient.Refused(requests.label(key), Objects.toString(e.getReason()))
          : origin.named(e);
    }
    String checksum =
        kind == null
            ? null
            : kind == ChecksumKind.CRC32 ? copied.checksumCRC32() : copied.checksumCRC64NVME();
    if (checksum == null) {
      restartWithoutChecksum();
    }
    parts.put(number, new Part(copied.eTag(), end - start, checksum));
  }

  private CopyPartResult copyPart(int number, CopySource origin, String range, boolean pinned)
      throws IOException {
    Map<String, String> headers = requests.headers().data(List.of());
    headers.putAll(origin.headers());
    CopyPartResult result =
        requests
            .client()
            .uploadPartCopy(
                request ->
                    request
                        .sourceBucket(origin.bucket())
                        .sourceKey(origin.key())
                        .sourceVersionId(origin.versionId())
                        .copySourceIfMatch(pinned ? origin.ifMatch() : null)
                        .copySourceRange(range)
                        .destinationBucket(requests.bucket())
                        .destinationKey(key)
                        .uploadId(id)
                        .partNumber(number)
                        .overrideConfiguration(S3Requests.carrying(headers)))
            .copyPartResult();
    requests.requireResult(key, result == null ? null : result.eTag());
    return result;
  }

  /** Some servers demand a checksum of every part, yet take none of one that they copy. */
  private void restartWithoutChecksum() throws BucketClient.Undecided {
    if (kind != null && mayDoWithout) {
      requests.server().checksums().withCopiedParts = false;
      throw new BucketClient.Undecided(requests.label(key));
    }
  }

  @Override
  public void complete() throws IOException {
    List<CompletedPart> list =
        parts.entrySet().stream()
            .map(
                part ->
                    CompletedPart.builder()
                        .partNumber(part.getKey())
                        .eTag(part.getValue().etag())
                        .checksumCRC32(
                            kind == ChecksumKind.CRC32 ? part.getValue().checksum() : null)
                        .checksumCRC64NVME(
                            kind == ChecksumKind.CRC64NVME ? part.getValue().checksum() : null)
                        .build())
            .toList();
    Map<String, String> headers = requests.headers().data(List.of());
    if (ifNoneMatch != null) {
      headers.put("if-none-match", ifNoneMatch);
    }
    if (kind != null
        && fullObject
        && parts.values().stream().allMatch(part -> part.checksum() != null)) {
      String whole = kind.start().value();
      for (Part part : parts.values()) {
        whole = kind.join(whole, requireNonNull(part.checksum()), part.length());
      }
      headers.putAll(
          Map.of(S3Checksums.headerOf(kind), whole, S3Checksums.TYPE, S3Checksums.FULL_OBJECT));
    }
    strays.abortAll();
    new S3Writes(requests).conditional(put, () -> requests.send(key, () -> finish(list, headers)));
    new S3Attributes(requests).repeatTags(key, tags);
  }

  private CompleteMultipartUploadResponse finish(
      List<CompletedPart> list, Map<String, String> headers) throws IOException {
    try {
      CompleteMultipartUploadResponse reply =
          requests
              .server()
              .conditions()
              .send(
                  put,
                  requests,
                  condition ->
                      requests
                          .client()
                          .completeMultipartUpload(
                              request ->
                                  request
                                      .bucket(requests.bucket())
                                      .key(key)
                                      .uploadId(id)
                                      .multipartUpload(upload -> upload.parts(list))
                                      .ifNoneMatch(condition.ifNoneMatch())
                                      .ifMatch(condition.ifMatch())
                                      .overrideConfiguration(S3Requests.carrying(headers))));
      // Ceph leaves the ETag empty.
      requests.requireResult(key, reply.eTag(), reply.key(), reply.location());
      return reply;
    } catch (AwsServiceException e) {
      String code = S3Failures.codeOf(e);
      if (e.statusCode() == 409 || code.equals("ConditionalRequestConflict")) {
        throw new BucketClient.Undecided(requests.label(key));
      }
      IOException meaning =
          requests.failures(key).ofAnswer(e.statusCode(), code, e.awsErrorDetails().errorMessage());
      if (e.statusCode() == 404
          || (e.statusCode() == 400 && meaning.getClass() == FileSystemException.class)) {
        // Servers differ in how they say that an earlier attempt has completed the upload.
        boolean unequal = list.size() > 1000 && !requests.server().equalParts();
        throw new BucketClient.Refused(
            requests.label(key),
            "the server does not accept the parts: "
                + requireNonNullElse(((FileSystemException) meaning).getReason(), code)
                + (unequal ? "; a server that needs parts of one size needs equalParts=true" : ""));
      }
      throw e;
    }
  }

  @Override
  public void abort() throws IOException {
    strays.abortAll();
    strays.abort(id);
  }
}
