package dev.spillway.memory.internal;

import java.util.ServiceLoader;

/** {@code mem:}. */
public final class MemProvider extends MemoryProvider {
  /** Called by {@link ServiceLoader}. */
  public MemProvider() {
    super("mem");
  }
}
