package dev.spillway.internal.network.bucket;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Answers the listings of a walk from a flat listing of the tree.
 *
 * <p>It holds a window of keys that moves forward with the walk. Each directory may cost one flat
 * page on top of its own listing, so a walk never costs more than twice the plain way; after pages
 * that did not help, it waits longer and longer before the next. It belongs to one walk, and is
 * guarded by {@code this}.
 */
final class FlatWalk {
  private static final int MAX_KEYS = 4000;

  /** A complete listing of one directory, and when it was true. */
  record Answer(BucketClient.Page page, KnownKeys.Moment moment) {}

  private final Bucket bucket;
  private final String root;
  private final NavigableMap<String, ObjectInfo> window = new TreeMap<>();

  /**
   * The window has every key after {@code from} up to {@code last}, or to the end if {@code
   * complete}.
   */
  private String from = "";

  private String last = "";
  private boolean complete;
  private KnownKeys.@Nullable Moment moment;
  private int misses;
  private long pause;

  FlatWalk(Bucket bucket, String root) {
    this.bucket = bucket;
    this.root = root;
  }

  synchronized @Nullable Answer list(String prefix) throws IOException {
    if (moment != null
        && !(bucket.knownKeys().isRecent(moment.nanos())
            && bucket.knownKeys().isUntouched(prefix, moment))) {
      moment = null;
    }
    if (!covers(prefix)) {
      if (pause-- > 0) {
        return null;
      }
      advance(prefix);
      misses = covers(prefix) ? 0 : Math.min(misses + 1, 30);
      pause = (1L << misses) / 2;
      if (misses > 0) {
        return null;
      }
    }
    List<ObjectInfo> objects = new ArrayList<>();
    Set<String> prefixes = new LinkedHashSet<>();
    for (ObjectInfo object : window.tailMap(prefix).values()) {
      if (!object.key().startsWith(prefix)) {
        break;
      }
      int slash = object.key().indexOf('/', prefix.length());
      if (slash < 0) {
        objects.add(object);
      } else {
        prefixes.add(object.key().substring(0, slash + 1));
      }
    }
    return new Answer(
        new BucketClient.Page(objects, List.copyOf(prefixes), null), requireNonNull(moment));
  }

  private boolean startsInWindow(String prefix) {
    return moment != null && (from.equals(prefix) || isBefore(from, prefix));
  }

  private boolean covers(String prefix) {
    return startsInWindow(prefix)
        && (complete || (isBefore(prefix, last) && !last.startsWith(prefix)));
  }

  private void advance(String prefix) throws IOException {
    boolean continues = startsInWindow(prefix) && last.startsWith(prefix);
    window.keySet().removeIf(key -> !continues || !key.startsWith(prefix));
    from = prefix;
    if (window.size() >= MAX_KEYS) {
      return;
    }
    KnownKeys.Moment started = continues ? moment : bucket.knownKeys().now();
    moment = null;
    last = continues ? last : prefix;
    BucketClient.Page page = bucket.client().listFlat(root, last, null);
    for (ObjectInfo object : page.objects()) {
      window.put(object.key(), object);
      last = object.key();
    }
    complete = page.next() == null;
    moment = started;
  }

  /**
   * S3 orders keys by UTF-8 and some servers by UTF-16, so only an order that both agree on counts.
   */
  private static boolean isBefore(String a, String b) {
    return a.compareTo(b) < 0 && Arrays.compareUnsigned(a.getBytes(UTF_8), b.getBytes(UTF_8)) < 0;
  }
}
