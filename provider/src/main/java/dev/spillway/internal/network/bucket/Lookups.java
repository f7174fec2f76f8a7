package dev.spillway.internal.network.bucket;

import static dev.spillway.internal.nio.SlashPath.keyOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.Stat;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Finds out what a name is: an object, a directory or nothing. */
record Lookups(Bucket bucket) {
  private static final int MAX_KEY = 1024;

  /** The version of a directory for which an empty object of its own name stands. */
  private static final String BARE = "bare";

  private record FileKey(Object server, String bucket, String key) {
    @Override
    public String toString() {
      return bucket + "/" + key;
    }
  }

  static String checkedKey(Path path) throws FileSystemException {
    String key = keyOf(path);
    if (key.length() > MAX_KEY / 3 && key.getBytes(UTF_8).length > MAX_KEY) {
      throw Failures.of(path, "File name too long: a key has at most " + MAX_KEY + " bytes");
    }
    return key;
  }

  Object fileKey(String key) {
    return new FileKey(bucket.client().server(), bucket.client().bucket(), key);
  }

  Stat statOf(ObjectInfo info) {
    // Listings give milliseconds and headers seconds; one object must not seem to have two times.
    FileTime time =
        info.bareMarker()
            ? Stat.UNKNOWN_TIME
            : FileTime.from(info.modified().getEpochSecond(), TimeUnit.SECONDS);
    return new Stat(
        info.bareMarker() ? Stat.Kind.DIRECTORY : Stat.Kind.FILE,
        info.size(),
        time,
        time,
        time,
        fileKey(info.key()),
        info.bareMarker() ? BARE : info.etag());
  }

  Stat directoryStat(String key) {
    return Stat.of(Stat.Kind.DIRECTORY, 0, Stat.UNKNOWN_TIME, fileKey(key));
  }

  static boolean hasBareMarker(Stat directory) {
    return directory.version().equals(BARE);
  }

  /** Returns what a listing or a recent answer says. */
  @Nullable Stat known(Path path, String key) {
    if (((SlashPath) path).listed() instanceof ObjectListing.Listed listed
        && listed.isCurrent(bucket.knownKeys(), key)) {
      return listed.fact.stat();
    }
    KnownKeys.Fact fact = bucket.knownKeys().recall(key);
    return fact == null ? null : fact.stat();
  }

  Stat stat(Path path) throws IOException {
    Stat known = known(path, checkedKey(path));
    return known != null ? known : ask(path).stat();
  }

  /** Does the same for one of many entries that are dealt with long after they were listed. */
  Stat statAmongSiblings(Path path) throws IOException {
    String key = checkedKey(path);
    if (known(path, key) == null
        && ((SlashPath) path).listed() instanceof ObjectListing.Listed listed) {
      listed.refresh(key);
    }
    return stat(path);
  }

  /** Returns the object at a path with its headers, as recently seen, or null for a directory. */
  @Nullable ObjectInfo described(Path path) throws IOException {
    String key = checkedKey(path);
    Stat known = known(path, key);
    if (known != null && known.isDirectory()) {
      return null;
    }
    KnownKeys.Fact fact = bucket.knownKeys().recall(key);
    boolean current = fact != null && fact.object() != null && fact.stat().equals(known);
    return withHeaders(path, (current ? requireNonNull(fact) : ask(path)).object());
  }

  /** Refuses an object that only a listing has shown, for the reason that the server gives. */
  @Nullable ObjectInfo withHeaders(Path path, @Nullable ObjectInfo object) throws IOException {
    if (object == null || !object.headers().isEmpty()) {
      return object;
    }
    ObjectInfo full = bucket.client().head(object.key(), List.of());
    if (full == null) {
      throw Failures.missing(path);
    }
    return full;
  }

  /** Asks the server, and remembers the answer. */
  KnownKeys.Fact ask(Path path) throws IOException {
    String key = checkedKey(path);
    KnownKeys.Moment moment = bucket.knownKeys().now();
    ObjectInfo object;
    try {
      object = objectOrDirectory(key);
    } catch (FileSystemException e) {
      throw Failures.label(path).equals(e.getFile())
          ? e
          : Failures.renamed(e, Failures.label(path));
    }
    KnownKeys.Fact fact =
        new KnownKeys.Fact(
            object == null ? directoryStat(key) : statOf(object),
            moment,
            object == null || object.bareMarker() ? null : object);
    bucket.knownKeys().remember(key, fact);
    return fact;
  }

  private @Nullable ObjectInfo objectOrDirectory(String key) throws IOException {
    Directories directories = new Directories(bucket);
    ObjectInfo object = null;
    AccessDeniedException denied = null;
    try {
      object = key.isEmpty() ? null : bucket.find(key);
    } catch (AccessDeniedException e) {
      // A role with rights on home/alice/* is denied home/alice itself, but may list what is below.
      denied = e;
    }
    if (object != null && (object.size() > 0 || object.bareMarker())) {
      return object;
    }
    boolean directory;
    try {
      directory = directories.exists(key);
    } catch (AccessDeniedException e) {
      if (object != null) {
        return object;
      }
      throw denied == null ? e : denied;
    }
    if (object == null && !directory) {
      throw new NoSuchFileException(bucket.label(key));
    }
    return object != null && directory ? object.asBareMarker() : object;
  }

  /** Returns a directory's marker, as recently seen, or null if it has none. */
  @Nullable ObjectInfo marker(String key) throws IOException {
    KnownKeys.Fact fact = key.isEmpty() ? null : bucket.knownKeys().recall(key + "/");
    if (fact == null && !key.isEmpty()) {
      KnownKeys.Moment moment = bucket.knownKeys().now();
      fact =
          new KnownKeys.Fact(
              directoryStat(key), moment, bucket.client().head(key + "/", List.of()));
      bucket.knownKeys().remember(key + "/", fact);
    }
    return fact == null ? null : fact.object();
  }
}
