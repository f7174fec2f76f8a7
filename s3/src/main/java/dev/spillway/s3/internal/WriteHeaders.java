package dev.spillway.s3.internal;

import static dev.spillway.s3.internal.S3Headers.META;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.network.bucket.ObjectInfo;
import dev.spillway.internal.network.bucket.ObjectMetadata;
import dev.spillway.internal.network.bucket.ObjectWrite;
import dev.spillway.internal.storage.MetadataEdit;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * What a new object carries, whether it is put, copied or sent in parts. From the lowest layer to
 * the highest: what it keeps of its model, the default headers, the options.
 *
 * @param headers for a request that makes the object from nothing, but for its model's tags
 * @param keepsTags whether the model's tags go along, if it has any
 * @param asModel whether the metadata is the model's, so that a copy on the server can keep it
 *     untouched
 */
record WriteHeaders(Map<String, String> headers, boolean keepsTags, boolean asModel) {
  private static final int MAX_METADATA = 2048;
  private static final String MARK = META + ObjectWrite.MARK;
  private static final String REDIRECT = "x-amz-website-redirect-location";
  private static final Set<String> DESCRIBING =
      Set.of(
          "content-type",
          "content-encoding",
          "content-language",
          "content-disposition",
          "cache-control",
          "expires");

  /**
   * A copy in an archive's class could not be read, and the others belong to one kind of bucket.
   */
  private static final Set<String> CLASSES_NOT_KEPT =
      Set.of("GLACIER", "DEEP_ARCHIVE", "EXPRESS_ONEZONE", "OUTPOSTS", "SNOW", "STANDARD");

  static WriteHeaders of(ObjectWrite put, S3Requests to, S3Requests modelIn)
      throws FileSystemException {
    Map<String, String> asked = to.headers().all(put.options());
    boolean fresh = "REPLACE".equals(asked.remove("x-amz-metadata-directive"));
    boolean freshTags = "REPLACE".equals(asked.remove("x-amz-tagging-directive"));
    Map<String, String> kept =
        put.model() == null ? new TreeMap<>() : kept(put.model(), to, modelIn);
    Map<String, String> modelled = metadataIn(kept);
    kept.keySet().removeIf(name -> fresh && describes(name));
    // These go with other requests, or are sent as the write's conditions.
    asked
        .keySet()
        .removeIf(
            name ->
                name.equals(S3Headers.VERSION)
                    || name.startsWith(S3Headers.COPY_SOURCE)
                    || name.startsWith("x-amz-source-")
                    || name.equals("if-match"));
    asked.remove("if-none-match", "*");
    Map<String, String> headers = S3Headers.over(kept, asked);
    MetadataEdit.apply(
        put.options(), headers, META, put.model() == null ? null : put.model().modified());
    boolean asModel = put.mark().isEmpty() && metadataIn(headers).equals(modelled);
    headers.putIfAbsent("content-type", ObjectMetadata.guessContentType(put.key()));
    if (!asModel && sizeOfMetadata(headers) > MAX_METADATA) {
      throw new FileSystemException(
          to.label(put.key()),
          null,
          "its user metadata would be larger than " + MAX_METADATA + " bytes");
    }
    if (!put.mark().isEmpty()) {
      headers.put(MARK, put.mark());
      // Without its mark, a write whose reply is lost is reported as failed; that beats refusing
      // it.
      if (sizeOfMetadata(headers) > MAX_METADATA) {
        headers.remove(MARK);
      }
    }
    return new WriteHeaders(
        headers,
        put.model() != null
            && !freshTags
            && !headers.containsKey(S3Headers.TAGS)
            && !to.isDirectoryBucket(),
        asModel);
  }

  /**
   * A class means something only on its server, and an encryption key may serve only its bucket.
   */
  private static Map<String, String> kept(ObjectInfo model, S3Requests to, S3Requests modelIn) {
    boolean sameServer = to.server().address().equals(modelIn.server().address());
    boolean sameBucket =
        to.server().identity().equals(modelIn.server().identity())
            && to.bucket().equals(modelIn.bucket());
    boolean general = sameServer && !to.isDirectoryBucket();
    Map<String, String> kept = new TreeMap<>();
    model
        .headers()
        .forEach(
            (name, value) -> {
              if ((describes(name) && !name.equals(MARK))
                  || (general && name.equals(REDIRECT))
                  || (general
                      && name.equals(S3Headers.STORAGE_CLASS)
                      && !CLASSES_NOT_KEPT.contains(value))
                  || (sameBucket
                      && name.startsWith(S3Headers.ENCRYPTION)
                      && !name.startsWith(S3Headers.CUSTOMER_KEY))) {
                kept.put(name, sendable(name, value));
              }
            });
    return kept;
  }

  /** Some servers give back raw UTF-8, which a signed header cannot hold. */
  private static String sendable(String name, String value) {
    if (value.chars().allMatch(c -> c <= '~')) {
      return value;
    }
    String utf8 = new String(value.getBytes(ISO_8859_1), UTF_8);
    String text = utf8.indexOf(0xFFFD) < 0 ? utf8 : value;
    return name.startsWith(META)
        ? ObjectMetadata.encode(text)
        : UriText.encode(text, " !\"#$%&'()*+,/:;<=>?@[\\]^`{|}");
  }

  /** Returns whether a header is stored as metadata, which a copy keeps or replaces as a whole. */
  static boolean describes(String name) {
    return DESCRIBING.contains(name) || name.startsWith(META);
  }

  static Map<String, String> metadataIn(Map<String, String> headers) {
    Map<String, String> metadata = new TreeMap<>(headers);
    metadata.keySet().removeIf(name -> !describes(name));
    return metadata;
  }

  private static int sizeOfMetadata(Map<String, String> headers) {
    return headers.entrySet().stream()
        .filter(header -> header.getKey().startsWith(META))
        .mapToInt(header -> header.getKey().length() - META.length() + header.getValue().length())
        .sum();
  }

  /**
   * Returns the headers for a put or an upload in parts, which unlike a copy do not keep tags by
   * themselves.
   */
  Map<String, String> withTags(ObjectWrite put, S3Requests modelIn) throws IOException {
    Map<String, String> all = new TreeMap<>(headers);
    if (keepsTags && S3Attributes.hasTags(requireNonNull(put.model()))) {
      all.put(S3Headers.TAGS, new S3Attributes(modelIn).tagsAsHeader(put.model(), put.options()));
    }
    return all;
  }
}
