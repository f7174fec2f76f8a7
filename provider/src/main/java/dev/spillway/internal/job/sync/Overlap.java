package dev.spillway.internal.job.sync;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.job.copy.CopyRouter;
import dev.spillway.internal.storage.Aliases;
import dev.spillway.internal.storage.Nesting;
import dev.spillway.internal.storage.Packed;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.nio.file.Path;

/** Refuses trees of which a sync would change the source. */
final class Overlap {
  private Overlap() {}

  static void refuse(StoragePath from, StoragePath to) throws IOException {
    boolean mayHold = !to.traits().hasLinks() || to.storage().statIfExists(to.path(), true) != null;
    if (Nesting.contains(from, to)
        || (mayHold && Nesting.contains(to, from))
        // Without a filter, a sync of a directory onto itself finds nothing to do.
        || (mayHold
            && (isFiltered(from) || isFiltered(to))
            && Aliases.areOneUnderAnyPath(from, to))) {
      throw Failures.of(
          from.path(), to.path(), "the trees overlap: they are one, or one lies inside the other");
    }
  }

  private static boolean isFiltered(StoragePath place) throws IOException {
    StoragePath below = place.storage().below(place.path(), true);
    return CopyRouter.isFiltered(place) || (below != null && isFiltered(below));
  }

  /** The source may be reached through a link in the target, or lie in an archive there. */
  static void refuseDeletingSource(StoragePath from, StoragePath to) throws IOException {
    refuseDeleting(from, from, to);
  }

  private static void refuseDeleting(StoragePath source, StoragePath from, StoragePath to)
      throws IOException {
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
      refuseDeleting(archive, from, to);
    }
  }
}
