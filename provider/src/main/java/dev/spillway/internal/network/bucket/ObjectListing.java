package dev.spillway.internal.network.bucket;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.Stat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a prefix, a page at a time. One thread lists, while any may use what it has given.
 *
 * <p>Keys whose next name is empty, {@code .} or {@code ..} are left out, and where both {@code a}
 * and {@code a/...} exist the entry is the file, unless that is empty: old tools mark a directory
 * so.
 */
final class ObjectListing implements Listing {
  private static final int PAGE = 1000;

  /**
   * What an entry carries, so that asking for its attributes, or listing it in turn, needs no
   * request.
   */
  static final class Listed {
    final KnownKeys.Fact fact;

    /** The version that a read got from a fetch ahead, which may have been outdated by then. */
    volatile @Nullable ObjectInfo readEarly;

    /** Counts the files that this file system's listings have given. */
    final long number;

    private final ObjectListing from;
    private final @Nullable String page;
    private final long givenNanos = System.nanoTime();

    private Listed(KnownKeys.Fact fact, ObjectListing from) {
      this.fact = fact;
      this.from = from;
      this.number = fact.stat().isDirectory() ? 0 : from.bucket.knownKeys().countListed();
      this.page = from.currentPage;
    }

    /**
     * Fetches this entry's page again, so that its siblings need not be asked for one by one. The
     * first entry that has gone stale is not worth it, and nor is any once it has not helped.
     */
    void refresh(String key) throws IOException {
      if (from.staleEntries.incrementAndGet() <= 1) {
        return;
      }
      ObjectListing again = new ObjectListing(from, page);
      while (!again.items.isEmpty()) {
        Path entry = again.next();
        if (entry != null) {
          from.bucket
              .knownKeys()
              .remember(SlashPath.keyOf(entry), requireNonNull(again.current).fact);
        }
      }
      if (from.bucket.knownKeys().recall(key) == null) {
        from.staleEntries.set(Integer.MIN_VALUE);
      }
    }

    /**
     * The entry that a walk is looking at counts as fresh, or a slow walk would ask for every file
     * again.
     */
    boolean isCurrent(KnownKeys knownKeys, String key) {
      boolean fresh =
          knownKeys.isRecent(fact.moment().nanos())
              || (equals(from.current) && knownKeys.isRecent(givenNanos));
      return fresh && knownKeys.isUntouched(key, fact.moment());
    }
  }

  /** An object, or with no info a prefix. */
  private record Item(String key, @Nullable ObjectInfo info) {}

  private final Bucket bucket;
  private final SlashPath directory;
  private final String prefix;

  /** What the names that are asked for start with. */
  private final String start;

  private final Deque<Item> items = new ArrayDeque<>();
  private final Lookups lookups;
  private Set<String> pagePrefixes = Set.of();

  /** The objects whose key the latest key starts with; only these can still turn up as a prefix. */
  private final Map<String, ObjectInfo> shadows = new HashMap<>();

  private final Set<String> emptied = new TreeSet<>();
  private final List<String> skipped = new ArrayList<>();
  private KnownKeys.Moment moment;
  private final AtomicInteger staleEntries = new AtomicInteger();
  private @Nullable String currentPage;
  private @Nullable String nextPage;
  private volatile @Nullable FlatWalk flatWalk;
  private volatile @Nullable Listed current;
  private boolean exists;

  ObjectListing(Bucket bucket, SlashPath directory, String key, String start) throws IOException {
    this.start = start;
    this.lookups = new Lookups(bucket);
    this.bucket = bucket;
    this.directory = directory;
    this.prefix = Bucket.prefixOf(key);
    this.moment = bucket.knownKeys().now();
    List<String> below = bucket.knownKeys().emptiedBelow(prefix);
    below.stream()
        .filter(path -> !path.isEmpty())
        .forEach(path -> emptied.add(path.substring(0, path.indexOf('/'))));
    exists = key.isEmpty() || !below.isEmpty();

    // Listing an entry while its own listing is still open is what a walk does.
    FlatWalk.Answer answer = null;
    if (start.isEmpty()
        && directory.listed() instanceof Listed listed
        && listed.equals(listed.from.current)
        && listed.fact.stat().isDirectory()
        && listed.isCurrent(bucket.knownKeys(), key)
        && bucket.client().isOrdered()) {
      flatWalk = listed.from.flatWalk();
      answer = requireNonNull(flatWalk).list(prefix);
    }
    if (answer != null) {
      exists = true;
      moment = answer.moment();
      take(answer.page());
    } else {
      do {
        fetch();
      } while (items.isEmpty() && nextPage != null);
    }
  }

