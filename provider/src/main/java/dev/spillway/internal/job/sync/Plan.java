package dev.spillway.internal.job.sync;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.storage.KeyedObjects;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.StoragePath;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a sync has to do, from a merge of the two inventories. Used by one thread. */
final class Plan implements Closeable {
  /** Directories, from the top down, and then the files for them. */
  static final class Additions {
    final Sorter<Entry> directories = Sorter.ofEntries(Comparator.comparingInt(Entry::depth));
    final Sorter<Change> files =
        new Sorter<>(
            Comparator.comparing(Change::source, Entry.ORDER), Change::write, Change::read);
  }

  final Sorter<Entry> leftovers = Sorter.ofEntries(Entry.ORDER);
  final Additions first = new Additions();
  final Sorter<Entry> deletions = Sorter.ofEntries(Comparator.comparingInt(Plan::deletionRound));

  /** What has to wait until something else of its name has been deleted. */
  final Additions last = new Additions();

  long files;
  long bytes;
  long unchanged;
  boolean deletes;

  private final StoragePath from;
  private final StoragePath to;
  private final Comparison comparison;
  private final boolean mayDelete;

  /** The latest directory that is left out, that waits for a deletion, and that is new. */
  private @Nullable String refused;

  private @Nullable String waiting;
  private @Nullable String created;

  Plan(StoragePath from, StoragePath to, Comparison comparison, boolean mayDelete) {
    this.from = from;
    this.to = to;
    this.comparison = comparison;
    this.mayDelete = mayDelete;
  }

  /** Files go first, and then directories from the bottom up. */
  static int deletionRound(Entry entry) {
    return entry.isDirectory() ? -entry.depth() : Integer.MIN_VALUE;
  }

  void merge(Inventory sources, Inventory targets, Batch batch) throws IOException {
    Entry source = sources.entries.next();
    Entry target = targets.entries.next();
    while (source != null || target != null) {
      int order = source == null ? 1 : target == null ? -1 : Entry.ORDER.compare(source, target);
      Entry mine = order <= 0 ? source : null;
      Entry theirs = order >= 0 ? target : null;
      batch.attempt(() -> decide(mine, theirs, targets));
      source = order <= 0 ? sources.entries.next() : source;
      target = order >= 0 ? targets.entries.next() : target;
    }
  }

  private void decide(@Nullable Entry source, @Nullable Entry target, Inventory targets)
      throws IOException {
    if (source == null) {
      Entry extra = requireNonNull(target);
      if (extra.role() == Entry.Role.LEFTOVER) {
        leftovers.add(extra);
      } else if (mayDelete && extra.role() == Entry.Role.SELECTED) {
        delete(extra);
      }
    } else if (source.role() != Entry.Role.SPARED && !source.isInside(refused)) {
      try {
        place(source, target, targets);
      } catch (IOException e) {
        refused = source.name();
        throw e;
      }
    }
  }

  private void delete(Entry entry) throws IOException {
    deletions.add(entry);
    deletes = true;
  }

  private void place(Entry source, @Nullable Entry target, Inventory targets) throws IOException {
    if (source.kind() == Stat.Kind.LINK && !to.traits().hasLinks()) {
      // Known now, so that nothing is deleted to make way for it.
      throw Failures.of(
          source.in(from).path(),
          source.across(from, to).path(),
          "a symbolic link cannot be stored there; -L copies what it points to");
    }
    if (target == null) {
      if (!source.isInside(created) && isTakenUnlisted(source, targets)) {
        waitForDeletion(
            source,
            "the target has it under another spelling, which only a sync that deletes replaces");
      }
      add(source, null);
    } else if (source.isDirectory() != target.isDirectory() || target.kind() == Stat.Kind.OTHER) {
      if (target.role() != Entry.Role.SELECTED) {
        throw inTheWay(
            source, "what is there is of another kind, and it or something in it is spared");
      }
      waitForDeletion(
          source,
          "only one of source and target is a directory, which only a sync that deletes replaces");
      delete(target);
      add(source, null);
    } else if (!source.isDirectory()) {
      if (comparison.of(source, target) == Comparison.Verdict.SAME) {
        unchanged++;
      } else {
        add(source, target);
      }
    }
  }

  /** A disk that ignores case finds {@code README} though it lists {@code readme}. */
  private boolean isTakenUnlisted(Entry source, Inventory targets) throws IOException {
    StoragePath place = source.across(from, to);
    return !(place.bottom(false).storage().keeper() instanceof KeyedObjects)
        && targets.isWorthAskingFor(source.name())
        && place.storage().statIfExists(place.path(), false) != null;
  }

  private void waitForDeletion(Entry source, String otherwise) throws IOException {
    if (!mayDelete) {
      throw inTheWay(source, otherwise);
    }
    waiting = source.name();
  }

  private IOException inTheWay(Entry source, String reason) throws IOException {
    return new FileAlreadyExistsException(
        Failures.label(source.across(from, to).path()), null, reason);
  }

  private void add(Entry source, @Nullable Entry target) throws IOException {
    Additions additions = source.name().equals(waiting) || source.isInside(waiting) ? last : first;
    if (source.isDirectory()) {
      created = source.isInside(created) ? created : source.name();
      additions.directories.add(source);
    } else {
      additions.files.add(new Change(source, target));
      files++;
      bytes += Math.max(0, source.size());
    }
  }

  @Override
  public void close() {
    List.of(leftovers, first.directories, first.files, deletions, last.directories, last.files)
        .forEach(Sorter::close);
  }
}
