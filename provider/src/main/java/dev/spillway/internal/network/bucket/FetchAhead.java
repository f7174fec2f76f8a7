package dev.spillway.internal.network.bucket;

import dev.spillway.internal.base.thread.Threads;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Notices that a program opens listed objects one after another, and fetches the next small ones
 * into the cache. It finds them with a flat listing of its own, so it sees into directories that a
 * walk has yet to reach. Guarded by {@code this}, which is not held during a request.
 */
final class FetchAhead {
  /** The largest object that is fetched ahead. */
  static final int SMALL = 1 << 20;

  /** A program that skips more listed files than this is not reading in order. */
  private static final int MOST_SKIPPED = 8;

  private static final int FIRST_WINDOW = 4;
  private static final int MOST_EXTENSIONS = 64;

  /** Fetches an object, and returns what it is now, or null if it cannot be cached. */
  interface Fetcher {
    @Nullable ObjectInfo fetch(String key) throws IOException;
  }

  private record Fetched(ObjectInfo info, KnownKeys.Moment moment) {}

  /** Whoever sets {@code taken} first decides whether the request is sent. */
  private record Started(AtomicBoolean taken, Future<@Nullable Fetched> outcome) {}

  private final Bucket bucket;
  private final Fetcher fetcher;
  private final NavigableMap<String, Started> started = new TreeMap<>();
  private final NavigableSet<String> upcoming = new TreeSet<>();

  /** For the extensions that have come up: whether the program has read a file with it. */
  private final Map<String, Boolean> extensions = new HashMap<>();

  private String last = "";
  private long lastNumber = Long.MIN_VALUE / 2;
  private int opening;
  private int inOrder;
  private int window;

  /** The prefix of all that has been read in order, and whether that was in several directories. */
  private String scope = "";

  private boolean deep;

  /** The last key that the own listing has seen, and whether the scope may have more. */
  private String listedTo = "";

  private boolean more;
  private boolean listing;

  /**
   * Changes with the scope, so that a listing which is under way is not taken for the new one's.
   */
  private int turn;

  FetchAhead(Bucket bucket, Fetcher fetcher) {
    this.bucket = bucket;
    this.fetcher = fetcher;
  }

  /**
   * Is told that an open begins, which must be followed by {@link #end}. Returns the object if it
   * was fetched ahead, recently enough to be used without asking again.
   *
   * @param number counts the files that listings have given
   */
  @Nullable ObjectInfo begin(String key, long number) throws IOException {
    Started own = note(key, number);
    if (own == null || own.taken().compareAndSet(false, true)) {
      return null;
    }
    boolean waits = !own.outcome().isDone();
    Fetched fetched = Threads.await(own.outcome(), bucket.label(key));
    boolean usable =
        fetched != null
            && bucket.knownKeys().isRecent(fetched.moment().nanos())
            && bucket.knownKeys().isUntouched(key, fetched.moment());
    synchronized (this) {
      // Only a reader who has to wait gains from more, and what a slow one is given goes stale.
      window = usable ? window + (waits ? window : 0) : window / 2;
      window = Math.max(1, Math.min(window, 2 * bucket.network().concurrency()));
    }
    return usable && fetched != null ? fetched.info() : null;
  }

  synchronized void end() {
    opening--;
  }

  private synchronized @Nullable Started note(String key, long number) {
    Started own = started.remove(key);
    // A program that opens several at once needs no help, and has no order.
    if (opening++ > 0 || key.equals(last)) {
      return own;
    }
    boolean follows = number > lastNumber && number - lastNumber <= MOST_SKIPPED + 1;
    if (key.compareTo(last) > 0 && (own != null || follows)) {
      goOn(key);
    } else {
      restart(key);
    }
    last = key;
    lastNumber = number;
    remember(key, true);
    proceed();
    return own;
  }

  private void restart(String key) {
    cancel(started);
    upcoming.clear();
    extensions.clear();
    inOrder = 1;
    window = FIRST_WINDOW;
    deep = false;
    listAnew(parentOf(key));
  }

  private void goOn(String key) {
    inOrder = Math.min(inOrder + 1, 3);
    Map<String, Started> skipped = started.headMap(key);
    skipped.keySet().forEach(other -> remember(other, false));
    window = Math.max(1, window - skipped.size());
    cancel(skipped);
    upcoming.headSet(key, true).clear();
    if (!key.startsWith(scope) || (!deep && !parentOf(key).equals(scope))) {
      String wider = scope;
      while (!key.startsWith(wider)) {
        wider = parentOf(wider.substring(0, wider.length() - 1));
      }
      deep = true;
      listAnew(wider);
    }
  }

  private void listAnew(String prefix) {
    scope = prefix;
    listedTo = "";
    more = bucket.client().isOrdered() && !bucket.settings().cacheTtl().isZero();
    listing = false;
    turn++;
  }

  private static void cancel(Map<String, Started> unwanted) {
    unwanted.values().forEach(fetch -> fetch.taken().set(true));
    unwanted.clear();
  }

  private void remember(String key, boolean read) {
    if (extensions.size() < MOST_EXTENSIONS) {
      extensions.merge(extensionOf(key), read, Boolean::logicalOr);
    }
  }

  private void proceed() {
    if (inOrder < 3) {
      return;
    }
    while (started.size() < window && !upcoming.isEmpty()) {
      String key = Objects.requireNonNull(upcoming.pollFirst());
      if (extensions.getOrDefault(extensionOf(key), true) && !started.containsKey(key)) {
        AtomicBoolean taken = new AtomicBoolean();
        started.put(key, new Started(taken, bucket.network().submit(() -> fetch(key, taken))));
      }
    }
    // A page without small files is not followed by the next until the program is past it.
    boolean wanted =
        listedTo.compareTo(last) <= 0 || (deep && !started.isEmpty() && upcoming.size() < window);
    if (more && !listing && wanted) {
      listing = true;
      String prefix = scope;
      String after = listedTo.compareTo(last) > 0 ? listedTo : last;
      int asked = turn;
      bucket.network().execute(() -> list(prefix, after, asked));
    }
  }

  private @Nullable Fetched fetch(String key, AtomicBoolean taken) {
    KnownKeys.Moment moment = bucket.knownKeys().now();
    try {
      ObjectInfo info = taken.compareAndSet(false, true) ? fetcher.fetch(key) : null;
      return info == null ? null : new Fetched(info, moment);
    } catch (IOException | RuntimeException e) {
      // If the program opens the object, its own request tells it why.
      return null;
    }
  }

  private void list(String prefix, String after, int asked) {
    try {
      listed(bucket.client().listFlat(prefix, after, null), asked);
    } catch (IOException | RuntimeException e) {
      // No other listing of this scope is begun, and the program fetches its files itself.
    }
  }

  private synchronized void listed(BucketClient.Page page, int asked) {
    if (asked != turn) {
      return;
    }
    for (ObjectInfo object : page.objects()) {
      String key = object.key();
      listedTo = key.compareTo(listedTo) > 0 ? key : listedTo;
      if (object.size() <= SMALL
          && !key.endsWith("/")
          && key.compareTo(last) > 0
          && (deep ? key.startsWith(scope) : parentOf(key).equals(scope))) {
        upcoming.add(key);
      }
    }
    more = page.next() != null && !page.objects().isEmpty();
    listing = false;
    proceed();
  }

  private static String parentOf(String key) {
    return key.substring(0, key.lastIndexOf('/') + 1);
  }

  private static String extensionOf(String key) {
    int dot = key.lastIndexOf('.');
    return dot > key.lastIndexOf('/') ? key.substring(dot) : "";
  }
}
