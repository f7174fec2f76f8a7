package dev.spillway.it.soak;

import java.io.Closeable;
import java.io.IOException;
import java.util.Random;

/** What goes wrong in one place. */
interface Faults {
  /** Prepares a fault that may fail a call. Closing the result withdraws it. */
  Closeable arm(Random random) throws IOException;

  /** Returns how many of the prepared faults have struck. */
  long struck();
}
