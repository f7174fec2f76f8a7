package dev.spillway.internal.job.copy;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.filter.chain.Chains;
import dev.spillway.internal.filter.layer.ChainTable;
import dev.spillway.internal.filter.layer.FilteringStorage;
import dev.spillway.internal.storage.BulkWork;
import dev.spillway.internal.storage.CarriesOptions;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.Layer;
import dev.spillway.internal.storage.SpareNames;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;

/**
 * Copies or moves between any two paths.
 *
 * <p>It goes down through filters and views for as long as both sides store the bytes alike, and
 * asks the storage there to do the work. Where that stops, the bytes are streamed.
 */
public final class CopyRouter {
  private CopyRouter() {}

  public static void run(StoragePath source, StoragePath target, CopyMode mode) throws IOException {
    target.storage().checkWritable(target.path());
    if (mode.move()) {
      source.storage().checkWritable(source.path());
    }
    FilteringStorage.beforeChange(target);
    if (isFiltered(source) || isFiltered(target)) {
      filtered(source, target, mode);
    } else {
      descend(
          CarriesOptions.apply(source, mode.extra()),
          CarriesOptions.apply(target, mode.extra()),
          mode);
    }
  }

  /** Returns whether any path of the file system has a chain. */
  public static boolean isFiltered(StoragePath place) {
    return place.storage() instanceof FilteringStorage layer && !layer.table().isEmpty();
  }

  /** Returns an unused name beside a file, for what is to be renamed to it. */
  public static Path spareName(Path file) {
    return file.resolveSibling(SpareNames.next());
  }

  private static void descend(StoragePath source, StoragePath target, CopyMode mode)
      throws IOException {
    StoragePath from = source.storage().below(source.path(), mode.follow());
    StoragePath to = target.storage().below(target.path(), false);
    if (from == null && to == null) {
      if (mode.move()) {
        FilteringStorage.moving(source, target, () -> atBottom(source, target, mode));
      } else {
        atBottom(source, target, mode);
      }
      return;
    }
    if (mode.move()) {
      refuseRoot(source);
    }
    refuseRoot(target);
    runBelow(
        source, target, requireNonNullElse(from, source), requireNonNullElse(to, target), mode);
  }

  private static void atBottom(StoragePath source, StoragePath target, CopyMode mode)
      throws IOException {
    if (!source.storage().as(BulkWork.class).copyDirectly(source.path(), target, mode)) {
      new StreamedCopy(source, target, mode, CopyRouter::run).run();
    }
  }

  /**
   * The root of a view may be any directory below, but it is not the view's to remove or replace.
   */
  private static void refuseRoot(StoragePath place) throws IOException {
    if (!(place.storage() instanceof FilteringStorage)
        && place.storage() instanceof Layer
        && place.storage().canonical(place.path(), false).getNameCount() == 0) {
      throw Failures.of(place.path(), "a root can be neither moved nor replaced");
    }
  }

  private static void runBelow(
      StoragePath source, StoragePath target, StoragePath from, StoragePath to, CopyMode mode)
      throws IOException {
    try {
      run(from, to, mode);
    } catch (Batch.Failed e) {
      throw e;
    } catch (FileSystemException e) {
      boolean aboutTarget = Failures.label(to.path()).equals(e.getFile());
      String label = Failures.label(aboutTarget ? target.path() : source.path());
      throw label.equals(Failures.label(aboutTarget ? to.path() : from.path()))
          ? e
          : Failures.renamed(e, label);
    }
  }

  private static void filtered(StoragePath source, StoragePath target, CopyMode mode)
      throws IOException {
    Side from = new Side(source, mode.follow());
    Side to = new Side(target, false);
    Chains before = from.table.effective(from.key);
    // A path's own chain follows it, where the target is a file system that can hold one.
    Chains carried =
        mode.move() && target.storage() instanceof FilteringStorage
            ? from.table.own(from.key)
            : Chains.UNSET;
    Chains after = carried.under(to.table.effective(to.key));
    boolean alike =
        before.storesLike(
            after, String.valueOf(from.key.getFileName()), String.valueOf(to.key.getFileName()));
    boolean differsBelow =
        mode.move()
            && (to.table.hasAnyBelow(to.key)
                || (from.table.hasAnyBelow(from.key)
                    && !(target.storage() instanceof FilteringStorage)));
    // While a channel holds the file's new content, the stored bytes are stale.
    boolean stale =
        !mode.move()
            && source.storage() instanceof FilteringStorage layer
            && layer.isBeingWritten(source.path());
    if (alike && !differsBelow && !stale) {
      if (mode.move()
          && source.storage() instanceof FilteringStorage layer
          && from.key.getFileSystem().equals(to.key.getFileSystem())) {
        layer.move(from.key, to.key, () -> run(from.raw(), to.raw(), mode));
      } else {
        run(from.raw(), to.raw(), mode);
      }
      if (mode.move() && !from.table.isEmpty() && !from.key.equals(to.key) && from.hasLeft()) {
        from.table
            .removeTree(from.key)
            .forEach(
                (path, chains) -> {
                  Path moved = to.key;
                  for (int i = from.key.getNameCount(); i < path.getNameCount(); i++) {
                    moved = moved.resolve(path.getName(i).toString());
                  }
                  to.table.put(moved, chains.under(to.table.own(moved)));
                });
      }
      return;
    }
    mode.refuseAtomic(
        source.path(), target.path(), "the filter chains differ, so the bytes must be rewritten");
    if (mode.move()) {
      FilteringStorage.beforeChange(source);
    } else if (stale && mode.replace()) {
      FilteringStorage.detachReplaced(source, target);
    }
    Chains previous = to.table.own(to.key);
    StreamedCopy streamed =
        new StreamedCopy(
            CarriesOptions.apply(source, mode.extra()),
            CarriesOptions.apply(target, mode.extra()),
            mode,
            CopyRouter::run);
    try {
      to.table.put(to.key, carried.under(previous));
      streamed.run();
    } finally {
      if (!streamed.hasChangedTarget()) {
        to.table.put(to.key, previous);
      }
    }
  }

  /** One end of a transfer, as its filter layer sees it. */
  private static final class Side {
    final StoragePath place;
    final ChainTable table;
    final Path key;

    Side(StoragePath place, boolean follow) {
      this.place = place;
      this.table =
          place.storage() instanceof FilteringStorage layer
              ? layer.table()
              : new ChainTable(Chains.UNSET);
      this.key = place.storage().canonical(place.path(), follow);
    }

    StoragePath raw() {
      return place.storage() instanceof FilteringStorage layer
          ? new StoragePath(layer.raw(), place.path())
          : place;
    }

    /** A move onto another hard link of the same file does nothing. */
    boolean hasLeft() throws IOException {
      return !place.traits().hasLinks() || place.storage().statIfExists(key, false) == null;
    }
  }

  /** Ends the chains of what has been deleted below its layers. */
  public static void forgetChains(StoragePath place) throws IOException {
    for (StoragePath layer = place;
        layer != null;
        layer = layer.storage().below(layer.path(), false)) {
      if (layer.storage() instanceof FilteringStorage filters) {
        filters.forgetTree(layer.path());
      }
    }
  }
}
