package dev.spillway.internal.network;

import dev.spillway.internal.storage.Storage;
import dev.spillway.internal.storage.StoragePath;
import java.nio.file.OpenOption;
import java.util.List;

/**
 * Tells {@code http:} which filter gets its bytes first, so that a {@code Content-Encoding} is not
 * taken off twice.
 */
public record ReadThrough(String filter) implements OpenOption {
  /** Returns the storage from which this filter is to read a file. */
  public Storage from(StoragePath stored) {
    return stored.traits().views().contains("http")
        ? stored.carrying(List.of(this)).storage()
        : stored.storage();
  }
}
