package dev.spillway.internal.job.sync;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.job.tree.Pace;
import dev.spillway.internal.job.tree.Trees;
import dev.spillway.internal.network.bucket.BucketTrees;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.job.SyncListener;
import dev.spillway.job.SyncOptions;
import dev.spillway.job.SyncResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** One sync. Its steps share only the counters and {@code missingDirectories}. */
public final class Sync {

  private record Result(
      @Override long copied,
      @Override long bytes,
      @Override long unchanged,
      @Override long deleted,
      @Override List<IOException> failures)
      implements SyncResult {}

  private final StoragePath from;
  private final StoragePath to;
  private final SyncOptions options;
  private final SyncListener listener;
  private final Comparison comparison;
  private final Copier copier;
  private final LongAdder copied = new LongAdder();
  private final LongAdder bytes = new LongAdder();
  private final LongAdder unchanged = new LongAdder();
  private final LongAdder deleted = new LongAdder();

  /** Those that could not be made. What has such a name may be a link, so nothing goes into it. */
  private final Set<String> missingDirectories = ConcurrentHashMap.newKeySet();

  private Sync(StoragePath from, StoragePath to, SyncOptions options) throws IOException {
    this.from = from;
    this.to = to;
    this.options = options;
    this.listener = options.listener();
    this.comparison = new Comparison(from, to, options.comparesContent());
    this.copier = new Copier(options, BucketTrees.holds(to));
  }

  public static SyncResult run(Path source, Path target, SyncOptions options) throws IOException {
    return new Sync(StoragePath.of(source), StoragePath.of(target), options).run();
  }

  private SyncResult run() throws IOException {
    Selection selection = new Selection(options);
    to.storage().checkWritable(to.path());
    List<IOException> failures = List.of();
    int threads = Pace.threads(from, to, options.parallelism());
    try (Plan plan = new Plan(from, to, comparison, options.deletes());
        Batch batch = Batch.forTree(from.path(), "synced", threads)) {
      boolean exists = makePlan(plan, selection, batch);
      unchanged.add(plan.unchanged);
      listener.planned(plan.files, plan.bytes);
      if (!exists && !options.isDryRun()) {
        Trees.makeParents(to);
        Trees.createDirectory(from, to);
      }
      carryOut(plan, batch);
    } catch (Batch.Failed all) {
      failures = Batch.each(all);
    }
    return new Result(copied.sum(), bytes.sum(), unchanged.sum(), deleted.sum(), failures);
  }

  /** Returns whether the target exists. */
  private boolean makePlan(Plan plan, Selection selection, Batch batch) throws IOException {
    try (Inventory sources = new Inventory(from, selection, to, options.followsLinks());
        Inventory targets = new Inventory(to, selection, null, false)) {
      if (!sources.open()) {
        throw Failures.missing(from.path());
      }
      Overlap.refuse(from, to);
      boolean exists = targets.open();
      if (exists && options.deletes()) {
        Overlap.refuseDeletingSource(from, to);
      }
      batch.fork(sources::list);
      batch.fork(targets::list);
      batch.join();
      plan.merge(sources, targets, batch);
      return exists;
    }
  }

  private void carryOut(Plan plan, Batch batch) throws IOException {
    inRounds(plan.leftovers, entry -> 0, batch, this::clear);
    add(plan.first, batch);
    // An entry that could not be listed seems to be gone, and one that was not copied may be the
    // new name of one that is.
    if (plan.deletes && batch.failureCount() > 0) {
      batch.failed(Failures.of(to.path(), "nothing was deleted, because of the other failures"));
      return;
    }
    inRounds(plan.deletions, Plan::deletionRound, batch, this::delete);
    add(plan.last, batch);
  }

  private interface Step {
    void run(Entry entry) throws IOException;
  }

  /** Runs the entries of one round side by side, and the rounds in turn. */
  private static void inRounds(
      Sorter<Entry> entries, ToIntFunction<Entry> roundOf, Batch batch, Step step)
      throws IOException {
    int round = 0;
    for (Entry next; (next = entries.next()) != null; ) {
      Entry entry = next;
      if (roundOf.applyAsInt(entry) != round) {
        batch.join();
        round = roundOf.applyAsInt(entry);
      }
      batch.submit(() -> step.run(entry));
    }
    batch.join();
  }

  private void add(Plan.Additions additions, Batch batch) throws IOException {
    inRounds(additions.directories, Entry::depth, batch, this::createDirectory);
    for (Change next; (next = additions.files.next()) != null; ) {
      Change change = next;
      if (hasDirectory(change.source())) {
        batch.submit(change.source().size(), () -> update(change.source(), change.target()));
      }
    }
    batch.join();
  }

  private boolean hasDirectory(Entry entry) {
    int slash = entry.name().lastIndexOf('/');
    return slash < 0 || !missingDirectories.contains(entry.name().substring(0, slash));
  }

  private void createDirectory(Entry entry) throws IOException {
    missingDirectories.add(entry.name());
    if (hasDirectory(entry)) {
      StoragePath place = entry.across(from, to);
      if (!options.isDryRun()) {
        Trees.createDirectory(entry.in(from), place);
      }
      missingDirectories.remove(entry.name());
    }
  }

  private void update(Entry source, @Nullable Entry target) throws IOException {
    if (target != null
        && comparison.of(source, target) == Comparison.Verdict.OPEN
        && comparison.looksSame(source, target)) {
      unchanged.increment();
      return;
    }
    StoragePath origin = source.in(from);
    StoragePath place = source.across(from, to);
    if (!options.isDryRun()) {
      copier.copy(source, origin, place, target == null);
    }
    copied.increment();
    bytes.add(Math.max(0, source.size()));
    listener.copied(origin.path(), place.path());
  }

  private void clear(Entry leftover) throws IOException {
    if (!options.isDryRun()) {
      Files.deleteIfExists(leftover.in(to).path());
    }
  }

  private void delete(Entry entry) throws IOException {
    StoragePath place = entry.in(to);
    if (!options.isDryRun()) {
      BasicFileAttributes now = place.storage().statIfExists(place.path(), false);
      if (now == null) {
        return;
      }
      if (Inventory.kind(now) != entry.kind()
          || (!entry.isDirectory() && now.lastModifiedTime().toMillis() != entry.millis())) {
        throw Failures.of(place.path(), "it changed during the sync, so it was not deleted");
      }
      place.storage().delete(place.path());
    }
    deleted.increment();
    listener.deleted(place.path());
  }
}
