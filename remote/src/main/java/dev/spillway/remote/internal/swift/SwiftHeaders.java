package dev.spillway.remote.internal.swift;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.network.ChecksumKind;
import dev.spillway.internal.network.Retry;
import dev.spillway.internal.network.bucket.ObjectInfo;
import dev.spillway.internal.network.bucket.ObjectMetadata;
import dev.spillway.internal.network.bucket.ObjectWrite;
import dev.spillway.internal.storage.MetadataEdit;
import dev.spillway.remote.internal.web.Response;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.security.Security;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Translates between an object's description and attributes, and Swift's headers. */
final class SwiftHeaders {
  private static final String META = "x-object-meta-";

  /** What Swift stores with an object besides its metadata, and so keeps in a copy of its own. */
  private static final Set<String> KEPT =
      Set.of(
          "cache-control",
          "content-disposition",
          "content-encoding",
          "content-language",
          "content-type",
          "expires",
          "x-delete-at",
          "x-robots-tag");

  /** What a header would not carry unchanged, or a reader would take for an encoded word. */
  private static final Pattern NOT_PLAIN = Pattern.compile("\\A\\z|\\A | \\z|  |\\p{Cntrl}|=\\?");

  /** A JVM in FIPS mode has none, and Swift knows no other checksum. */
  private static final boolean HAS_MD5 = Security.getAlgorithms("MessageDigest").contains("MD5");

  private SwiftHeaders() {}

  static ObjectInfo infoOf(String label, String key, Response response) throws IOException {
    // Ceph reports its own mark of a large object as if it were the user's.
    Map<String, String> headers = new TreeMap<>(response.headers());
    headers.remove(META + "static-large-object");
    String stamp = response.headers().getOrDefault("x-timestamp", "");
    long size = response.status() == 206 ? response.range(label).total() : response.length();
    if (size < 0) {
      throw new Retry.Passing(label, "the server's reply does not give the object's size");
    }
    return new ObjectInfo(
        key,
        size,
        stamp.matches("\\d{1,12}\\.\\d+")
            ? Instant.ofEpochSecond(Long.parseLong(stamp.substring(0, stamp.indexOf('.'))))
            : response.date("last-modified"),
        ObjectInfo.unquoted(response.header("etag")),
        headers,
        isBareMarker(key, size, headers.getOrDefault("content-type", "")));
  }

  /** The tag of an object is the MD5 of its bytes, unless it is made of segments. */
  static ChecksumKind.@Nullable Expected checksumOf(ObjectInfo info) {
    boolean plain =
        !Segments.isLarge(info)
            && !info.headers().containsKey("x-object-manifest")
            && info.etag().matches("\\p{XDigit}{32}");
    return plain && HAS_MD5
        ? new ChecksumKind.Expected(
            ChecksumKind.MD5,
            Base64.getEncoder().encodeToString(HexFormat.of().parseHex(info.etag())))
        : null;
  }

  /** Returns the tag that Swift will give these bytes, or null if this JVM cannot tell. */
  static @Nullable String tagOf(SpillBuffer bytes) throws IOException {
    return HAS_MD5 ? ChecksumKind.hex(ChecksumKind.MD5.of(bytes)) : null;
  }

  /** Swift's own convention, which its command line and graphical clients follow. */
  private static boolean isBareMarker(String key, long size, String contentType) {
    return size == 0
        && !key.endsWith("/")
        && contentType.split(";", 2)[0].equals("application/directory");
  }

  static Map<String, String> of(ObjectWrite put) {
    Map<String, String> headers =
        new TreeMap<>(put.model() == null ? Map.of() : put.model().headers());
    headers.keySet().removeIf(header -> !header.startsWith(META) && !KEPT.contains(header));
    MetadataEdit.apply(
        put.options(), headers, META, put.model() == null ? null : put.model().modified());
    headers.putIfAbsent("content-type", ObjectMetadata.guessContentType(put.key()));
    headers.compute(
        META + ObjectWrite.MARK, (header, old) -> put.mark().isEmpty() ? null : put.mark());
    headers.compute("if-none-match", (header, old) -> put.onlyIfAbsent() ? "*" : null);
    return headers;
  }

  static @Nullable String markOf(ObjectInfo info) {
    return info.headers().get(META + ObjectWrite.MARK);
  }

  static Map<String, @Nullable Object> attributes(ObjectInfo info, String view) {
    if (view.equals("user")) {
      Map<String, @Nullable Object> user = new TreeMap<>();
      ObjectMetadata.userView(info.headers(), META)
          .forEach((name, value) -> user.put(new String(name.getBytes(ISO_8859_1), UTF_8), value));
      return user;
    }
    Map<String, @Nullable Object> values = new HashMap<>();
    values.put("etag", info.key().isEmpty() ? null : info.etag());
    values.put("contentType", info.headers().get("content-type"));
    return values;
  }

  /** Returns the headers of a POST that sets one attribute and keeps the rest. */
  static Map<String, String> setting(
      String label, ObjectInfo info, String view, String attribute, @Nullable Object value)
      throws IOException {
    if (!view.equals("user") && !attribute.equals("contentType")) {
      throw new IllegalArgumentException(label + ": swift:" + attribute + " cannot be set");
    }
    if (value != null && attribute.contains("_")) {
      throw new FileSystemException(
          label, null, "\"" + attribute + "\" cannot name metadata: Swift would turn '_' into '-'");
    }
    ObjectInfo changed =
        view.equals("user") ? info : info.withHeader("content-type", (String) value);
    Map<String, String> headers =
        of(
            ObjectWrite.to(info.key(), List.of())
                .modelledOn(changed)
                .marked(requireNonNullElse(markOf(info), "")));
    if (view.equals("user")) {
      String raw = value == null ? null : encode(label, attribute, (byte[]) value);
      if (!attribute.equals(ObjectWrite.MARK)) {
        headers.compute(
            META + new String(attribute.getBytes(UTF_8), ISO_8859_1), (name, old) -> raw);
      }
    }
    // A POST drops what it does not repeat, which would empty a dynamic large object.
    headers.compute("x-object-manifest", (header, absent) -> info.headers().get(header));
    return headers;
  }

  /**
   * Swift's metadata is UTF-8, in names as in values, and its other clients decode nothing else.
   */
  private static String encode(String label, String name, byte[] value) throws FileSystemException {
    boolean international = name.matches("[a-z0-9.\\-\\P{ASCII}]+") && !name.matches("\\p{ASCII}+");
    String word = ObjectMetadata.encode(label, international ? "metadata" : name, value);
    String raw = new String(value, ISO_8859_1);
    return NOT_PLAIN.matcher(raw).find() ? word : raw;
  }
}
