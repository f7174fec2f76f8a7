package dev.spillway.internal.network.bucket;

import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.network.ChecksumKind;
import dev.spillway.internal.network.Retry;
import dev.spillway.internal.storage.OpenMode;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.FileSystemException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The requests of one bucket. Each method retries passing failures itself, and throws NIO
 * exceptions that name the key.
 */
public interface BucketClient extends Closeable {
  /**
   * The server refused a write, or no longer knows its upload. It may be that an earlier attempt of
   * the same write succeeded.
   */
  final class Refused extends FileSystemException {
    /** Whether this was the first attempt, so that no earlier one can have succeeded. */
    final boolean atOnce;

    public Refused(String label, String reason) {
      this(label, reason, false);
    }

    public Refused(String label, String reason, boolean atOnce) {
      super(label, null, reason);
      this.atOnce = atOnce;
    }
  }

  /**
   * An upload in parts must start again: the server could not decide between racing writes, or
   * cannot copy parts into it.
   */
  final class Undecided extends FileSystemException {
    public Undecided(String label) {
      super(
          label,
          null,
          "the server could not decide between this write and another; nothing was stored");
    }
  }

  /** What the caller knows of an object, among a request's options. */
  enum Hint implements OpenOption {
    /** It is too small to have been uploaded in parts. */
    SMALL
  }

  /** A request with a condition, which a server may ignore. */
  enum Step {
    CREATE,
    REPLACE,
    DELETE
  }

  /**
   * A response with bytes from the start of an object.
   *
   * @param info its size is -1 if the body is the whole object, of a length that was not told
   * @param checksum of the whole object
   */
  record Opened(ObjectInfo info, InputStream body, ChecksumKind.@Nullable Expected checksum) {
    public Opened(ObjectInfo info, InputStream body) {
      this(info, body, null);
    }

    /** Returns an object that had no range to give, as a second request found it. */
    public static Opened empty(String label, @Nullable ObjectInfo found) throws IOException {
      if (found == null || found.size() > 0) {
        throw new Retry.Passing(label, "it keeps changing");
      }
      return new Opened(found, InputStream.nullInputStream());
    }
  }

  /**
   * One page of a listing.
   *
   * @param next what asks for the following page, or null after the last
   */
  record Page(List<ObjectInfo> objects, List<String> prefixes, @Nullable String next) {}

  /** An upload in parts, numbered from 1. Parts may be sent from many threads. */
  interface Multipart {
    void upload(int number, SpillBuffer bytes) throws IOException;

    /** Only called where {@link BucketClient#copiesParts}. */
    void copy(int number, BucketClient from, ObjectInfo source, long start, long end)
        throws IOException;

    void complete() throws IOException;

    void abort() throws IOException;
  }

  String label(String key);

  /** Returns a value that is equal for connections to which a name means the same bucket. */
  Object server();

  /** Returns the server's name in the disk cache, which is the same in every run. */
  default String address() {
    return server().toString();
  }

  String bucket();

  /** Returns this bucket with requests that all carry those of the options that they take. */
  default BucketClient with(List<OpenOption> options) {
    return this;
  }

  /** Returns whether a condition is sure to be checked. Where it is not, the caller asks first. */
  default boolean honours(Step step) {
    return true;
  }

  /**
   * Is told of a marker that was just made, with which a condition can be tried out without harm.
   */
  default void tryConditions(ObjectWrite marker, SpillBuffer nothing) {}

  /** Returns a write whose conditions include those that its options set. */
  default ObjectWrite withOptionsConditions(ObjectWrite put) throws IOException {
    return put;
  }

  /** Fails unless the options' conditions on an object that is read, or that is copied, hold. */
  default void checkSource(ObjectInfo source, List<OpenOption> options, boolean copied)
      throws IOException {}

  /** Returns the checksum that the options say a write's bytes have. */
  default ChecksumKind.@Nullable Expected promisedChecksum(List<OpenOption> options) {
    return null;
  }

  /** Returns whether the server can copy an object of another bucket to this one. */
  default boolean reaches(BucketClient from, ObjectInfo source, List<OpenOption> options)
      throws IOException {
    return server().equals(from.server());
  }

  /** Refuses options that this store does not know. */
  void checkOptions(Path path, OpenMode mode);

  @Nullable ObjectInfo head(String key, List<OpenOption> options) throws IOException;

  /** Opens the first {@code length} bytes, or all if there are fewer. */
  Opened open(String key, long length, List<OpenOption> options) throws IOException;

  /** Opens all of that version if its checksum may come only so, and otherwise returns null. */
  default @Nullable Opened openWhole(ObjectInfo version, List<OpenOption> options)
      throws IOException {
    return null;
  }

  /** Opens a range of exactly that version. */
  InputStream openRange(ObjectInfo version, long start, long end, List<OpenOption> options)
      throws IOException;

  void put(ObjectWrite put, SpillBuffer bytes) throws IOException;

  Multipart begin(ObjectWrite put) throws IOException;

  /** Copies {@code put.model()} from a bucket of the same server. */
  void copy(BucketClient from, ObjectWrite put) throws IOException;

  boolean copiesParts();

  int maxParts();

  /** Returns whether all parts but the last must be of one size, however many there are. */
  default boolean needsEqualParts() {
    return false;
  }

  /** Returns the mark that an object was written with, or null. */
  @Nullable String markOf(ObjectInfo info);

  /** Lists one level below {@code prefix}. */
  Page list(String prefix, @Nullable String next, int limit) throws IOException;

  /**
   * Lists all levels below {@code prefix}, from a page's {@code next} or else after the key {@code
   * after}.
   */
  Page listFlat(String prefix, @Nullable String after, @Nullable String next) throws IOException;

  /** Returns whether listings come in order of keys, and take a prefix that ends within a name. */
  boolean isOrdered();

  /** Returns whether an object here can be an {@link ObjectInfo#bareMarker}. */
  default boolean hasBareMarkers() {
    return false;
  }

  /** Returns the ids of a key's versions, newest first. */
  default List<String> versions(String key) throws IOException {
    throw new UnsupportedOperationException(label(key) + ": this store keeps no versions");
  }

  /** A signed URL, with the headers that its request must carry. */
  record Signed(URI uri, Map<String, String> headers, Instant expires) {}

  /** Returns a URL with which others can get, or put, one object. */
  default Signed sign(String key, boolean put, Duration validity, List<OpenOption> options)
      throws IOException {
    throw new UnsupportedOperationException(label(key) + ": this store signs no URLs");
  }

  /** Deletes a key; one that is missing is no error. */
  void delete(String key, @Nullable ObjectInfo onlyIfStill, List<OpenOption> options)
      throws IOException;

  /** Deletes up to 1,000 keys, and returns a failure for each that is left. */
  List<IOException> deleteAll(List<String> keys) throws IOException;

  void createBucket() throws IOException;

  void deleteBucket() throws IOException;

  Set<String> views();

  Map<String, @Nullable Object> attributes(ObjectInfo info, String view, Predicate<String> wanted)
      throws IOException;

  /**
   * Returns the copy onto itself that sets an attribute, or null if {@link #setAttribute} sets it.
   */
  default @Nullable ObjectWrite rewriteFor(
      ObjectInfo info, String view, String name, @Nullable Object value) throws IOException {
    return null;
  }

  /** Sets an attribute in place. */
  void setAttribute(ObjectInfo info, String view, String name, @Nullable Object value)
      throws IOException;
}
