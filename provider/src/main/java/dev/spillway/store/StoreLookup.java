package dev.spillway.store;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.uri.Keys;
import dev.spillway.internal.network.cache.StreamedFiles;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.Links;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.Stat;
import dev.spillway.store.FileDetails.Kind;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * Finds out what a path is in a store: from the listing that gave it, or by asking. {@code writes}
 * is guarded by itself, and the other state is concurrent.
 */
final class StoreLookup {

  /** How long after a listing has handed out an entry its details are trusted. */
  private static final long TRUSTED_NANOS = TimeUnit.SECONDS.toNanos(1);

  private static final int SLOTS = 4096;

  /** A question to the store, whose answer may be that there is nothing. */
  interface Question<T> {
    @Nullable T ask() throws IOException;
  }

  /** Where a write lands once links are followed, and what is there. */
  record Place(String key, @Nullable FileDetails existing) {}

  /** An entry as it was listed, after so many of this file system's own changes. */
  private record Listed(FileDetails details, long changes, long nanos) {}

  private final Store store;
  private final @Nullable StreamedFiles files;
  private final AtomicLong changes = new AtomicLong();
  private final AtomicLong lastTreeChange = new AtomicLong();

  /** The last change by the hash of its file's own name, which no link on the way can disguise. */
  private final AtomicLongArray lastChanges = new AtomicLongArray(SLOTS);

  /** The latest writes, oldest first. */
  private final Map<String, Long> writes = new LinkedHashMap<>();

  /** Directories that were just seen to be no links. */
  private final Map<String, Listed> directories = new ConcurrentHashMap<>();

  StoreLookup(Store store, @Nullable StreamedFiles files) {
    this.store = store;
    this.files = files;
  }

  /** Asks the store, and gives its failure the name of {@code path}. */
  static <T> @Nullable T naming(Path path, Question<T> question) throws IOException {
    try {
      return question.ask();
    } catch (IOException e) {
      throw Failures.renamed(e, Failures.label(path));
    }
  }

  static Stat statOf(Path path, FileDetails details) {
    FileTime modified = FileTime.from(details.modified());
    return new Stat(
        switch (details.kind()) {
          case FILE -> Stat.Kind.FILE;
          case DIRECTORY -> Stat.Kind.DIRECTORY;
          case LINK -> Stat.Kind.LINK;
          case OTHER -> Stat.Kind.OTHER;
        },
        details.size(),
        modified,
        FileTime.from(details.accessed()),
        modified,
        path.getFileSystem().getPath("/" + details.path()),
        "");
  }

  /** Returns the path as the store takes it. Behind a link, {@code ..} is the target's parent. */
  String keyOf(Path path) throws IOException {
    if (!store.hasLinks() || !path.toString().contains("..")) {
      return SlashPath.keyOf(path);
    }
    return resolve(path, "", path.toString(), 0);
  }

  private String resolve(Path asked, String directory, String text, int links) throws IOException {
    String key = text.startsWith("/") ? "" : directory;
    for (String name : text.split("/", -1)) {
      if (name.equals("..")) {
        FileDetails left = follow(asked, key, links).existing();
        if (left == null || left.kind() != Kind.DIRECTORY) {
          throw left == null ? Failures.missing(asked) : Failures.of(asked, Failures.NOT_DIRECTORY);
        }
        key = Keys.parentOf(left.path());
      } else if (!name.isEmpty() && !name.equals(".")) {
        key = Keys.join(key, name);
      }
    }
    return key;
  }

  /** Follows the links in the last place, also to where nothing is yet. */
  Place follow(Path path) throws IOException {
    return store.hasLinks()
        ? follow(path, keyOf(path), 0)
        : new Place(keyOf(path), ask(path, true));
  }

  private Place follow(Path asked, String key, int links) throws IOException {
    FileDetails found = naming(asked, () -> store.details(key, false));
    if (found == null || found.kind() != Kind.LINK) {
      return new Place(found == null ? key : found.path(), found);
    } else if (links >= Links.MOST_FOLLOWED) {
      throw Failures.of(asked, Failures.LINK_LOOP);
    }
    // Without a target it has stopped being a link, and is looked at again.
    String target =
        requireNonNullElse(naming(asked, () -> store.linkTarget(key)), Keys.nameOf(key));
    return follow(asked, resolve(asked, Keys.parentOf(found.path()), target, links + 1), links + 1);
  }

  /** Resolves every link on the way, which not every store does by itself. */
  String realKey(Path path) throws IOException {
    Place place = follow(path);
    if (place.existing() == null) {
      throw Failures.missing(path);
    }
    return store.hasLinks() ? withRealParent(path, place.key(), 0) : place.key();
  }

  private String withRealParent(Path asked, String key, int links) throws IOException {
    String parent = Keys.parentOf(key);
    if (parent.isEmpty()) {
      return key;
    }
    Listed known = directories.get(parent);
    String real = parent;
    if (known == null || !isFresh(known)) {
      long before = changes.get();
      try {
        Place place = follow(asked, parent, links);
        real = place.key();
        if (place.existing() != null && real.equals(parent)) {
          if (directories.size() >= SLOTS) {
            directories.clear();
          }
          directories.put(parent, new Listed(place.existing(), before, System.nanoTime()));
        }
      } catch (AccessDeniedException e) {
        // An account may be shown nothing above its own directory.
        return key;
      }
    }
    return Keys.join(
        withRealParent(asked, real, real.equals(parent) ? links : links + 1), Keys.nameOf(key));
  }

