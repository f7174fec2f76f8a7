package dev.spillway.memory.internal;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.nio.WrappedPath;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.Whereabouts;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** An open directory's entries, under the path that it was opened by. For one thread at a time. */
final class NodeListing implements Listing, Whereabouts {
  private final Tree tree;
  private final Path asked;
  private final Node directory;
  private final Listing entries;
  private final @Nullable Closeable handle;

  /** Whether Jimfs's entries are the caller's paths as they stand. */
  private final boolean verbatim;

  private boolean started;

  /** The caller holds the tree's lock. */
  NodeListing(Tree tree, Path asked, Node directory) throws IOException {
    this.tree = tree;
    this.asked = asked;
    this.directory = directory;
    this.verbatim =
        asked.isAbsolute()
            && tree.naming.settings.caseSensitive()
            && !tree.naming.settings.windows();
    this.entries =
        tree.names.list(verbatim ? WrappedPath.unwrap(asked) : tree.finder.pathOf(directory));
    this.handle = tree.sharing == null ? null : tree.sharing.hold(directory, 0);
  }

  @Override
  public @Nullable Path next() throws IOException {
    if (!started) {
      started = true;
      tree.settings.clock().noteRead(directory);
    }
    Path entry = entries.next();
    if (entry == null) {
      return null;
    }

    if (verbatim) {
      return Finder.wrap(asked, entry);
    }
    return directory.entries().spellings == null
        ? asked.resolve(Finder.wrap(asked, requireNonNull(entry.getFileName())))
        : asked.resolve(tree.spelling(directory, Finder.nameOf(entry)));
  }

  @Override
  public <T> T visit(Visit<T> visit) throws IOException {
    synchronized (tree) {
      if (directory.links == null && !tree.roots.contains(directory)) {
        throw Failures.missing(asked);
      }
      return visit.at(Finder.wrap(asked, tree.finder.pathOf(directory)));
    }
  }

  @Override
  public void close() throws IOException {
    try (handle) {
      entries.close();
    }
  }
}
