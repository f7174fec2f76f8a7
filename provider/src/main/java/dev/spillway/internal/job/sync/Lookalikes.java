package dev.spillway.internal.job.sync;

import java.text.Normalizer;
import java.util.BitSet;
import java.util.Locale;

/**
 * Tells, in fixed memory, which names a server might take for one that it has listed. Guarded by
 * {@code this}.
 */
final class Lookalikes {
  private static final int BITS = 1 << 22;

  private final BitSet listed = new BitSet();

  synchronized void add(String name) {
    listed.set(bitOf(name));
  }

  /**
   * Returns true for another case or Unicode form of a listed name, and for a few others by chance.
   */
  synchronized boolean mayHold(String name) {
    return listed.get(bitOf(name));
  }

  private static int bitOf(String name) {
    String folded = Normalizer.normalize(name, Normalizer.Form.NFD).toUpperCase(Locale.ROOT);
    return Math.floorMod(folded.hashCode(), BITS);
  }
}
