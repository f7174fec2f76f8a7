package dev.spillway.it.soak;

import dev.spillway.it.fixture.DelayRelay;
import java.io.Closeable;
import java.util.Random;

/** Cuts the connection, as often among a call's first requests as in the middle of its data. */
record ConnectionFaults(DelayRelay relay) implements Faults {
  @Override
  public Closeable arm(Random random) {
    int bytes = 1 + random.nextInt(random.nextBoolean() ? 1500 : 200_000);
    if (random.nextBoolean()) {
      relay.cutAfterUp(bytes);
    } else {
      relay.cutAfterDown(bytes);
    }
    return relay::heal;
  }

  @Override
  public long struck() {
    return relay.cuts();
  }
}
