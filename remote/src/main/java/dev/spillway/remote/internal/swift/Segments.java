package dev.spillway.remote.internal.swift;

import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.bytes.spill.SpillPool;
import dev.spillway.internal.network.bucket.BucketClient;
import dev.spillway.internal.network.bucket.ObjectInfo;
import dev.spillway.internal.network.bucket.ObjectWrite;
import dev.spillway.remote.internal.web.Response;
import dev.spillway.remote.internal.web.WebClient;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;

/**
 * A static large object on its way: segments in {@code <container>_segments}, then a manifest. The
 * segments lie under the write's mark, by which they are found again on a server that does not give
 * a manifest back.
 */
final class Segments implements BucketClient.Multipart {
  private static final long STREAMED_SEGMENT = 64L << 20;

  /** A segment, by {@code /container/object}. */
  private record Segment(String path, long size) {}

  private final SwiftBucketClient store;
  private final Account account;
  private final ObjectWrite put;
  private final String label;
  private final Set<String> started = ConcurrentHashMap.newKeySet();
  private final SortedMap<Integer, Map<String, Object>> manifest = new ConcurrentSkipListMap<>();
  private volatile boolean manifestSent;

  /** Starts an upload for a write that has a mark. */
  Segments(SwiftBucketClient store, Account account, ObjectWrite put) throws IOException {
    this.store = store;
    this.account = account;
    this.put = put;
    this.label = store.label(put.key());
    if (describe(account, label, containerOf(store)).status() == 404) {
      account.send(new Account.Request(label, "PUT", containerOf(store)));
    }
  }

  /** Swift can answer a container's HEAD with a chunked 204, which the JDK's client rejects. */
  private static Response describe(Account account, String label, String container)
      throws IOException {
    return account.send(
        new Account.Request(label, "GET", container).query("format=json&limit=1"), 404);
  }

  static String containerOf(BucketClient store) {
    return "/" + store.bucket() + "_segments";
  }

  static boolean isLarge(ObjectInfo info) {
    return "true".equalsIgnoreCase(info.headers().get("x-static-large-object"));
  }

  /**
   * Returns the paths of the segments that nothing needs once an object is gone. A symbolic link
   * shows its target's, a container with versions keeps the old manifest, and a manifest may also
   * name ordinary objects.
   */
  static List<String> ownedBy(Account account, SwiftBucketClient store, ObjectInfo object)
      throws IOException {
    if (!isLarge(object) || object.headers().containsKey("content-location")) {
      return List.of();
    }
    Response container = describe(account, store.label(object.key()), store.pathOf(""));
    if (container.header("x-versions-location") != null
        || container.header("x-history-location") != null
        || Boolean.parseBoolean(container.header("x-versions-enabled"))) {
      return List.of();
    }
    return of(account, store, object).stream()
        .map(Segment::path)
        .filter(path -> path.startsWith(containerOf(store) + "/"))
        .toList();
  }

  /**
   * Returns the segments of a large object, or none unless they can be shown to make up all of it.
   */
  private static List<Segment> of(Account account, SwiftBucketClient store, ObjectInfo object)
      throws IOException {
    String label = store.label(object.key());
    List<Json> items =
        account
            .json(
                new Account.Request(label, "GET", store.pathOf(object.key()))
                    .query("multipart-manifest=get"))
            .items();
    String mark = store.markOf(object);
    boolean listed = items.isEmpty() && mark != null;
    if (listed) {
      items =
          account
              .json(
                  new Account.Request(label, "GET", containerOf(store))
                      .query("format=json&prefix=" + UriText.encode(mark + "/", "")))
              .items();
    }
    String base = listed ? containerOf(store) + "/" : "/";
    List<Segment> segments =
        items.stream()
            .map(
                item ->
                    new Segment(
                        base + item.text("name").replaceFirst("^/", ""), item.number("bytes")))
            .toList();
    return segments.stream().mapToLong(Segment::size).sum() == object.size() ? segments : List.of();
  }

  @Override
  public void upload(int number, SpillBuffer bytes) throws IOException {
    add(number, segment(number).uploading(Map.of(), bytes), bytes.size());
  }

  /**
   * Gives this object segments of its own with the bytes of another: copied on the server where
   * they are known.
   */
  void copyAll(SwiftBucketClient from, ObjectInfo source) throws IOException {
    List<Segment> segments = of(account, from, source);
    for (Segment segment : segments) {
      // Without fresh metadata a segment would keep its expiry time, and leave a broken object.
      Map<String, String> headers =
          Map.of("x-copy-from", UriText.encode(segment.path(), "/"), "x-fresh-metadata", "true");
      int number = manifest.size() + 1;
      add(number, segment(number).with(headers, WebClient.Body.NONE), segment.size());
    }
    long step = Math.max(STREAMED_SEGMENT, source.size() / store.maxParts() + 1);
    for (long start = 0; segments.isEmpty() && start < source.size(); start += step) {
      long end = Math.min(source.size(), start + step);
      try (SpillBuffer bytes = SpillPool.scratch().newBuffer();
          InputStream in = from.openRange(source, start, end, List.of())) {
        if (Contents.copy(in, Contents.writer(bytes)) != end - start) {
          throw new FileSystemException(from.label(source.key()), null, "the response ended early");
        }
        upload(manifest.size() + 1, bytes);
      }
    }
  }

  private Account.Request segment(int number) {
    return new Account.Request(
        label,
        "PUT",
        String.format(Locale.ROOT, "%s/%s/%05d", containerOf(store), put.mark(), number));
  }

  private void add(int number, Account.Request request, long size) throws IOException {
    String path = request.path();
    started.add(path);
    Response response = account.store(request);
    manifest.put(
        number,
        Map.of(
            "path",
            path,
            "etag",
            ObjectInfo.unquoted(response.header("etag")),
            "size_bytes",
            size));
  }

  @Override
  public void copy(int number, BucketClient from, ObjectInfo source, long start, long end) {
    throw new IllegalStateException("Swift copies no ranges");
  }

  @Override
  public void complete() throws IOException {
    manifestSent = true;
    store.replace(
        put,
        new Account.Request(label, "PUT", store.pathOf(put.key()))
            .query("multipart-manifest=put")
            .with(SwiftHeaders.of(put), Json.body(List.copyOf(manifest.values()))));
  }

  /** A manifest whose reply was lost may be in place, and then the segments are its data. */
  @Override
  public void abort() throws IOException {
    ObjectInfo now = manifestSent ? store.head(put.key(), List.of()) : null;
    if (now != null && put.mark().equals(store.markOf(now))) {
      return;
    }
    for (String path : started) {
      account.send(new Account.Request(label, "DELETE", path), 404);
    }
  }
}
