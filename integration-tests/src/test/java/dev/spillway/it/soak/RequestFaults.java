package dev.spillway.it.soak;

import dev.spillway.it.fixture.Relay;
import dev.spillway.it.fixture.Relay.Action;
import java.io.Closeable;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Always gives a tenth of the requests to S3 a fault that retries must hide. When armed, it also
 * refuses one for good. The counts are atomic.
 */
final class RequestFaults implements Faults, Relay.Rule {
  private final Random chance = new Random(1);
  private final AtomicLong untilRefusal = new AtomicLong();
  private final AtomicLong struck = new AtomicLong();

  @Override
  public Action apply(Relay.Request request) {
    // No client could help leaving an upload behind if these were refused.
    boolean cleansUp = request.is("DELETE", "uploadId") || request.is("GET", "uploads");
    if (!cleansUp && untilRefusal.decrementAndGet() == 0) {
      struck.incrementAndGet();
      return Action.error(422, "Refused");
    }
    return chance.nextInt(10) > 0
        ? Action.PASS
        : List.of(
                Action.UNAVAILABLE,
                Action.error(500, "InternalError"),
                Action.LOSE_REPLY,
                new Relay.Cut(chance.nextInt(200_000)))
            .get(chance.nextInt(4));
  }

  @Override
  public Closeable arm(Random random) {
    untilRefusal.set(1 + random.nextInt(1 << random.nextInt(5)));
    return () -> untilRefusal.set(0);
  }

  @Override
  public long struck() {
    return struck.get();
  }
}
