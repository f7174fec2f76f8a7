package dev.spillway.internal.job.sync;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.job.copy.CopyRouter;
import dev.spillway.internal.job.tree.Pace;
import dev.spillway.internal.job.tree.Trees;
import dev.spillway.internal.network.bucket.BucketTrees;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.Nesting;
import dev.spillway.internal.storage.Packed;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.job.SyncListener;
import dev.spillway.job.SyncOptions;
import dev.spillway.job.SyncResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** One sync. Its steps share only the counters and {@code missingDirectories}. */
public final class Sync {
  private static final int ATTEMPTS = 2;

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
  private final boolean bucket;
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
    this.bucket = BucketTrees.holds(to);
  }

  private CopyMode mode(boolean creating, CopyMode.Progress progress) {
    // Of two names that a disk takes for one, the second must fail. A bucket has no such names.
    CopyMode mode =
        creating && !bucket
            ? CopyMode.forCopy(progress).intoNewDirectory()
            : CopyMode.forCopy(progress, REPLACE_EXISTING).withFresh(bucket);
    return mode.following(options.followsLinks()).staging();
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
      refuseOverlap(from, to);
      boolean exists = targets.open();
      if (exists && options.deletes()) {
        refuseDeletingSource(from);
      }
      batch.fork(sources::list);
      batch.fork(targets::list);
      batch.join();
      plan.merge(sources.entries, targets.entries, batch);
      return exists;
    }
  }

  /** The source may be reached through a link in the target, or lie in an archive there. */
  private void refuseDeletingSource(StoragePath source) throws IOException {
    for (Path step = source.path().toAbsolutePath();
        source.traits().hasLinks() && step.getParent() != null;
        step = step.getParent()) {
      if (source.storage().stat(step, false).isSymbolicLink()
          && Nesting.contains(to, source.at(step.getParent()))) {
        throw Failures.of(
            from.path(),
            to.path(),
            "the trees overlap: a link in the target leads to the source, and would be deleted");
      }
    }
    if (source.bottom(true).storage() instanceof Packed packed) {
      StoragePath archive = StoragePath.of(packed.container());
      if (Nesting.contains(to, archive)) {
        throw Failures.of(
            from.path(),
            to.path(),
            "the trees overlap: the archive lies in the target, and would be deleted");
      }
      refuseDeletingSource(archive);
    }
  }

  static void refuseOverlap(StoragePath from, StoragePath to) throws IOException {
    boolean mayHold = !to.traits().hasLinks() || to.storage().statIfExists(to.path(), true) != null;
    if (Nesting.contains(from, to) || (mayHold && Nesting.contains(to, from))) {
      throw Failures.of(
          from.path(), to.path(), "the trees overlap: they are one, or one lies inside the other");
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
      copy(source, origin, place, target == null);
    }
    copied.increment();
    bytes.add(Math.max(0, source.size()));
    listener.copied(origin.path(), place.path());
  }

  private void copy(Entry entry, StoragePath source, StoragePath target, boolean creating)
      throws IOException {
    boolean keepsTimes = Comparison.keepsTimes(target);
    boolean remote = Pace.isRemote(source);
    BasicFileAttributes what =
        remote
            ? Stat.of(entry.kind(), entry.size(), FileTime.fromMillis(entry.millis()), null)
            : source.storage().stat(source.path(), options.followsLinks());
    for (int attempt = 1; ; attempt++) {
      FileTime time = what.lastModifiedTime();
      if (what.isRegularFile() && !(keepsTimes && Comparison.keepsTimes(source))) {
        awaitEndOfSecond(time, source);
      }
      CopyMode.Progress progress =
          keepsTimes || remote ? listener::transferred : watching(source, entry.size(), time);
      boolean stored = true;
      try {
        CopyRouter.run(source, target, mode(creating && attempt == 1, progress).knowing(what));
      } catch (Outdated e) {
        stored = false;
      }
      if (keepsTimes && what.isRegularFile() && (!remote || !time.equals(Stat.UNKNOWN_TIME))) {
        target.setTimes(time, null, null, true);
      }
      if (keepsTimes || remote) {
        return;
      }
      // An upload is younger than a change that was made during it, so no later run would see that.
      what = source.storage().stat(source.path(), options.followsLinks());
      if (stored && what.lastModifiedTime().equals(time)) {
        return;
      }
      if (attempt == ATTEMPTS) {
        throw Failures.of(source.path(), "it kept changing while it was being copied");
      }
    }
  }

  /** Ends an upload before it is stored. */
  private static final class Outdated extends RuntimeException {}

  /**
   * Returns a listener that looks at the source again once it has been read, so that the old copy
   * keeps its old time.
   */
  private CopyMode.Progress watching(StoragePath source, long size, FileTime time) {
    AtomicLong left = new AtomicLong(size);
    return count -> {
      listener.transferred(count);
      try {
        if (left.addAndGet(-count) <= 0
            && !source
                .storage()
                .stat(source.path(), options.followsLinks())
                .lastModifiedTime()
                .equals(time)) {
          throw new Outdated();
        }
      } catch (IOException e) {
        throw new Outdated();
      }
    };
  }

  /** With times in whole seconds, only a copy from a later second is known to be the later. */
  private static void awaitEndOfSecond(FileTime time, StoragePath file) throws IOException {
    // A little more, because a disk's clock lags behind by a tick.
    long left = Math.floorDiv(time.toMillis(), 1000) * 1000 + 1020 - System.currentTimeMillis();
    try {
      if (left > 0 && left <= 1020) {
        Thread.sleep(left);
      }
    } catch (InterruptedException e) {
      throw Failures.interrupted(Failures.label(file.path()));
    }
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