  /** Fetches one page of another listing again. */
  private ObjectListing(ObjectListing first, @Nullable String page) throws IOException {
    this.bucket = first.bucket;
    this.lookups = first.lookups;
    this.prefix = first.prefix;
    this.start = first.start;
    this.directory = first.directory;
    this.moment = first.moment;
    this.nextPage = page;
    fetch();
  }

  private synchronized FlatWalk flatWalk() {
    FlatWalk shared = flatWalk == null ? new FlatWalk(bucket, prefix) : flatWalk;
    flatWalk = shared;
    return shared;
  }

  boolean exists() {
    return exists;
  }

  private void fetch() throws IOException {
    moment = bucket.knownKeys().now();
    currentPage = nextPage;
    take(bucket.client().list(prefix + start, nextPage, PAGE));
  }

  private void take(BucketClient.Page page) throws IOException {
    if (nextPage != null && nextPage.equals(page.next())) {
      throw Failures.of(directory, "the server repeats a page of the listing");
    }
    Stream.concat(
            page.objects().stream().map(object -> new Item(object.key(), object)),
            page.prefixes().stream().map(key -> new Item(key, null)))
        .filter(item -> item.key().startsWith(prefix))
        .sorted(Comparator.comparing(Item::key))
        .forEach(items::add);
    pagePrefixes = Set.copyOf(page.prefixes());
    nextPage = page.next();
    exists |= !items.isEmpty();
  }

  @Override
  public @Nullable Path next() throws IOException {
    current = null;
    while (!items.isEmpty() || nextPage != null) {
      if (items.isEmpty()) {
        fetch();
        continue;
      }
      Item item = items.remove();
      ObjectInfo info = item.info();
      if (info != null && item.key().equals(prefix) && info.size() == 0) {
        continue;
      }
      String key =
          item.key().endsWith("/") ? item.key().substring(0, item.key().length() - 1) : item.key();
      String name = key.substring(Math.min(key.length(), prefix.length()));
      shadows.keySet().removeIf(earlier -> !item.key().startsWith(earlier));
      ObjectInfo shadow = shadows.get(key);
      if (shadow != null && shadow.bareMarker()) {
        continue;
      }
      if (!SlashPath.isName(name) || shadow != null) {
        skipped.add(bucket.label(item.key()));
        continue;
      }
      boolean wasEmptied = emptied.remove(name);
      if (info == null || !key.equals(item.key())) {
        return entry(name, lookups.directoryStat(key));
      }
      ObjectInfo object =
          info.size() == 0 && (wasEmptied || hasKeysBelow(key)) ? info.asBareMarker() : info;
      shadows.put(key, object);
      return entry(name, lookups.statOf(object));
    }
    Iterator<String> remembered = emptied.iterator();
    if (!remembered.hasNext()) {
      return null;
    }
    String name = remembered.next();
    remembered.remove();
    return SlashPath.isName(name) ? entry(name, lookups.directoryStat(prefix + name)) : next();
  }

  /** Only a page that ends between {@code key} and {@code key/} leaves that open. */
  private boolean hasKeysBelow(String key) throws IOException {
    String last = items.isEmpty() ? key : items.getLast().key();
    boolean open = nextPage != null && last.startsWith(key) && last.compareTo(key + "/") < 0;
    return pagePrefixes.contains(key + "/") || (open && new Directories(bucket).exists(key));
  }

  private Path entry(String name, Stat stat) {
    Listed listed = new Listed(new KnownKeys.Fact(stat, moment), this);
    current = listed;
    return directory.entry(name, listed);
  }

  @Override
  public List<String> skipped() {
    return List.copyOf(skipped);
  }

  @Override
  public void close() {
    current = null;
    flatWalk = null;
    items.clear();
  }
}
