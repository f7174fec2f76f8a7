package dev.spillway.remote.internal.swift;

import dev.spillway.internal.object.ObjectInfo;
import dev.spillway.internal.object.ObjectStore;
import dev.spillway.internal.object.Put;
import dev.spillway.internal.spill.SpillBuffer;
import dev.spillway.internal.uri.UriText;
import dev.spillway.remote.internal.web.Response;
import dev.spillway.remote.internal.web.WebClient;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/** A static large object on its way: segments in {@code <container>_segments}, then a manifest. */
final class Segments implements ObjectStore.Multipart {
  private final SwiftStore store;
  private final Account account;
  private final Put put;
  private final String label;
  private final String prefix;
  private final Set<String> started = ConcurrentHashMap.newKeySet();
  private final SortedMap<Integer, Map<String, Object>> manifest = new ConcurrentSkipListMap<>();
  private volatile boolean manifestSent;

  Segments(SwiftStore store, Account account, Put put) throws IOException {
    this.store = store;
    this.account = account;
    this.put = put;
    this.label = store.label(put.key());
    this.prefix = containerOf(store) + "/" + UUID.randomUUID() + "/";
    if (account.send(new Account.Request(label, "HEAD", containerOf(store)), 404).status() == 404) {
      account.send(new Account.Request(label, "PUT", containerOf(store)));
    }
  }

  static String containerOf(ObjectStore store) {
    return "/" + store.bucket() + "_segments";
  }

  static boolean isLarge(@Nullable ObjectInfo info) {
    return info != null && "true".equalsIgnoreCase(info.headers().get("x-static-large-object"));
  }

  /** Returns the segments of a large object, each with its {@code name} and {@code bytes}. */
  static List<Json> of(Account account, SwiftStore store, String key) throws IOException {
    return account
        .json(
            new Account.Request(store.label(key), "GET", store.pathOf(key))
                .query("multipart-manifest=get"))
        .items();
  }

  /** Returns a segment's path, whose key differs between Swift and Ceph. */
  static String pathOf(Json segment) {
    return "/" + (segment.text("name") + segment.text("path")).replaceFirst("^/", "");
  }

  @Override
  public void upload(int number, SpillBuffer bytes) throws IOException {
    add(number, Map.of(), WebClient.Body.of(bytes), bytes.size());
  }

  /** Copies another large object's segments on the server, so that the two share none. */
  void copyAll(List<Json> segments) throws IOException {
    for (Json segment : segments) {
      add(
          manifest.size() + 1,
          Map.of("x-copy-from", UriText.encode(pathOf(segment), "/")),
          WebClient.Body.NONE,
          segment.number("bytes") + segment.number("size_bytes"));
    }
  }

  private void add(int number, Map<String, String> headers, WebClient.Body body, long size)
      throws IOException {
    String path = prefix + String.format(Locale.ROOT, "%05d", number);
    started.add(path);
    Response response = account.send(new Account.Request(label, "PUT", path).with(headers, body));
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
  public void copy(int number, ObjectStore from, ObjectInfo source, long start, long end) {
    throw new IllegalStateException("Swift copies no ranges");
  }

  @Override
  public void complete() throws IOException {
    manifestSent = true;
    store.replace(
        put,
        new Account.Request(label, "PUT", store.pathOf(put.key()))
            .query("multipart-manifest=put")
            .with(store.headersOf(put), Json.body(List.copyOf(manifest.values()))));
  }

  /** A manifest whose reply was lost may be in place, and then the segments are its data. */
  @Override
  public void abort() throws IOException {
    if (manifestSent
        && isLarge(store.head(put.key(), List.of()))
        && of(account, store, put.key()).stream()
            .anyMatch(segment -> started.contains(pathOf(segment)))) {
      return;
    }
    for (String path : started) {
      account.send(new Account.Request(label, "DELETE", path), 404);
    }
  }
}
