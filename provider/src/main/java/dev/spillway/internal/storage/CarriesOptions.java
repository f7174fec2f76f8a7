package dev.spillway.internal.storage;

import java.nio.file.CopyOption;
import java.nio.file.OpenOption;
import java.util.List;

/**
 * The ability to send a job's options with every request, also those that take none of their own,
 * such as a listing.
 */
public interface CarriesOptions {
  /** Returns these files as a storage that does so. */
  Storage with(List<OpenOption> options);

  /** Returns a place that is reached so, if its storage can. */
  static StoragePath apply(StoragePath place, List<? extends CopyOption> options) {
    return place.carrying(
        options.stream().filter(OpenOption.class::isInstance).map(OpenOption.class::cast).toList());
  }
}
