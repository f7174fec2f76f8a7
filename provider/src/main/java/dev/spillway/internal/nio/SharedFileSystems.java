package dev.spillway.internal.nio;

import java.lang.ref.WeakReference;
import java.nio.file.FileSystem;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * File systems that URIs lead to without anyone opening them. Each lives as long as one of its
 * paths does. Guarded by {@code this}.
 */
public final class SharedFileSystems<K, F extends FileSystem> {
  private final Map<K, WeakReference<F>> known = new HashMap<>();
  private final Set<F> pinned = new HashSet<>();

  public synchronized F get(K key, Supplier<F> make) {
    WeakReference<F> reference = known.get(key);
    F found = reference == null ? null : reference.get();
    if (found != null && found.isOpen()) {
      return found;
    }
    pinned.removeIf(fileSystem -> !fileSystem.isOpen());
    known.values().removeIf(other -> other.refersTo(null));
    F made = make.get();
    known.put(key, new WeakReference<>(made));
    return made;
  }

  /** Makes the next {@link #get} start afresh; paths of the old file system keep working. */
  public synchronized void retire(K key, F fileSystem) {
    known.remove(key);
    pinned.remove(fileSystem);
  }

  /** Keeps a file system until it is closed, because it now holds state of its own. */
  public synchronized void pin(F fileSystem) {
    pinned.add(fileSystem);
  }
}
