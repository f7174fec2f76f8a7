package dev.spillway.internal.network.bucket;

import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.List;

/** What spares a job on a whole tree the questions that a single call has to ask. */
public final class BucketTrees {
  private BucketTrees() {}

  /** Returns whether a place is in a bucket that does not imitate a disk. */
  public static boolean holds(StoragePath place) throws IOException {
    return place.bottom(false).storage() instanceof BucketStorage objects
        && !objects.bucket.settings().strict();
  }

  /**
   * Makes a directory in a bucket that {@link #holds} it, under a name that the caller knows to be
   * free.
   */
  public static void createDirectory(StoragePath place) throws IOException {
    place.storage().checkWritable(place.path());
    StoragePath bottom = place.bottom(false);
    String prefix = Bucket.prefixOf(Lookups.checkedKey(bottom.path()));
    new Directories(((BucketStorage) bottom.storage()).bucket)
        .create(bottom.path(), ObjectWrite.to(prefix, List.of()).ifAbsent());
  }

  /**
   * Finds out, at the marker of a directory that exists, whether the server keeps a key from being
   * taken twice. If it does, new files need not ask first.
   *
   * @param mayMark whether to give a directory without a marker one
   */
  public static void learnConditions(StoragePath directory, boolean mayMark) throws IOException {
    StoragePath bottom = directory.bottom(false);
    Bucket bucket = ((BucketStorage) bottom.storage()).bucket;
    String prefix = Bucket.prefixOf(Lookups.checkedKey(bottom.path()));
    if (prefix.isEmpty()
        || !bucket.settings().conditionalWrites()
        || bucket.client().honours(BucketClient.Step.CREATE)) {
      return;
    }
    try {
      // A server that ignores the condition would replace a marker, and so erase its metadata.
      ObjectInfo marker = bucket.find(prefix);
      if (marker == null && mayMark) {
        bucket.putMarker(ObjectWrite.to(prefix, List.of()).ifAbsent());
      } else if (marker != null && marker.size() == 0) {
        bucket.putMarker(ObjectWrite.to(prefix, List.of()).ifAbsent().modelledOn(marker));
      }
    } catch (FileSystemException e) {
      // A refusal is the answer. After any other failure, each file asks for itself.
    }
  }

  /**
   * Returns a directory in a bucket that {@link #holds} it, for one walk that only reads. However
   * slow that is, it lists no page twice.
   */
  public static StoragePath forOneWalk(StoragePath directory) throws IOException {
    StoragePath bottom = directory.bottom(false);
    Bucket bucket = ((BucketStorage) bottom.storage()).bucket;
    BucketStorage view = new BucketStorage(bucket.client(), bucket.settings().forOneWalk());
    String prefix = Bucket.prefixOf(Lookups.checkedKey(bottom.path()));
    bucket
        .knownKeys()
        .emptiedBelow(prefix)
        .forEach(below -> view.bucket.knownKeys().keep(prefix + below));
    return new StoragePath(view, bottom.path());
  }
}
