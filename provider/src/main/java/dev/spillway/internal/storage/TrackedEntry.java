package dev.spillway.internal.storage;

import dev.spillway.internal.base.error.Failures;
import java.io.IOException;
import java.nio.file.Path;

/** One entry of a directory that its storage finds again for each call. */
public final class TrackedEntry extends Layer {
  private final Storage storage;
  private final Whereabouts directory;
  private final Path name;
  private final boolean followsLink;

  private TrackedEntry(Storage storage, Whereabouts directory, Path name, boolean followsLink) {
    this.storage = storage;
    this.directory = directory;
    this.name = name;
    this.followsLink = followsLink;
  }

  /** Returns the listing of {@code path}, anchored to the directory wherever it is moved. */
  public static Listing anchor(Listing listing, Storage storage, Path path, Whereabouts directory) {
    return listing.anchored(
        (name, follow) ->
            new StoragePath(
                new TrackedEntry(storage, directory, name, follow), path.resolve(name)));
  }

  @Override
  public StoragePath below(Path path, boolean follow) throws IOException {
    return directory.visit(now -> new StoragePath(storage, now.resolve(name)));
  }

  @Override
  protected StoragePath anywhereBelow(Path path) {
    return new StoragePath(storage, path);
  }

  @Override
  protected <T> T call(Path path, boolean follow, Call<Storage, T> call) throws IOException {
    return directory.visit(now -> super.call(path, follow, call));
  }

  @Override
  public Path canonical(Path path, boolean follow) {
    try {
      return call(path, follow, (below, now) -> below.canonical(now, follow));
    } catch (IOException e) {
      return storage.canonical(path, follow);
    }
  }

  @Override
  public Listing list(Path path) throws IOException {
    return call(
        path,
        true,
        (below, now) -> {
          if (!followsLink && below.stat(now, false).isSymbolicLink()) {
            throw Failures.of(now, Failures.LINK_LOOP);
          }
          return below.list(now).map(entry -> path.resolve(entry.getFileName()));
        });
  }
}
