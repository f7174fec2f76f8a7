package dev.spillway.internal.filtering;

import dev.spillway.internal.chain.Chain;
import dev.spillway.internal.chain.Chains;
import java.nio.file.FileSystem;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The chains that are set in one file system, by canonical path. Changes are guarded by {@code
 * this}; reads take no lock.
 */
public final class ChainTable {
  private final Map<Path, Chains> own = new ConcurrentHashMap<>();
  private final Chains everywhere;
  private final boolean filtersEverywhere;

  /** Makes a table in which {@code everywhere} lies above the roots. */
  public ChainTable(Chains everywhere) {
    this.everywhere = everywhere;
    this.filtersEverywhere = !everywhere.equals(Chains.UNSET);
  }

  public boolean isEmpty() {
    return !filtersEverywhere && own.isEmpty();
  }

  Chains effective(Path key) {
    Chains chains = Chains.UNSET;
    for (Path at = key; at != null && !own.isEmpty(); at = at.getParent()) {
      chains = chains.under(own(at));
    }
    return chains.under(everywhere);
  }

  Chains own(Path key) {
    return own.getOrDefault(key, Chains.UNSET);
  }

  synchronized void put(Path key, Chains chains) {
    if (chains.equals(Chains.UNSET)) {
      own.remove(key);
    } else {
      own.put(key, chains);
    }
  }

  synchronized void set(Path key, String name, Chain chain) {
    put(key, own(key).with(name, chain));
  }

  boolean hasAnyBelow(Path key) {
    return own.keySet().stream().anyMatch(path -> path.startsWith(key) && !path.equals(key));
  }

  /** Removes the chains of a path and of everything below it, and returns them. */
  synchronized Map<Path, Chains> removeTree(Path key) {
    Map<Path, Chains> removed = new HashMap<>(own);
    removed.keySet().removeIf(path -> !path.startsWith(key));
    own.keySet().removeAll(removed.keySet());
    return removed;
  }

  /** Gives {@code target} the same chains, on the paths of the same name. */
  public void copyTo(ChainTable target, FileSystem targetFileSystem) {
    own.forEach((path, chains) -> target.put(targetFileSystem.getPath(path.toString()), chains));
  }
}
