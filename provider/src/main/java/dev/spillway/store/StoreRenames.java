package dev.spillway.store;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.uri.Keys;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.Nesting;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.store.FileDetails.Kind;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Gives a store's entries other names, without losing what had the name before. */
record StoreRenames(Store store, StoreLookup lookup) {
  /** Moves within the store, or returns false if the bytes must be copied. */
  boolean move(Path source, StoragePath target, CopyMode mode) throws IOException {
    FileDetails what = lookup.require(source, false);
    FileDetails existing = lookup.ask(target.path(), false);
    boolean directory = what.kind() == Kind.DIRECTORY;
    if (existing != null && existing.path().equals(what.path())) {
      return true;
    } else if (existing != null && !mode.replace() && !mode.atomic()) {
      return false;
    } else if (existing != null && (directory || existing.kind() == Kind.DIRECTORY)) {
      if (existing.kind() != what.kind()) {
        mode.refuseAtomic(source, target.path(), "only one of the two is a directory");
      }
      if (!mode.atomic()) {
        return false;
      }
      // A gateway would merge the two.
      lookup.requireEmpty(target.path());
    }
    if (directory) {
      Nesting.refuseNesting(target.at(source), target);
    }
    String to =
        existing != null
            ? existing.path()
            : lookup.inDirectory(target.path(), lookup.keyOf(target.path()));
    try {
      if (mode.atomic()
          ? store.renameAtomically(what.path(), to)
          : rename(what.path(), to, mode.replace())) {
        lookup.written(to);
        return true;
      }
    } catch (IOException e) {
      throw Failures.renamed(e, Failures.label(source));
    } finally {
      lookup.changed(what.path(), false);
      lookup.replaced(to, what.kind() != Kind.FILE);
    }
    mode.refuseAtomic(source, target.path(), "the store cannot do that in one step");
    return false;
  }

  /** Where no rename can replace, the old file steps aside until the new one has its name. */
  boolean rename(String source, String target, boolean replace) throws IOException {
    if ((replace && store.renameAtomically(source, target)) || store.rename(source, target)) {
      return true;
    }
    // No spare name: after a kill this may be the only copy, which nothing must clear away.
    String aside =
        Keys.beside(
            target, ".spillway-" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    FileDetails old = replace ? store.details(target, false) : null;
    if (old == null || old.kind() == Kind.DIRECTORY) {
      return false;
    }
    try {
      if (!store.rename(target, aside)) {
        return false;
      } else if (store.rename(source, target)) {
        // The change has been made, and to fail now would have it made twice.
        Failures.cleanUp(new IOException(), () -> store.delete(aside));
        return true;
      }
    } catch (IOException | RuntimeException e) {
      restore(aside, target, e);
      throw e;
    }
    restore(aside, target, null);
    return false;
  }

  /** Puts the old file back, or else says where it is. */
  private void restore(String aside, String target, @Nullable Exception cause) throws IOException {
    IOException away =
        new IOException(
            "it could not be replaced, and the old file may now be "
                + Keys.nameOf(aside)
                + " beside it",
            cause);
    try {
      if (store.details(aside, false) == null
          || (store.details(target, false) == null && store.rename(aside, target))) {
        return;
      }
    } catch (IOException e) {
      away.addSuppressed(e);
    }
    throw away;
  }
}
