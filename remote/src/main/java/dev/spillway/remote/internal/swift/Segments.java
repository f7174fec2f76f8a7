package dev.spillway.remote.internal.swift;

import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.network.bucket.BucketClient;
import dev.spillway.internal.network.bucket.ObjectInfo;
import dev.spillway.remote.internal.web.Response;
import java.io.IOException;
import java.util.List;

/** Finds the segments of static large objects. */
final class Segments {
  /** A segment, by {@code /container/object}. */
  record Segment(String path, long size) {}

  private Segments() {}

  static String containerOf(BucketClient client) {
    return "/" + client.bucket() + "_segments";
  }

  static boolean isLarge(ObjectInfo info) {
    return "true".equalsIgnoreCase(info.headers().get("x-static-large-object"));
  }

  /** Returns a container's headers, or a 404. */
  static Response describe(Account account, String label, String container) throws IOException {
    return account.send(
        new Account.Request(label, "GET", container).query("format=json&limit=1"), 404);
  }

  /**
   * Returns the paths of the segments that nothing needs once an object is gone. A symbolic link
   * shows its target's, a container with versions keeps the old manifest, and a manifest may also
   * name ordinary objects.
   */
  static List<String> ownedBy(Account account, SwiftBucketClient client, ObjectInfo object)
      throws IOException {
    if (!isLarge(object) || object.headers().containsKey("content-location")) {
      return List.of();
    }
    Response container = describe(account, client.label(object.key()), client.pathOf(""));
    if (container.header("x-versions-location") != null
        || container.header("x-history-location") != null
        || Boolean.parseBoolean(container.header("x-versions-enabled"))) {
      return List.of();
    }
    return of(account, client, object).stream()
        .map(Segment::path)
        .filter(path -> path.startsWith(containerOf(client) + "/"))
        .toList();
  }

  /**
   * Returns the segments of a large object, or none unless they can be shown to make up all of it.
   */
  static List<Segment> of(Account account, SwiftBucketClient client, ObjectInfo object)
      throws IOException {
    String label = client.label(object.key());
    List<Json> items =
        account
            .json(
                new Account.Request(label, "GET", client.pathOf(object.key()))
                    .query("multipart-manifest=get"))
            .items();
    String mark = client.markOf(object);
    boolean listed = items.isEmpty() && mark != null;
    if (listed) {
      items =
          account
              .json(
                  new Account.Request(label, "GET", containerOf(client))
                      .query("format=json&prefix=" + UriText.encode(mark + "/", "")))
              .items();
    }
    String base = listed ? containerOf(client) + "/" : "/";
    List<Segment> segments =
        items.stream()
            .map(
                item ->
                    new Segment(
                        base + item.text("name").replaceFirst("^/", ""), item.number("bytes")))
            .toList();
    return segments.stream().mapToLong(Segment::size).sum() == object.size() ? segments : List.of();
  }
}
