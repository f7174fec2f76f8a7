package dev.spillway.s3.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.channel.BulkInputStream;
import dev.spillway.internal.error.Failures;
import dev.spillway.internal.object.Metadata;
import dev.spillway.internal.object.ObjectInfo;
import dev.spillway.internal.object.ObjectStore;
import dev.spillway.internal.object.Put;
import dev.spillway.internal.spill.SpillBuffer;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.transfer.ContentRange;
import dev.spillway.s3.S3Option;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CommonPrefix;
import software.amazon.awssdk.services.s3.model.EncodingType;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.MetadataDirective;
import software.amazon.awssdk.services.s3.model.ObjectVersion;

/** One S3 bucket. */
final class S3Store implements ObjectStore {
  private static final int PAGE = 1000;
  private static final String AWS = "aws";

  final S3Requests requests;
  private final S3Client client;
  private final S3Headers headers;
  private final S3Deletes deletes;
  private final S3Attributes attributes;
  private final boolean ownsClient;
  private final String server;

  S3Store(S3Requests requests, boolean ownsClient) {
    this.requests = requests;
    this.client = requests.client();
    this.headers = requests.headers();
    this.deletes = new S3Deletes(requests);
    this.attributes = new S3Attributes(requests);
    this.ownsClient = ownsClient;
    this.server =
        client
            .serviceClientConfiguration()
            .endpointOverride()
            .map(uri -> uri.toString().replaceFirst("/+$", ""))
            .orElse(AWS);
  }

  @Override
  public String label(String key) {
    return requests.label(key);
  }

  @Override
  public Object server() {
    return server;
  }

  boolean isAws() {
    return server.equals(AWS);
  }

  @Override
  public String bucket() {
    return requests.bucket();
  }

  @Override
  public void checkOptions(Path path, OpenMode mode) {
    mode.extras(path, S3Option.class);
    if (mode.changes() && S3Headers.version(mode.extra()) != null) {
      throw Failures.unsupported(
          path, "a version can be read, but not written; S3Versions deletes one");
    }
  }

