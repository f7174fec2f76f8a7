package dev.spillway.memory.internal;

import java.util.ServiceLoader;

/** {@code temp:}. */
public final class TempProvider extends MemoryProvider {
  /** Called by {@link ServiceLoader}. */
  public TempProvider() {
    super("temp");
  }
}
