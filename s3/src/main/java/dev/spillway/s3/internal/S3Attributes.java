package dev.spillway.s3.internal;

import dev.spillway.internal.base.error.Spelling;
import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.network.bucket.ObjectInfo;
import dev.spillway.internal.network.bucket.ObjectMetadata;
import dev.spillway.internal.network.bucket.ObjectWrite;
import dev.spillway.s3.S3Option;
import java.io.IOException;
import java.nio.file.OpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.services.s3.model.GetObjectTaggingResponse;
import software.amazon.awssdk.services.s3.model.Tag;

/** The {@code s3} and {@code user} views. */
record S3Attributes(S3Requests requests) {
  Map<String, @Nullable Object> read(ObjectInfo info, String view, Predicate<String> wanted)
      throws IOException {
    if (view.equals("user")) {
      return ObjectMetadata.userView(info.headers(), S3Headers.META);
    }
    boolean object = !info.key().isEmpty();
    Map<String, @Nullable Object> values = new HashMap<>();
    values.put("etag", object ? info.etag() : null);
    values.put("versionId", info.headers().get(S3Headers.VERSION));
    values.put("contentType", info.headers().get("content-type"));
    values.put(
        "storageClass",
        object ? info.headers().getOrDefault(S3Headers.STORAGE_CLASS, "STANDARD") : null);
    values.put(
        "tags",
        !object || !wanted.test("tags")
            ? null
            : wanted.test("*") ? tagsAmongAll(info) : tags(info.key(), null));
    return values;
  }

  static boolean hasTags(ObjectInfo info) {
    return !info.headers().getOrDefault(S3Headers.TAG_COUNT, "0").equals("0");
  }

  /**
   * Among all attributes, tags must neither fail the others where there are none, nor cost a
   * request for each object without any.
   */
  private @Nullable Map<String, String> tagsAmongAll(ObjectInfo info) throws IOException {
    Boolean shown = requests.server().hasTags().get();
    if (shown != null && !hasTags(info)) {
      return shown ? Map.of() : null;
    }
    return requests
        .send(
            info.key(),
            () -> {
              try {
                Map<String, String> tags = fetchTags(info.key(), null);
                // A server that does not count an object's tags is asked each time.
                if (tags.isEmpty() != hasTags(info)) {
                  requests.server().hasTags().set(true);
                }
                return Optional.of(tags);
              } catch (AwsServiceException e) {
                if (e.statusCode() != 501 && e.statusCode() != 403) {
                  throw e;
                }
                requests.server().hasTags().set(false);
                return Optional.<Map<String, String>>empty();
              }
            })
        .orElse(null);
  }

  private Map<String, String> tags(String key, @Nullable String version) throws IOException {
    return requests.send(key, () -> fetchTags(key, version));
  }

  private Map<String, String> fetchTags(String key, @Nullable String version) {
    GetObjectTaggingResponse reply =
        requests
            .client()
            .getObjectTagging(
                request ->
                    request
                        .bucket(requests.bucket())
                        .key(key)
                        .versionId(version)
                        .overrideConfiguration(requests.plain()));
    return reply.tagSet().stream().collect(Collectors.toUnmodifiableMap(Tag::key, Tag::value));
  }

  /** Returns the tags of an object that has some. */
  String tagsAsHeader(ObjectInfo info, List<OpenOption> options) throws IOException {
    Map<String, String> tags =
        requests.send(
            info.key(),
            () -> {
              Map<String, String> found = fetchTags(info.key(), S3Headers.version(options));
              requests.requireResult(info.key(), !found.isEmpty());
              return found;
            });
    return tags.entrySet().stream()
        .map(tag -> UriText.encode(tag.getKey(), "") + "=" + UriText.encode(tag.getValue(), ""))
        .collect(Collectors.joining("&"));
  }

  void setTags(String key, Map<?, ?> values) throws IOException {
    List<Tag> tags =
        values.entrySet().stream()
            .map(
                tag ->
                    Tag.builder().key((String) tag.getKey()).value((String) tag.getValue()).build())
            .toList();
    requests.send(
        key,
        () ->
            requests
                .client()
                .putObjectTagging(
                    request ->
                        request
                            .bucket(requests.bucket())
                            .key(key)
                            .tagging(tagging -> tagging.tagSet(tags))
                            .overrideConfiguration(requests.plain())));
  }

  /**
   * Returns the copy onto itself that sets an attribute, or null for tags, which change in place.
   */
  @Nullable ObjectWrite rewriteFor(
      ObjectInfo info, String view, String name, @Nullable Object value) throws IOException {
    String label = requests.label(info.key());
    if (view.equals("user")) {
      return rewrite(
          info,
          S3Headers.META + name,
          value == null ? null : ObjectMetadata.encode(label, name, (byte[]) value));
    }
    return switch (name) {
      case "contentType" -> rewrite(info, "content-type", (String) value);
      case "storageClass" -> rewrite(info, S3Headers.STORAGE_CLASS, (String) value);
      case "tags" -> null;
      default ->
          throw new IllegalArgumentException(
              label
                  + ": s3:"
                  + name
                  + " cannot be set"
                  + Spelling.suggest(name, List.of("contentType", "storageClass", "tags")));
    };
  }

  /** The new value is an option, so that it wins over a default. */
  private static ObjectWrite rewrite(ObjectInfo info, String header, @Nullable String value) {
    ObjectInfo model = info.withHeader(header, value);
    return ObjectWrite.changing(
            model, value == null ? List.of() : List.of(S3Option.header(header, value)))
        .marked();
  }

  /** Ceph drops the tags of an upload in parts, and of a copy with new metadata. */
  void repeatTags(String key, @Nullable String header) {
    if (header == null || header.isEmpty() || requests.server().vendor() == Vendor.AWS) {
      return;
    }
    Map<String, String> values =
        Stream.of(header.split("&"))
            .map(tag -> tag.replace("+", "%20").split("=", 2))
            .collect(
                Collectors.toMap(
                    pair -> UriText.decode(pair[0]),
                    pair -> pair.length < 2 ? "" : UriText.decode(pair[1]),
                    (first, second) -> second));
    try {
      setTags(key, values);
    } catch (IOException ignored) {
      // The object is stored, so the write must not be reported as failed.
    }
  }
}
