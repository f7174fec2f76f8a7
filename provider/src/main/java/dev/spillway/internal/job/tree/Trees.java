package dev.spillway.internal.job.tree;

import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.filter.layer.FilteringStorage;
import dev.spillway.internal.job.copy.CopyRouter;
import dev.spillway.internal.network.bucket.BucketTrees;
import dev.spillway.internal.storage.BulkWork;
import dev.spillway.internal.storage.CarriesOptions;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.KeptAttributes;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.Nesting;
import dev.spillway.internal.storage.Storage;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.job.Parallelism;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.CopyOption;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * Copies, moves and deletes trees. A failure on one entry does not stop the others, and all are
 * reported.
 */
public final class Trees {

  private Trees() {}

  public static void copy(Path source, Path target, CopyOption... options) throws IOException {
    try (Batch batch = batch(source, target, "copied", options)) {
      copyWithin(target, source, target, false, batch, options);
    }
  }

  private static Batch batch(Path source, Path target, String verb, CopyOption... options)
      throws IOException {
    OptionalInt asked =
        Stream.of(options)
            .filter(Parallelism.class::isInstance)
            .mapToInt(option -> ((Parallelism) option).files())
            .findFirst();
    return Batch.forTree(
        source, verb, Pace.threads(StoragePath.of(source), StoragePath.of(target), asked));
  }

  /** Throws the first failure as it is, with any others suppressed. */
  public static void move(Path source, Path target, CopyOption... options) throws IOException {
    try (Batch batch = batch(source, target, "moved", options)) {
      move(source, target, false, batch, options);
    } catch (Batch.Failed all) {
      List<IOException> each = Batch.each(all);
      each.stream().skip(1).forEach(each.get(0)::addSuppressed);
      throw each.get(0);
    }
  }

  /** Moves as a step of {@code batch}; see {@link #copyWithin}. */
  public static void move(
      Path source, Path target, boolean free, Batch batch, CopyOption... options)
      throws IOException {
    CopyMode mode = CopyMode.forMove(options).withFresh(free).by(new TreeMove(batch));
    Nesting.refuseNamedTop(StoragePath.of(source).bottom(false).path());

    CopyRouter.run(StoragePath.of(source), StoragePath.of(target), mode);
  }

  /**
   * Copies to {@code target}, which is {@code boundary} or an entry of it, and follows no link that
   * leads out of {@code boundary}.
   *
   * @param free whether nothing is known to be in the way at {@code target}
   * @param batch runs the entries of a directory, and is told which fail
   */
  public static void copyWithin(
      Path boundary, Path source, Path target, boolean free, Batch batch, CopyOption... options)
      throws IOException {
    CopyMode mode = CopyMode.forCopy(options).withFresh(free);
    StoragePath from = carrying(source, mode);
    StoragePath to = carrying(target, mode);
    if (!from.storage().stat(source, mode.follow()).isDirectory()) {
      CopyRouter.run(from, to, mode);
      return;
    }
    BasicFileAttributes existing = free ? null : to.storage().statIfExists(target, true);
    boolean exists = existing != null;
    if (exists && from.isSameFile(to, true, true)) {
      return;
    }
    Nesting.refuseNesting(from, to);
    if (!exists) {
      makeParents(to);
    }
    if (!target.equals(boundary) && !free) {
      existing = to.storage().statIfExists(target, false);
    }
    boolean followLinks = List.of(options).contains(CopyMode.TreeOption.FOLLOW_LINKS);
    new TreeCopy(to.at(boundary), followLinks, Nesting.isInArchive(from))
        .run(from, to, existing, mode, batch);
  }

  /** Lets a job's options reach its listings and questions too. */
  private static StoragePath carrying(Path path, CopyMode mode) {
    StoragePath place = StoragePath.of(path);
    return !mode.extra().isEmpty()
            && place.storage() instanceof FilteringStorage layer
            && !CopyRouter.isFiltered(place)
        ? CarriesOptions.apply(new StoragePath(layer.raw(), path), mode.extra())
        : CarriesOptions.apply(place, mode.extra());
  }

  /** Makes the directories above a place. */
  public static void makeParents(StoragePath place) throws IOException {
    Path parent = place.path().toAbsolutePath().getParent();
    try {
      if (parent == null || place.storage().statIfExists(parent, true) != null) {
        return;
      }
    } catch (AccessDeniedException e) {
      // A role that is confined to a prefix may not look above it.
      return;
    }
    makeParents(place.at(parent));
    try {
      place.storage().createDirectory(parent, List.of());
    } catch (FileAlreadyExistsException e) {
      if (!GlobWalk.isDirectory(place.at(parent), true)) {
        throw e;
      }
    }
  }

  public static void delete(Path path) throws IOException {
    try (Batch batch = batch(path, path, "deleted")) {
      delete(path, batch);
    }
  }

  /** Deletes as a step of {@code batch}, which is told of the entries that stay. */
  public static void delete(Path path, Batch batch) throws IOException {
    StoragePath place = StoragePath.of(path);
    place.storage().checkWritable(path);
    FilteringStorage.beforeChange(place);
    if (!place.storage().stat(path, false).isDirectory()) {
      place.storage().delete(path);
      return;
    }
    StoragePath bottom = place.bottom(false);
    int before = batch.failureCount();
    if (!bottom.storage().as(BulkWork.class).deleteTree(bottom.path(), batch)) {
      deleteDirectory(place, batch);
    }
    if (batch.failureCount() > before) {
      return;
    }
    CopyRouter.forgetChains(place);
  }

  private static void deleteDirectory(StoragePath directory, Batch batch) throws IOException {
    Storage storage = directory.storage();
    int before = batch.failureCount();
    try (Listing listing = storage.list(directory.path())) {
      for (Path next; (next = listing.next()) != null; ) {
        Path entry = next;
        batch.fork(
            inner -> {
              BasicFileAttributes what = storage.stat(entry, false);
              if (what.isDirectory() && !what.isOther()) {
                deleteDirectory(directory.at(entry), inner);
              } else {
                storage.delete(entry);
              }
            });
      }
    }
    batch.join();
    if (batch.failureCount() == before
        && storage.canonical(directory.path(), false).getNameCount() > 0) {
      storage.delete(directory.path());
    }
  }

  /** Makes the copy of a directory, open to its owner, under a name that is known to be free. */
  public static void createDirectory(StoragePath model, StoragePath target) throws IOException {
    if (BucketTrees.holds(target)) {
      BucketTrees.createDirectory(target);
    } else {
      target
          .storage()
          .createDirectory(target.path(), KeptAttributes.atCreation(model, target, "rwx"));
    }
  }
}