  @Override
  public @Nullable ObjectInfo head(String key, List<OpenOption> options) throws IOException {
    try {
      HeadObjectResponse found =
          requests.send(
              key,
              () ->
                  client.headObject(
                      request ->
                          request
                              .bucket(bucket())
                              .key(key)
                              .versionId(S3Headers.version(options))
                              .overrideConfiguration(S3Requests.with(headers.data(options)))));
      return new ObjectInfo(
          key,
          found.contentLength(),
          requireNonNullElse(found.lastModified(), Instant.EPOCH),
          ObjectInfo.unquoted(found.eTag()),
          Metadata.flatten(found.sdkHttpResponse().headers()));
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  @Override
  public @Nullable ObjectInfo head(Put put) throws IOException {
    return head(
        put.key(),
        put.options().stream()
            .filter(option -> S3Headers.version(List.of(option)) == null)
            .toList());
  }

  private ResponseInputStream<GetObjectResponse> get(
      String key, long start, long end, @Nullable String etag, List<OpenOption> options) {
    return client.getObject(
        request ->
            request
                .bucket(bucket())
                .key(key)
                .range("bytes=" + start + "-" + (end - 1))
                .ifMatch(etag)
                .versionId(S3Headers.version(options))
                .overrideConfiguration(S3Requests.with(headers.data(options))));
  }

  @Override
  public Opened open(String key, long length, List<OpenOption> options) throws IOException {
    return requests.send(
        key,
        () -> {
          try {
            ResponseInputStream<GetObjectResponse> body = get(key, 0, length, null, options);
            GetObjectResponse found = body.response();
            long size =
                found.contentRange() == null
                    ? found.contentLength()
                    : ContentRange.parse(label(key), found.contentRange()).total();
            return new Opened(
                new ObjectInfo(
                    key,
                    size,
                    requireNonNullElse(found.lastModified(), Instant.EPOCH),
                    ObjectInfo.unquoted(found.eTag()),
                    Metadata.flatten(found.sdkHttpResponse().headers())),
                new Body(body));
          } catch (AwsServiceException e) {
            if (e.statusCode() != 416) {
              throw e;
            }
            return Opened.empty(label(key), head(key, options));
          }
        });
  }

  @Override
  public InputStream openRange(ObjectInfo version, long start, long end, List<OpenOption> options)
      throws IOException {
    String key = version.key();
    return requests.send(
        key,
        () -> {
          ResponseInputStream<GetObjectResponse> body =
              get(key, start, end, '"' + version.etag() + '"', options);
          GetObjectResponse found = body.response();
          // Checked here too, for servers that ignore the condition or the range.
          boolean sameVersion = ObjectInfo.unquoted(found.eTag()).equals(version.etag());
          if (sameVersion
              && (found.contentRange() == null
                      ? 0
                      : ContentRange.parse(label(key), found.contentRange()).start())
                  == start) {
            return new Body(body);
          }
          body.abort();
          throw sameVersion
              ? new FileSystemException(label(key), null, "the server ignores ranges")
              : new Refused(label(key), "another version was sent");
        });
  }

  @Override
  public void put(Put put, SpillBuffer bytes) throws IOException {
    Map<String, String> sent = rewriting(put, this);
    String type = requireNonNull(sent.remove("content-type"));
    String checksum = requests.checksum(bytes);
    conditional(
        put,
        () ->
            client.putObject(
                request ->
                    request
                        .bucket(bucket())
                        .key(put.key())
                        .contentType(type)
                        .contentMD5(checksum)
                        .ifNoneMatch(ifNoneMatch(put))
                        .ifMatch(ifMatch(put))
                        .overrideConfiguration(S3Requests.with(sent)),
                S3Requests.body(bytes, type)));
  }

  static @Nullable String ifNoneMatch(Put put) {
    return put.onlyIfAbsent() ? "*" : null;
  }

  /** Without quotes, which S3 accepts and Ceph needs. */
  static @Nullable String ifMatch(Put put) {
    return put.onlyIfStill() == null ? null : put.onlyIfStill().etag();
  }

  /** A condition on an object that has been deleted fails with 404. */
  void conditional(Put put, S3Requests.Request<?> request) throws IOException {
    try {
      requests.send(put.key(), request);
    } catch (NoSuchFileException e) {
      throw put.onlyIfStill() == null ? e : new Refused(label(put.key()), "it was deleted");
    }
  }

  @Override
  public Multipart begin(Put put, ObjectStore likeIn) throws IOException {
    return new S3Multipart(this, put, rewriting(put, likeIn));
  }

  /**
   * Returns the headers for an object that is written anew, which unlike a copy does not keep its
   * model's tags by itself.
   */
  private Map<String, String> rewriting(Put put, ObjectStore likeIn) throws IOException {
    Map<String, String> sent =
        headers.creating(put, label(put.key()), likeIn.bucket().equals(bucket()));
    ObjectInfo like = put.like();
    if (like != null
        && !like.headers().getOrDefault("x-amz-tagging-count", "0").equals("0")
        && !sent.containsKey("x-amz-tagging")) {
      sent.put("x-amz-tagging", ((S3Store) likeIn).attributes.tagsAsHeader(like.key()));
    }
    return sent;
  }

  @Override
  public void copy(ObjectStore from, Put put) throws IOException {
    ObjectInfo source = requireNonNull(put.like());
    Map<String, String> sent =
        headers.creating(put, label(put.key()), from.bucket().equals(bucket()));
    boolean replaces =
        S3Headers.changesMetadata(put)
            || (from.bucket().equals(bucket()) && source.key().equals(put.key()));
    sent.keySet().removeIf(name -> !replaces && S3Headers.describes(name));
    sent.putAll(((S3Store) from).headers.copySource(put.options()));
    String type = sent.remove("content-type");
    try {
      requests.send(
          put.key(),
          () ->
              client.copyObject(
                  request ->
                      request
                          .sourceBucket(from.bucket())
                          .sourceKey(source.key())
                          .sourceVersionId(S3Headers.version(put.options()))
                          .copySourceIfMatch(
                              source.etag().isEmpty() ? null : '"' + source.etag() + '"')
                          .destinationBucket(bucket())
                          .destinationKey(put.key())
                          .ifNoneMatch(ifNoneMatch(put))
                          .contentType(type)
                          .metadataDirective(
                              replaces ? MetadataDirective.REPLACE : MetadataDirective.COPY)
                          .taggingDirective(sent.containsKey("x-amz-tagging") ? "REPLACE" : null)
                          .overrideConfiguration(S3Requests.with(sent))));
    } catch (NoSuchFileException e) {
      throw e.getReason() == null ? new NoSuchFileException(from.label(source.key())) : e;
    }
  }

  @Override
  public boolean copiesParts() {
    return true;
  }

  @Override
  public int maxParts() {
    return 10_000;
  }

  @Override
  public @Nullable String markOf(ObjectInfo info) {
    return info.headers().get(S3Headers.META + Put.MARK);
  }

  @Override
  public Page list(String prefix, @Nullable String next, int limit) throws IOException {
    return list(prefix, "/", null, next, limit);
  }

  @Override
  public Page listFlat(String prefix, @Nullable String after, @Nullable String next)
      throws IOException {
    return list(prefix, null, after, next, PAGE);
  }

  private Page list(
      String prefix,
      @Nullable String delimiter,
      @Nullable String after,
      @Nullable String next,
      int limit)
      throws IOException {
    ListObjectsV2Response page =
        requests.send(
            prefix,
            () ->
                client.listObjectsV2(
                    request ->
                        request
                            .bucket(bucket())
                            .prefix(prefix)
                            .delimiter(delimiter)
                            .startAfter(after)
                            .continuationToken(next)
                            .maxKeys(limit)
                            .encodingType(EncodingType.URL)
                            .overrideConfiguration(requests.plain())));
    boolean truncated = Boolean.TRUE.equals(page.isTruncated());
    if (truncated
        && (page.nextContinuationToken() == null || page.nextContinuationToken().equals(next))) {
      throw new FileSystemException(
          label(prefix), null, "the server cut the listing short and gave no way to go on");
    }
    return new Page(
        page.contents().stream()
            .map(
                object ->
                    new ObjectInfo(
                        object.key(),
                        requireNonNullElse(object.size(), 0L),
                        requireNonNullElse(object.lastModified(), Instant.EPOCH),
                        ObjectInfo.unquoted(object.eTag()),
                        Map.of()))
            .toList(),
        page.commonPrefixes().stream().map(CommonPrefix::prefix).toList(),
        truncated ? page.nextContinuationToken() : null);
  }

  /** Directory buckets list in no order. */
  @Override
  public boolean isOrdered() {
    return !bucket().endsWith("--x-s3");
  }

  @Override
  public List<String> versions(String key) throws IOException {
    return requests.send(
        key,
        () ->
            client
                .listObjectVersionsPaginator(
                    request ->
                        request
                            .bucket(bucket())
                            .prefix(key)
                            .delimiter("/")
                            .encodingType(EncodingType.URL)
                            .overrideConfiguration(requests.plain()))
                .versions()
                .stream()
                .takeWhile(version -> version.key().equals(key))
                .map(ObjectVersion::versionId)
                .toList());
  }

  @Override
  public void delete(String key, @Nullable ObjectInfo onlyIfStill, List<OpenOption> options)
      throws IOException {
    deletes.delete(key, onlyIfStill, options);
  }

  @Override
  public List<IOException> deleteAll(List<String> keys) throws IOException {
    return deletes.deleteAll(keys);
  }

  @Override
  public void createBucket() throws IOException {
    Region region = client.serviceClientConfiguration().region();
    requests.send(
        "",
        () ->
            client.createBucket(
                request -> {
                  request.bucket(bucket());
                  if (region != null && !region.equals(Region.US_EAST_1)) {
                    request.createBucketConfiguration(
                        where -> where.locationConstraint(region.id()));
                  }
                }));
  }

  @Override
  public void deleteBucket() throws IOException {
    requests.send("", () -> client.deleteBucket(request -> request.bucket(bucket())));
  }

  @Override
  public Set<String> views() {
    return Set.of("s3", "user");
  }

  @Override
  public Map<String, @Nullable Object> attributes(
      ObjectInfo info, String view, Predicate<String> wanted) throws IOException {
    return attributes.read(info, view, wanted);
  }

  @Override
  public @Nullable ObjectInfo setAttribute(
      ObjectInfo info, String view, String name, @Nullable Object value) throws IOException {
    return attributes.set(info, view, name, value);
  }

  @Override
  public void close() {
    if (ownsClient) {
      client.close();
    }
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
      left -= Math.max(count, 0);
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
