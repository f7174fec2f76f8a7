package dev.spillway.it.soak;

import dev.spillway.it.fixture.Relay;
import dev.spillway.it.fixture.Relay.Action;
import java.io.Closeable;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Always gives a tenth of the requests to S3 a fault that retries must hide. When armed, it also
 * refuses one for good. Its fields are concurrent.
 */
final class RequestFaults implements Faults, Relay.Rule {
  private final Random chance = new Random(1);
  private final Set<String> unheardStarts = ConcurrentHashMap.newKeySet();
  private final AtomicLong untilRefusal = new AtomicLong();
  private final AtomicLong struck = new AtomicLong();

  @Override
  public Action apply(Relay.Request request) {
    if (!isNeededToCleanUp(request) && untilRefusal.decrementAndGet() == 0) {
      struck.incrementAndGet();
      return Action.error(422, "Refused");
    }
    Action action = passing();
    if (request.is("POST", "uploads") && action.equals(Action.PASS)) {
      unheardStarts.remove(request.target());
    } else if (request.is("POST", "uploads") && action instanceof Relay.Cut) {
      unheardStarts.add(request.target());
    }
    return action;
  }

  /**
   * Refusing these leaves an upload behind. One whose start was never heard of is found only by its
   * likeness to the next that starts.
   */
  private boolean isNeededToCleanUp(Relay.Request request) {
    return request.is("DELETE", "uploadId")
        || request.is("GET", "uploadId")
        || request.is("GET", "uploads")
        || unheardStarts.contains(request.target());
  }

  private Action passing() {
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
