package dev.spillway.s3.internal;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.network.ChecksumKind;
import dev.spillway.internal.network.bucket.BucketClient;
import dev.spillway.internal.network.bucket.ObjectInfo;
import dev.spillway.internal.network.bucket.ObjectWrite;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.s3.S3Option;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** One S3 bucket. */
final class S3BucketClient implements BucketClient {
  private static final int PAGE = 1000;

  final S3Requests requests;
  private final S3Client client;
  private final S3Writes writes;
  private final S3Reads reads;
  private final S3Listings listings;
  private final S3Deletes deletes;
  private final S3Attributes attributes;
  private final S3Presigning presigning;
  private final boolean ownsClient;

  S3BucketClient(S3Requests requests, S3Presigning presigning, boolean ownsClient) {
    this.presigning = presigning;
    this.requests = requests;
    this.client = requests.client();
    this.writes = new S3Writes(requests);
    this.reads = new S3Reads(requests);
    this.listings = new S3Listings(requests);
    this.deletes = new S3Deletes(requests);
    this.attributes = new S3Attributes(requests);
    this.ownsClient = ownsClient;
  }

  @Override
  public String label(String key) {
    return requests.label(key);
  }

  @Override
  public Object server() {
    return requests.server().identity();
  }

  @Override
  public String address() {
    return requests.server().address();
  }

  @Override
  public Signed sign(String key, boolean put, Duration validity, List<OpenOption> options)
      throws IOException {
    return presigning.sign(key, put, validity, options);
  }

  @Override
  public BucketClient with(List<OpenOption> options) {
    return new S3BucketClient(requests.with(options), presigning, false);
  }

  @Override
  public boolean honours(BucketClient.Step step) {
    return requests.server().conditions().honours(step);
  }

  /** A server that honours the condition refuses the marker a second time. */
  @Override
  public void tryConditions(ObjectWrite marker, SpillBuffer nothing) {
    if (requests.server().conditions().wantsTrial()) {
      Failures.cleanUp(new IOException(), () -> put(marker, nothing));
    }
  }

  @Override
  public ObjectWrite withOptionsConditions(ObjectWrite put) throws IOException {
    return S3Conditions.including(requests.headers().all(put.options()), put, label(put.key()));
  }

  @Override
  public void checkSource(ObjectInfo source, List<OpenOption> options, boolean copied)
      throws IOException {
    Map<String, String> given = S3Headers.given(options);
    // On an open, the other conditions are about the write.
    given.keySet().removeIf(name -> !copied && !name.equals("if-match"));
    S3Conditions.check(
        given, copied ? S3Headers.COPY_SOURCE + "if-" : "if-", source, label(source.key()));
  }

  @Override
  public ChecksumKind.@Nullable Expected promisedChecksum(List<OpenOption> options) {
    return S3Checksums.among(S3Headers.given(options));
  }

  /**
   * Under other credentials the source's name may be another tenant's bucket, so it must show the
   * same object.
   */
  @Override
  public boolean reaches(BucketClient from, ObjectInfo source, List<OpenOption> options)
      throws IOException {
    S3Requests origin = ((S3BucketClient) from).requests;
    if (server().equals(from.server())
        || !origin.server().address().equals(requests.server().address())) {
      return server().equals(from.server());
    }
    try {
      ObjectInfo seen =
          new S3Reads(
                  new S3Requests(
                      client, origin.name(), requests.retry(), origin.headers(), requests.server()))
              .head(source.key(), options);
      return seen != null
          && seen.etag().equals(source.etag())
          && seen.modified().equals(source.modified())
          && WriteHeaders.metadataIn(seen.headers())
              .equals(WriteHeaders.metadataIn(source.headers()));
    } catch (AccessDeniedException e) {
      return false;
    }
  }

  @Override
  public boolean needsEqualParts() {
    return requests.server().equalParts();
  }

  @Override
  public @Nullable Opened openWhole(ObjectInfo version, List<OpenOption> options)
      throws IOException {
    return reads.openWhole(version, options);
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
    return reads.head(key, options);
  }

  @Override
  public Opened open(String key, long length, List<OpenOption> options) throws IOException {
    return reads.open(key, length, options);
  }

  @Override
  public InputStream openRange(ObjectInfo version, long start, long end, List<OpenOption> options)
      throws IOException {
    return reads.openRange(version, start, end, options);
  }

  @Override
  public void put(ObjectWrite put, SpillBuffer bytes) throws IOException {
    writes.put(put, bytes);
  }

  @Override
  public Multipart begin(ObjectWrite put) throws IOException {
    return writes.start(
        put, headers -> new S3Multipart(requests.with(put.options()), put, headers));
  }

  @Override
  public void copy(BucketClient from, ObjectWrite put) throws IOException {
    writes.copy(put);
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
    return info.headers().get(S3Headers.META + ObjectWrite.MARK);
  }

  @Override
  public Page list(String prefix, @Nullable String next, int limit) throws IOException {
    return listings.page(prefix, "/", null, next, limit);
  }

  @Override
  public Page listFlat(String prefix, @Nullable String after, @Nullable String next)
      throws IOException {
    return listings.page(prefix, null, after, next, PAGE);
  }

  /** Directory buckets list in no order. */
  @Override
  public boolean isOrdered() {
    return !requests.isDirectoryBucket();
  }

  @Override
  public List<String> versions(String key) throws IOException {
    return listings.versions(key);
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
  public void setAttribute(ObjectInfo info, String view, String name, @Nullable Object value)
      throws IOException {
    attributes.setTags(info.key(), (Map<?, ?>) requireNonNull(value));
  }

  @Override
  public @Nullable ObjectWrite rewriteFor(
      ObjectInfo info, String view, String name, @Nullable Object value) throws IOException {
    return attributes.rewriteFor(info, view, name, value);
  }

  @Override
  public void close() {
    if (ownsClient) {
      client.close();
    }
  }
}
