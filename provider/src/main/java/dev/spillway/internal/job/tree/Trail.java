package dev.spillway.internal.job.tree;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.storage.Links;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A directory that a walk is in, and those that led to it.
 *
 * @param links how many of them were entered through a link
 */
public record Trail(StoragePath directory, @Nullable Trail above, int links) {

  public static Trail startingAt(StoragePath top) {
    return new Trail(top, null, 0);
  }

  /** Returns the trail to an entry, and refuses a link that leads back to where it has been. */
  public Trail into(StoragePath entry, boolean link) throws IOException {
    if (link) {
      Path behind = entry.realPath();
      for (Trail at = this; at != null; at = at.above) {
        if (links == Links.MOST_FOLLOWED || at.directory.realPath().startsWith(behind)) {
          throw new FileSystemLoopException(Failures.label(entry.path()));
        }
      }
    }
    return new Trail(entry, this, links + (link ? 1 : 0));
  }
}
