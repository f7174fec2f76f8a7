package dev.spillway.remote.internal.swift;

import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.bytes.spill.SpillPool;
import dev.spillway.internal.network.bucket.BucketClient;
import dev.spillway.internal.network.bucket.ObjectInfo;
import dev.spillway.internal.network.bucket.ObjectWrite;
import dev.spillway.remote.internal.swift.Segments.Segment;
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
 * a manifest back. Parts may be sent from many threads.
 */
final class SegmentUpload implements BucketClient.Multipart {
  private static final long STREAMED_SEGMENT = 64L << 20;

  private final SwiftBucketClient client;
  private final Account account;
  private final ObjectWrite put;
  private final String label;
  private final Set<String> started = ConcurrentHashMap.newKeySet();
  private final SortedMap<Integer, Map<String, Object>> manifest = new ConcurrentSkipListMap<>();
  private volatile boolean manifestSent;

  /** Starts an upload for a write that has a mark. */
  SegmentUpload(SwiftBucketClient client, Account account, ObjectWrite put) throws IOException {
    this.client = client;
    this.account = account;
    this.put = put;
    this.label = client.label(put.key());
    if (Segments.describe(account, label, Segments.containerOf(client)).status() == 404) {
      account.send(new Account.Request(label, "PUT", Segments.containerOf(client)));
    }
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
    List<Segment> segments = Segments.of(account, from, source);
    for (Segment segment : segments) {
      // Without fresh metadata a segment would keep its expiry time, and leave a broken object.
      Map<String, String> headers =
          Map.of("x-copy-from", UriText.encode(segment.path(), "/"), "x-fresh-metadata", "true");
      int number = manifest.size() + 1;
      add(number, segment(number).with(headers, WebClient.Body.NONE), segment.size());
    }
    long step = Math.max(STREAMED_SEGMENT, source.size() / client.maxParts() + 1);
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
        String.format(Locale.ROOT, "%s/%s/%05d", Segments.containerOf(client), put.mark(), number));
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
    client.replace(
        put,
        new Account.Request(label, "PUT", client.pathOf(put.key()))
            .query("multipart-manifest=put")
            .with(SwiftHeaders.of(put), Json.body(List.copyOf(manifest.values()))));
  }

  /** A manifest whose reply was lost may be in place, and then the segments are its data. */
  @Override
  public void abort() throws IOException {
    ObjectInfo now = manifestSent ? client.head(put.key(), List.of()) : null;
    if (now != null && put.mark().equals(client.markOf(now))) {
      return;
    }
    for (String path : started) {
      account.send(new Account.Request(label, "DELETE", path), 404);
    }
  }
}
