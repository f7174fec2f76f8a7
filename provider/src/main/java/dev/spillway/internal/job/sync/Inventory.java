package dev.spillway.internal.job.sync;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.job.tree.Pace;
import dev.spillway.internal.job.tree.Trail;
import dev.spillway.internal.network.bucket.BucketTrees;
import dev.spillway.internal.storage.LazilySized;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.SpareNames;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.StoragePath;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.jspecify.annotations.Nullable;

/** Lists one tree, and decodes nothing. Its steps share only the sorter and the volatile flags. */
final class Inventory implements Closeable {
  /** A directory whose entries are being listed. */
  private static final class Directory {
    final Trail trail;
    final String prefix;
    final boolean included;
    volatile boolean holdsSelected;
    volatile boolean holdsSpared;

    Directory(Trail trail, String prefix, boolean included) {
      this.trail = trail;
      this.prefix = prefix;
      this.included = included;
    }
  }

  final Sorter<Entry> entries = Sorter.ofEntries(Entry.ORDER);
  private final StoragePath root;
  private final Selection selection;
  private final boolean bucket;
  private final boolean slow;

  /** The other tree, if this one is the source. */
  private final @Nullable StoragePath target;

  private final boolean followLinks;

  /** Null unless this is the target, and a question to it costs a request. */
  private final @Nullable Lookalikes lookalikes;

  private @Nullable Listing top;

  Inventory(
      StoragePath root, Selection selection, @Nullable StoragePath target, boolean followLinks)
      throws IOException {
    this.bucket = BucketTrees.holds(root);
    this.slow = Pace.answersSlowly(root);
    this.root = bucket ? BucketTrees.forOneWalk(root) : root;
    this.selection = selection;
    this.target = target;
    this.followLinks = followLinks;
    this.lookalikes = slow && target == null ? new Lookalikes() : null;
  }

  /** Opens the top directory, or returns false if there is nothing of its name. */
  boolean open() throws IOException {
    try {
      top = root.storage().list(root.path());
      return true;
    } catch (NoSuchFileException e) {
      return false;
    }
  }

  void list(Batch batch) throws IOException {
    if (top != null) {
      list(top, new Directory(Trail.startingAt(root), "", selection.includesAll()), batch);
    }
  }

  private void list(Listing listing, Directory directory, Batch batch) throws IOException {
    try {
      for (Path next; (next = listing.next()) != null; ) {
        StoragePath place = root.at(next);
        if (slow) {
          batch.fork(inner -> entry(place, directory, inner));
        } else {
          batch.attempt(() -> entry(place, directory, batch));
        }
      }
    } finally {
      if (slow) {
        batch.join();
      }
    }
    for (String label : listing.skipped()) {
      batch.attempt(() -> unusable(directory, Listing.unnamable(label)));
    }
  }

  /** What cannot be copied is a failure in the source, and in the target is left alone. */
  private void unusable(Directory directory, IOException why) throws IOException {
    directory.holdsSpared = true;
    if (target != null) {
      throw why;
    }
  }

  private void entry(StoragePath place, Directory above, Batch batch) throws IOException {
    Path own = requireNonNull(place.path().getFileName());
    String name = above.prefix + own;
    BasicFileAttributes what = place.storage().statIfExists(place.path(), false);
    if (what == null) {
      return;
    }
    if (!what.isDirectory() && SpareNames.isSpare(own.toString())) {
      boolean abandoned = SpareNames.isAbandoned(own.toString(), what.lastModifiedTime());
      if (target == null) {
        add(place, name, what, abandoned ? Entry.Role.LEFTOVER : Entry.Role.SPARED, above);
      }
      return;
    }
    boolean follow = followLinks && what.isSymbolicLink() && !selection.excludes(name, false);
    if (follow) {
      what = place.storage().stat(place.path(), true);
    }
    boolean directory = kind(what) == Stat.Kind.DIRECTORY;
    boolean included = above.included || selection.includes(name, directory);
    if (selection.excludes(name, directory) || (!included && !directory)) {
      add(place, name, what, Entry.Role.SPARED, above);
    } else if (!isText(own)) {
      unusable(above, Failures.of(place.path(), "the name is not text in this locale's encoding"));
    } else if (what.isOther()) {
      add(place, name, what, Entry.Role.SPARED, above);
      unusable(above, Failures.of(place.path(), "it is neither a file, a directory nor a link"));
    } else if (directory) {
      Directory inside = new Directory(above.trail.into(place, follow), name + "/", included);
      if (follow) {
        Overlap.refuse(place, requireNonNull(target));
      }
      try (Listing listing = place.storage().list(place.path())) {
        list(listing, inside, batch);
      } finally {
        add(
            place,
            name,
            what,
            !included && !inside.holdsSelected
                ? Entry.Role.SPARED
                : inside.holdsSpared ? Entry.Role.HOLDS_SPARED : Entry.Role.SELECTED,
            above);
      }
    } else {
      if (follow) {
        Overlap.refuse(place, requireNonNull(target));
      }
      add(place, name, what, Entry.Role.SELECTED, above);
    }
  }

  private static boolean isText(Path name) {
    try {
      return name.toString().indexOf('\ufffd') < 0
          || name.getFileSystem().getPath(name.toString()).equals(name);
    } catch (InvalidPathException e) {
      return false;
    }
  }

  private void add(
      StoragePath place, String name, BasicFileAttributes what, Entry.Role role, Directory above)
      throws IOException {
    if (role == Entry.Role.SELECTED || role == Entry.Role.HOLDS_SPARED) {
      above.holdsSelected = true;
    }
    if (role == Entry.Role.SPARED || role == Entry.Role.HOLDS_SPARED) {
      above.holdsSpared = true;
    }
    if (lookalikes != null) {
      lookalikes.add(name);
    }
    BasicFileAttributes stored = what;
    if (what instanceof LazilySized) {
      StoragePath bottom = place.bottom(true);
      stored = bottom.storage().stat(bottom.path(), true);
    }
    entries.add(
        new Entry(
            name,
            kind(what),
            stored instanceof LazilySized ? -1 : stored.size(),
            what.lastModifiedTime().toMillis(),
            bucket && what instanceof Stat stat ? stat.version() : "",
            role));
  }

  /**
   * Returns whether to ask for a name that was not listed, in case it is here in another spelling.
   */
  boolean isWorthAskingFor(String name) {
    return lookalikes == null || lookalikes.mayHold(name);
  }

  /** To Java, a junction of Windows is a directory and "other". */
  static Stat.Kind kind(BasicFileAttributes what) {
    if (what.isOther()) {
      return Stat.Kind.OTHER;
    }
    return what.isSymbolicLink()
        ? Stat.Kind.LINK
        : what.isDirectory() ? Stat.Kind.DIRECTORY : Stat.Kind.FILE;
  }

  @Override
  public void close() throws IOException {
    entries.close();
    if (top != null) {
      top.close();
    }
  }
}
