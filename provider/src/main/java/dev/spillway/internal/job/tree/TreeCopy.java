package dev.spillway.internal.job.tree;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.job.copy.CopyRouter;
import dev.spillway.internal.network.bucket.BucketTrees;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.KeptAttributes;
import dev.spillway.internal.storage.Links;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.Nesting;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.StoragePath;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One copy of a tree. Nothing is written outside its boundary: a link that is found in the target
 * is replaced by a file or a link, and entered only if it leads to a directory inside.
 *
 * <p>A directory is made and listed by one step of the batch, and its files by others. They share
 * only the concurrent collections.
 */
final class TreeCopy {
  /** Past this many, directories are finished as they fill, so that memory stays flat. */
  private static final int MAX_UNFINISHED = 10_000;

  /** After this many entries, a marker costs less than to go on asking before each write. */
  private static final int WORTH_A_MARKER = 4;

  /** Stands for a directory that a bucket has listed. */
  private static final BasicFileAttributes LISTED =
      Stat.of(Stat.Kind.DIRECTORY, 0, Stat.UNKNOWN_TIME, null);

  private final StoragePath boundary;
  private final boolean followLinks;
  private final boolean unpacking;

  /** Links that may replace a directory: no file must be on its way into that by then. */
  private final Queue<Closeable> lastLinks = new ConcurrentLinkedQueue<>();

  /** Directories that another name may still lead into, each after those that it holds. */
  private final Queue<Closeable> unfinished = new ConcurrentLinkedQueue<>();

  private final AtomicInteger unfinishedCount = new AtomicInteger();
  private final AtomicLong merged = new AtomicLong();
  private final Map<Object, StoragePath> firstNames = new ConcurrentHashMap<>();

  TreeCopy(StoragePath boundary, boolean followLinks, boolean unpacking) {
    this.unpacking = unpacking;
    this.boundary = boundary;
    this.followLinks = followLinks;
  }

  /** Copies a directory to the boundary itself, which may be a link, or to an entry of it. */
  void run(
      StoragePath from,
      StoragePath to,
      @Nullable BasicFileAttributes existing,
      CopyMode mode,
      Batch batch)
      throws IOException {
    directory(Trail.startingAt(from), to, existing, mode, batch);
    batch.join();
    for (Queue<Closeable> steps : List.of(lastLinks, unfinished)) {
      for (Closeable step : steps) {
        batch.attempt(step);
      }
    }
  }

  private void directory(
      Trail trail,
      StoragePath named,
      @Nullable BasicFileAttributes existing,
      CopyMode mode,
      Batch batch)
      throws IOException {
    StoragePath from = trail.directory();
    // To Java, a junction of Windows is a directory and "other".
    boolean linked = existing != null && (existing.isSymbolicLink() || existing.isOther());
    StoragePath to = linked ? behindLink(named) : named;
    if (existing != null && !linked && !existing.isDirectory()) {
      throw notDirectory(named);
    }
    Set<PosixFilePermission> lent;
    try (Listing listing = from.storage().list(from.path())) {
      if (existing == null) {
        Trees.createDirectory(from, to);
      }
      lent = KeptAttributes.openDirectory(from, to, existing != null);
      entries(listing, trail, to, mode.withFresh(existing == null), batch);
    }
    // A root, such as an archive's, says nothing about the directory that it is merged into.
    boolean keep =
        mode.attributes()
            && (existing == null || (!linked && from.path().toAbsolutePath().getNameCount() > 0));
    // A plain copy of a read-only directory stays open to its owner, unless it is unpacked.
    if (keep || (!lent.isEmpty() && (unpacking || existing != null))) {
      Closeable last = () -> finish(from, to, keep, existing != null, lent);
      batch.join();
      if (to.traits().hasLinks()
          && (unpacking
              || !lastLinks.isEmpty()
              || unfinishedCount.incrementAndGet() <= MAX_UNFINISHED)) {
        unfinished.add(last);
      } else {
        last.close();
      }
    }
  }

  private void entries(Listing listing, Trail trail, StoragePath to, CopyMode mode, Batch batch)
      throws IOException {
    TakenNames taken = mode.fresh() ? null : TakenNames.of(to);
    if (taken != null && !mode.replace() && trail.above() == null) {
      BucketTrees.learnConditions(to, false);
    }
    boolean slow = taken == null && batch.isParallel() && Pace.answersSlowly(trail.directory());
    for (Path next; (next = listing.next()) != null; ) {
      StoragePath entry = trail.directory().at(next);
      if (taken != null && !mode.replace() && merged.incrementAndGet() == WORTH_A_MARKER) {
        BucketTrees.learnConditions(to, true);
      }
      if (slow) {
        batch.fork(inner -> entry(entry, trail, to.child(entry.path()), null, mode, inner));
      } else {
        batch.attempt(() -> entry(entry, trail, to.child(entry.path()), taken, mode, batch));
      }
    }
    listing.skipped().forEach(label -> batch.failed(Listing.unnamable(label)));
  }

