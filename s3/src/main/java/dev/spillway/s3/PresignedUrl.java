package dev.spillway.s3;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.network.bucket.BucketClient;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/**
 * A URL with which anyone can get or put one object for a while, without credentials. It carries
 * the stored bytes: no filter is applied.
 *
 * <p>The first one of a file system asks the server for the bucket's region. A URL that temporary
 * credentials have signed ends when they do.
 */
public final class PresignedUrl {
  private final BucketClient.Signed signed;

  private PresignedUrl(BucketClient.Signed signed) {
    this.signed = signed;
  }

  /**
   * Returns a URL for GET. It takes {@link S3Option#version}, and options named like S3's
   * parameters {@code response-content-disposition} and so on.
   *
   * @param validity from 1 second to 7 days
   */
  public static PresignedUrl get(Path path, Duration validity, S3Option... options)
      throws IOException {
    return sign(path, false, validity, options);
  }

  /**
   * Returns a URL for PUT. The options and the default headers become {@link #headers}.
   *
   * @param validity from 1 second to 7 days
   */
  public static PresignedUrl put(Path path, Duration validity, S3Option... options)
      throws IOException {
    StoragePath.of(path).storage().checkWritable(path);
    return sign(path, true, validity, options);
  }

  private static PresignedUrl sign(Path path, boolean put, Duration validity, S3Option... options)
      throws IOException {
    StoragePath object = S3Objects.locate(path);
    String key = SlashPath.keyOf(object.path());
    if (key.isEmpty()) {
      throw Failures.of(path, Failures.IS_DIRECTORY);
    }
    BucketClient bucket = S3Objects.storageOf(object).client();
    bucket.checkOptions(path, put ? OpenMode.forOutput(options) : OpenMode.forInput(options));
    return new PresignedUrl(bucket.sign(key, put, validity, List.of(options)));
  }

  /** Returns the URL, which is a secret for as long as it is valid. */
  public URI uri() {
    return signed.uri();
  }

  /**
   * Returns what the request must carry, by lower-case name: nothing, unless options or default
   * headers call for some.
   */
  public Map<String, String> headers() {
    return signed.headers();
  }

  /** Returns when it stops being valid. */
  public Instant expires() {
    return signed.expires();
  }

  /** Leaves out the signature, and the headers, which may hold a key. */
  @Override
  public String toString() {
    return "PresignedUrl["
        + uri().toString().replaceFirst("\\?.*", "")
        + ", until "
        + expires()
        + "]";
  }
}