  /** Asks the store, whatever a listing has said. */
  @Nullable FileDetails ask(Path path, boolean follow) throws IOException {
    String key = keyOf(path);
    FileDetails found = naming(path, () -> store.details(key, follow));
    boolean suspect =
        found == null ? ((SlashPath) path).listed() != null : found.kind() == Kind.DIRECTORY;
    return !follow && suspect && !store.hasLinks() && linkTarget(path) != null
        ? FileDetails.of(key, Kind.LINK, 0, Instant.EPOCH)
        : found;
  }

  FileDetails require(Path path, boolean follow) throws IOException {
    FileDetails found = ask(path, follow);
    if (found == null) {
      throw Failures.missing(path);
    }
    return found;
  }

  /** Takes the listing's word while that is fresh, and otherwise asks. */
  FileDetails recall(Path path, boolean follow) throws IOException {
    return ((SlashPath) path).listed() instanceof Listed listed
            && !(follow && listed.details().kind() == Kind.LINK)
            && isFresh(listed)
        ? listed.details()
        : require(path, follow);
  }

  private boolean isFresh(Listed listed) {
    long last = Math.max(lastTreeChange.get(), lastChanges.get(slotOf(listed.details().path())));
    return last <= listed.changes() && System.nanoTime() - listed.nanos() < TRUSTED_NANOS;
  }

  private static int slotOf(String key) {
    return Math.floorMod(Keys.nameOf(key).hashCode(), SLOTS);
  }

  /** Is told of each change that this file system has made, or may have. */
  void changed(String key, boolean withAllBelow) {
    long now = changes.incrementAndGet();
    lastChanges.accumulateAndGet(slotOf(key), now, Math::max);
    if (withAllBelow) {
      lastTreeChange.accumulateAndGet(now, Math::max);
    }
  }

  /** Makes a change to one entry, and gives its failure the name of {@code path}. */
  void change(Path path, String key, Closeable change) throws IOException {
    try {
      change.close();
    } catch (IOException e) {
      throw Failures.renamed(e, Failures.label(path));
    } finally {
      changed(key, false);
    }
  }

  @Nullable String linkTarget(Path path) throws IOException {
    String key = keyOf(path);
    return key.isEmpty() ? null : naming(path, () -> store.linkTarget(key));
  }

  /** Returns whether a listing has shown a directory here. Only some stores must be asked again. */
  boolean wasListedAsDirectory(Path path) throws IOException {
    Object listed = ((SlashPath) path).listed();
    if (listed instanceof Listed entry && entry.details().kind() != Kind.LINK) {
      return entry.details().kind() == Kind.DIRECTORY;
    }
    return listed != null && require(path, true).kind() == Kind.DIRECTORY;
  }

  Listing list(Path directory) throws IOException {
    if (recall(directory, true).kind() != Kind.DIRECTORY) {
      throw new NotDirectoryException(Failures.label(directory));
    }
    return entries((SlashPath) directory);
  }

  /** Lists what is known to be a directory. */
  private Listing entries(SlashPath directory) throws IOException {
    String key = keyOf(directory);
    long before = changes.get();
    try {
      DirectoryStream<FileDetails> detailed = store.listDetails(key);
      if (detailed != null) {
        return withDetails(directory, detailed, before);
      }
      Iterator<String> names = store.list(key).iterator();
      return () -> {
        while (names.hasNext()) {
          String name = names.next();
          if (SlashPath.isName(name)) {
            return directory.entry(name, name);
          }
        }
        return null;
      };
    } catch (IOException e) {
      throw Failures.renamed(e, Failures.label(directory));
    }
  }

  private static Listing withDetails(
      SlashPath directory, DirectoryStream<FileDetails> stream, long before) {
    Iterator<FileDetails> rest = stream.iterator();
    return new Listing() {
      @Override
      public @Nullable Path next() throws IOException {
        try {
          while (rest.hasNext()) {
            FileDetails entry = rest.next();
            String name = Keys.nameOf(entry.path());
            if (SlashPath.isName(name)) {
              return directory.entry(name, new Listed(entry, before, System.nanoTime()));
            }
          }
          return null;
        } catch (DirectoryIteratorException e) {
          throw Failures.renamed(
              requireNonNullElse(e.getCause(), new IOException(e)), Failures.label(directory));
        }
      }

      @Override
      public void close() throws IOException {
        stream.close();
      }
    };
  }

  /** Returns the real key of a new entry, whose directory must exist. */
  String inDirectory(Path path, String key) throws IOException {
    FileDetails parent = naming(path, () -> store.details(Keys.parentOf(key), true));
    if (parent == null || parent.kind() != Kind.DIRECTORY) {
      throw parent == null ? Failures.missing(path) : Failures.of(path, Failures.NOT_DIRECTORY);
    }
    return Keys.join(parent.path(), Keys.nameOf(key));
  }

  void requireEmpty(Path directory) throws IOException {
    try (Listing entries = entries((SlashPath) directory)) {
      if (entries.next() != null) {
        throw Failures.notEmpty(directory);
      }
    }
  }

  /** Returns a mark of this file system's changes so far. */
  long now() {
    return changes.get();
  }

  /** Is told that this file system has written a file. */
  void written(String key) {
    synchronized (writes) {
      writes.remove(key);
      writes.put(key, changes.incrementAndGet());
      if (writes.size() > SLOTS) {
        writes.remove(writes.keySet().iterator().next());
      }
    }
  }

  /** Sees what size and time cannot: a write of the same length within the same second. */
  boolean wasWrittenSince(String key, long mark) {
    synchronized (writes) {
      return writes.getOrDefault(key, 0L) > mark;
    }
  }

  /** Is told that other content may now be at a key, which size and time need not show. */
  void replaced(String key, boolean directory) {
    changed(key, directory);
    if (files != null) {
      files.changed(key, directory);
    }
  }
}