  private void entry(
      StoragePath from,
      Trail trail,
      StoragePath to,
      @Nullable TakenNames taken,
      CopyMode mode,
      Batch batch)
      throws IOException {
    BasicFileAttributes what = from.storage().stat(from.path(), false);
    boolean follow = what.isSymbolicLink() && (followLinks || standsForFile(from, to));
    if (follow) {
      what = from.storage().stat(from.path(), true);
    }
    boolean free =
        mode.fresh()
            || (taken != null && taken.isFree(to.path(), mode.replace() && !what.isDirectory()));
    if (what.isDirectory()) {
      Trail below = trail.into(from, follow);
      if (follow) {
        Nesting.refuseNesting(from, to);
      }

      boolean listed = taken != null && taken.isDirectory(to.path());
      Batch.Branch step =
          inner ->
              directory(
                  below,
                  to,
                  listed ? LISTED : free ? null : to.storage().statIfExists(to.path(), false),
                  mode,
                  inner);
      // A bucket answers a walk from one flat listing, which beats a thread for each directory.
      if (!Pace.isRemote(to) && !mode.attributes() && BucketTrees.holds(from)) {
        step.run(batch);
      } else {
        batch.fork(step);
      }
    } else if (what.isOther()) {
      if (unpacking) {
        // An archive refuses to open such an entry, and says why.
        from.storage().open(from.path(), OpenMode.READING).close();
      }
      throw Failures.of(from.path(), "it is neither a file, a directory nor a link");
    } else {
      Object shared = sharedKey(from, what, to);
      CopyMode file =
          mode.following(follow).withFresh(free).knowing(BucketTrees.holds(from) ? what : null);
      if (what.isSymbolicLink() && !free && batch.isParallel() && to.traits().hasLinks()) {
        lastLinks.add(() -> lastLink(from, to, file));
      } else {
        batch.submit(Pace.weight(what), () -> file(from, to, file, shared));
      }
    }
  }

  private void lastLink(StoragePath from, StoragePath to, CopyMode mode) throws IOException {
    // An earlier one may have taken the place of its directory.
    behindLink(to.at(requireNonNull(to.path().toAbsolutePath().getParent())));
    CopyRouter.run(from, to, mode);
  }

  /** Where no link can be stored, one to a file in the same archive is unpacked as that file. */
  private boolean standsForFile(StoragePath link, StoragePath to) throws IOException {
    if (!unpacking || to.traits().hasLinks()) {
      return false;
    }
    BasicFileAttributes behind = link.storage().statIfExists(link.path(), true);
    return behind != null && behind.isRegularFile();
  }

  /** Returns what the names of one file in an archive share, or null if it is not to be linked. */
  private @Nullable Object sharedKey(StoragePath from, BasicFileAttributes what, StoragePath to)
      throws IOException {
    // A filter's result may depend on the name, on either side.
    boolean linkable =
        unpacking
            && !followLinks
            && what.isRegularFile()
            && to.traits().hasLinks()
            && from.traits().views().contains("unix")
            && !CopyRouter.isFiltered(from)
            && !CopyRouter.isFiltered(to);
    return linkable
            && from.attributes("unix", "nlink"::equals, false).get("nlink") instanceof Integer names
            && names > 1
        ? what.fileKey()
        : null;
  }

  private void file(StoragePath from, StoragePath to, CopyMode mode, @Nullable Object shared)
      throws IOException {
    StoragePath first = shared == null ? null : firstNames.get(shared);
    if (first == null || !link(first, to, mode)) {
      CopyRouter.run(from, to, mode);
      if (shared != null) {
        firstNames.putIfAbsent(shared, to);
      }
    }
  }

  /** Returns false where no hard link can be made; a copy then does the job, or says why not. */
  private static boolean link(StoragePath first, StoragePath to, CopyMode mode) throws IOException {
    StoragePath spare = to.at(CopyRouter.spareName(to.path()));
    try {
      if (!first.storage().stat(first.path(), false).isRegularFile()) {
        return false;
      }
      to.storage().as(Links.class).createLink(spare.path(), first.path());
      CopyRouter.run(
          spare, to, mode.replace() ? CopyMode.forMove(REPLACE_EXISTING) : CopyMode.forMove());
      return true;
    } catch (FileSystemException | UnsupportedOperationException e) {
      return false;
    } finally {
      Files.deleteIfExists(spare.path());
    }
  }

  private StoragePath behindLink(StoragePath link) throws IOException {
    BasicFileAttributes behind = link.storage().statIfExists(link.path(), true);
    if (behind == null || !behind.isDirectory()) {
      throw notDirectory(link);
    }
    if (!isInside(link)) {
      throw new FileAlreadyExistsException(
          Failures.label(link.path()),
          null,
          "it is a link that leads outside the target, so nothing is copied through it");
    }
    // By its real name, because the copy may yet replace one of the links on the way.
    return link.at(link.realPath());
  }

  private void finish(
      StoragePath from, StoragePath to, boolean keep, boolean merged, Set<PosixFilePermission> lent)
      throws IOException {
    // While it was empty, an entry with another name for it may have put a link in its place.
    if (to.traits().hasLinks() && !isInside(to)) {
      return;
    }
    if (!keep) {
      KeptAttributes.closeDirectory(to, lent);
      return;
    }
    try {
      KeptAttributes.copy(from, from.storage().stat(from.path(), true), to);
    } catch (FileSystemException e) {
      // A directory that was there may be someone else's.
      if (!merged) {
        throw e;
      }
    }
  }

  private boolean isInside(StoragePath place) throws IOException {
    return place.realPath().startsWith(boundary.realPath());
  }

  private static FileAlreadyExistsException notDirectory(StoragePath place) {
    return new FileAlreadyExistsException(
        Failures.label(place.path()), null, "it is not a directory");
  }
}
