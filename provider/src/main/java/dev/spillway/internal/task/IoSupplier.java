package dev.spillway.internal.task;

import java.io.IOException;

/** Produces a value by doing I/O. */
@FunctionalInterface
public interface IoSupplier<T> {
  T get() throws IOException;
}
