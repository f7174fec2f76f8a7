package dev.spillway.it.dialect;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * All that the store remembers of an object.
 *
 * @param etag without quotes
 * @param headers by their names in lower case: content headers, {@code x-amz-meta-*}, encryption
 *     (of a customer key, the algorithm and the MD5), class unless it is STANDARD, website
 *     redirect, ACL, Object Lock and {@code x-amz-restore}
 * @param parts the size of each part; empty unless it was uploaded in parts
 */
@SuppressWarnings("ArrayRecordComponent")
public record StoredObject(
    byte[] content,
    String etag,
    Instant modified,
    Map<String, String> headers,
    Map<String, String> tags,
    @Nullable Checksum checksum,
    List<Integer> parts) {
  static final String STORAGE_CLASS = "x-amz-storage-class";
  static final String RESTORE = "x-amz-restore";

  public StoredObject {
    headers = Collections.unmodifiableMap(new TreeMap<>(headers));
    tags = Collections.unmodifiableMap(new TreeMap<>(tags));
  }

  public @Nullable String header(String name) {
    return headers.get(name);
  }

  public String storageClass() {
    return headers.getOrDefault(STORAGE_CLASS, "STANDARD");
  }

  public StoredObject withHeader(String name, String value) {
    Map<String, String> changed = new TreeMap<>(headers);
    changed.put(name, value);
    return new StoredObject(content, etag, modified, changed, tags, checksum, parts);
  }

  public StoredObject withTags(Map<String, String> others) {
    return new StoredObject(content, etag, modified, headers, others, checksum, parts);
  }

  /** Returns the object with other bytes under the same ETag and checksum, as if it had rotted. */
  public StoredObject withContent(byte[] other) {
    return new StoredObject(other, etag, modified, headers, tags, checksum, parts);
  }

  /** Returns an archived object whose restoration has begun. Model: HeadObject, Restore. */
  public StoredObject restoring() {
    return withHeader(RESTORE, "ongoing-request=\"true\"");
  }

  /** Returns an archived object that can be read for the time being. */
  public StoredObject restored() {
    return withHeader(
        RESTORE, "ongoing-request=\"false\", expiry-date=\"Fri, 01 Jan 2100 00:00:00 GMT\"");
  }

  String quotedEtag() {
    return '"' + etag + '"';
  }

  /**
   * Model: GetObject, "Storage classes", and CopyObject, StorageClass. The status is recorded in
   * test_s3_get_deep_archive_object_restore.
   */
  void requireReadable() {
    boolean archived =
        Set.of("GLACIER", "DEEP_ARCHIVE").contains(storageClass())
            || headers.containsKey("x-amz-archive-status");
    if (archived && !headers.getOrDefault(RESTORE, "").contains("\"false\"")) {
      throw new Refusal(
          403, "InvalidObjectState", "The operation is not valid for the object's storage class");
    }
  }
}
