package dev.spillway.internal.network.emulation;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.IoSupplier;
import dev.spillway.internal.storage.Listing;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The store's entries of a directory, and then the drafts that were not among them. Used by one
 * thread at a time.
 */
final class DraftListing implements Listing {
  private final Path directory;
  private final Listing stored;
  private final Set<String> drafts;
  private @Nullable Listing rest;

  private DraftListing(Path directory, Listing stored, Set<String> drafts) {
    this.directory = directory;
    this.stored = stored;
    this.drafts = drafts;
  }

  static Listing of(EmulatedFiles files, Path directory, IoSupplier<Listing> stored)
      throws IOException {
    if (files.draftAt(directory) != null) {
      throw new NotDirectoryException(Failures.label(directory));
    }
    Set<String> drafts = files.draftNames(directory);
    try {
      return new DraftListing(directory, stored.get(), drafts);
    } catch (NoSuchFileException e) {
      if (drafts.isEmpty()) {
        throw e;
      }
      return Listing.of(directory, drafts);
    }
  }

  @Override
  public @Nullable Path next() throws IOException {
    Path entry = rest == null ? stored.next() : null;
    if (entry != null) {
      drafts.remove(String.valueOf(entry.getFileName()));
      return entry;
    }
    rest = rest == null ? Listing.of(directory, drafts) : rest;
    return rest.next();
  }

  @Override
  public List<String> skipped() {
    return stored.skipped();
  }

  @Override
  public void close() throws IOException {
    stored.close();
  }
}
