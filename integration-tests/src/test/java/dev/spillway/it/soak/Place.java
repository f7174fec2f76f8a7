package dev.spillway.it.soak;

import dev.spillway.Spillway;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * A directory that one workload has to itself.
 *
 * @param root the way to it that meets the faults
 * @param witness a way to it that shows what is stored: on a server, another connection
 * @param whole the changes that leave a file old or new when they fail
 * @param traffic gives the bytes that have crossed the network for {@code root} since it last did
 */
record Place(Path root, Path witness, Faults faults, Set<Change> whole, LongSupplier traffic) {
  enum Change {
    WRITE,
    APPEND,
    COPY,
    MOVE,
    DELETE
  }

  Place gzipped() {
    return new Place(
        Spillway.filtered(root, "gzip(level=1)"),
        Spillway.filtered(witness, "gzip(level=1)"),
        faults,
        whole,
        traffic);
  }
}
