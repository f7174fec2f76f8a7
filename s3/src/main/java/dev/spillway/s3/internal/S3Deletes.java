package dev.spillway.s3.internal;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.network.Retry;
import dev.spillway.internal.network.bucket.ObjectInfo;
import dev.spillway.internal.network.bucket.ObjectWrite;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.services.s3.model.DeleteObjectResponse;
import software.amazon.awssdk.services.s3.model.DeleteObjectsResponse;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.S3Error;

/** Deletes objects, singly and in batches. */
final class S3Deletes {
  private final S3Requests requests;
  private volatile boolean withoutBatches;

  S3Deletes(S3Requests requests) {
    this.requests = requests;
  }

  void delete(String key, @Nullable ObjectInfo onlyIfStill, List<OpenOption> options)
      throws IOException {
    Alternatives.Attempt<S3Conditions.Headers, DeleteObjectResponse> attempt =
        condition ->
            requests
                .client()
                .deleteObject(
                    request ->
                        request
                            .bucket(requests.bucket())
                            .key(key)
                            .ifMatch(condition.ifMatch())
                            .versionId(S3Headers.version(options))
                            .overrideConfiguration(
                                S3Requests.carrying(requests.headers().plain(options))));
    S3Conditions conditions = requests.server().conditions();
    ObjectWrite guard = ObjectWrite.to(key, options).onCondition(false, onlyIfStill);
    try {
      requests.send(
          key, () -> conditions.sendIfImplemented(conditions.onDeletes, guard, requests, attempt));
    } catch (NoSuchFileException e) {
      if (e.getReason() != null) {
        throw e;
      }
    }
  }

  /** A key that the batch's reply does not account for is deleted singly. */
  List<IOException> deleteAll(List<String> keys) throws IOException {
    List<IOException> failures = new ArrayList<>();
    Set<String> left = new LinkedHashSet<>(keys);
    // XML cannot carry control characters, and a server may trim what it parses.
    DeleteObjectsResponse reply =
        sendBatch(
            keys.stream()
                .filter(
                    key ->
                        !withoutBatches
                            && key.equals(key.strip())
                            && key.chars().allMatch(c -> c >= ' ' && c < 0xFFFE))
                .toList());
    reply.deleted().forEach(deleted -> left.remove(deleted.key()));
    for (S3Error error : reply.errors()) {
      IOException failure =
          requests
              .failures(error.key())
              .ofAnswer(200, requireNonNullElse(error.code(), ""), error.message());
      if (!(failure instanceof Retry.Passing)
          && left.remove(error.key())
          && !(failure instanceof NoSuchFileException)) {
        failures.add(failure);
      }
    }
    for (String key : left) {
      try {
        delete(key, null, List.of());
      } catch (FileSystemException e) {
        failures.add(e);
      }
    }
    return failures;
  }

  /** Only a server that has no batches at all is spared the next one. */
  private DeleteObjectsResponse sendBatch(List<String> keys) throws IOException {
    DeleteObjectsResponse nothing = DeleteObjectsResponse.builder().build();
    List<ObjectIdentifier> objects =
        keys.stream().map(key -> ObjectIdentifier.builder().key(key).build()).toList();
    return keys.isEmpty()
        ? nothing
        : requests.send(
            keys.get(0),
            () -> {
              try {
                return requests
                    .client()
                    .deleteObjects(
                        request ->
                            request
                                .bucket(requests.bucket())
                                .delete(delete -> delete.objects(objects))
                                .overrideConfiguration(requests.plain()));
              } catch (AwsServiceException e) {
                if (e.statusCode() == 501 || e.statusCode() == 405) {
                  withoutBatches = true;
                } else if (e.statusCode() != 400 || S3Failures.isPassing(S3Failures.codeOf(e))) {
                  throw e;
                }
                return nothing;
              }
            });
  }
}
