package dev.spillway.s3;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.network.HeaderFields;
import dev.spillway.internal.network.bucket.ObjectMetadata;
import java.nio.file.CopyOption;
import java.nio.file.OpenOption;
import java.util.Locale;

/**
 * A request parameter for one open or copy, as the header that the S3 API defines for it. As a file
 * system's default, it goes in the setting {@code headers}.
 *
 * <p>Each is sent only with the requests that take it. Given alone to {@code Files.write} or {@code
 * newOutputStream}, such options keep the default of creating and truncating.
 *
 * @param name the header's name, in lower case
 * @param value its value, in printable ASCII
 */
public record S3Option(String name, String value) implements OpenOption, CopyOption {
  /** Refuses a name or value that a header cannot hold. */
  public S3Option {
    HeaderFields.check(name, value);
    name = name.toLowerCase(Locale.ROOT);
  }

  /** Returns any request header, such as {@code Cache-Control} or {@code x-amz-tagging}. */
  public static S3Option header(String name, String value) {
    return new S3Option(name, value);
  }

  /** Reads, or copies from, one version of the object. */
  public static S3Option version(String versionId) {
    return header("x-amz-version-id", versionId);
  }

  /**
   * Writes, or reads, only if the object still has this {@code s3:etag}, at any size. Otherwise
   * {@link FileChangedException} is thrown, for a write at {@code close()} at the latest. For a
   * copy or a move it is about the target.
   */
  public static S3Option ifMatch(String etag) {
    String bare = etag.strip().replace("\"", "");
    if (bare.isEmpty()) {
      throw new IllegalArgumentException("ifMatch takes an ETag, such as the attribute s3:etag");
    }
    return header("if-match", bare.equals("*") ? bare : '"' + bare + '"');
  }

  /** Sets the content type, which is otherwise guessed from the name. */
  public static S3Option contentType(String type) {
    return header("content-type", type);
  }

  /** Sets the storage class, such as {@code STANDARD_IA}. */
  public static S3Option storageClass(String storageClass) {
    return header("x-amz-storage-class", storageClass);
  }

  /** Sets a canned ACL, such as {@code bucket-owner-full-control}. */
  public static S3Option acl(String acl) {
    return header("x-amz-acl", acl);
  }

  /** Sets server-side encryption: {@code AES256} or {@code aws:kms}. */
  public static S3Option encryption(String algorithm) {
    return header("x-amz-server-side-encryption", algorithm);
  }

  /** Accepts the charges of a requester-pays bucket. */
  public static S3Option requesterPays() {
    return header("x-amz-request-payer", "requester");
  }

  /** Sets user metadata, which the {@code user} view shows. */
  public static S3Option metadata(String name, String text) {
    return header("x-amz-meta-" + name, ObjectMetadata.encode(text));
  }

  /** Leaves out the value, which may be a key. */
  @Override
  public String toString() {
    return "S3Option[" + name + "]";
  }
}
