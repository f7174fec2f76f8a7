package dev.spillway.s3.internal;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.network.bucket.ObjectInfo;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The version of an object that the server copies from, whole or in parts.
 *
 * @param headers what a copy must carry for its source, such as the customer's key
 */
record CopySource(
    String label,
    String bucket,
    String key,
    @Nullable String versionId,
    @Nullable String ifMatch,
    Map<String, String> headers) {
  static CopySource of(S3Requests in, ObjectInfo source, List<OpenOption> options) {
    return new CopySource(
        in.label(source.key()),
        in.bucket(),
        source.key(),
        S3Headers.version(options),
        source.etag().isEmpty() ? null : S3Conditions.quote(source.etag()),
        in.headers().copySource(source, options));
  }

  /** Returns a copy's failure, named after the source if that is the cause. */
  IOException named(FileSystemException failure) {
    return failure instanceof S3Failures.Archived
            || (failure instanceof NoSuchFileException && failure.getReason() == null)
        ? Failures.renamed(failure, label)
        : failure;
  }

  /** Leaves out the headers, which may hold a key. */
  @Override
  public String toString() {
    return label;
  }
}
