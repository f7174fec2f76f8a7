package dev.spillway.remote.internal.swift;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.network.bucket.BucketClient;
import dev.spillway.internal.network.bucket.ObjectInfo;
import dev.spillway.internal.network.bucket.ObjectWrite;
import dev.spillway.internal.storage.MetadataEdit;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.remote.internal.web.WebClient;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One Swift container. */
final class SwiftBucketClient implements BucketClient {
  private static final String EMPTY_MD5 = "d41d8cd98f00b204e9800998ecf8427e";
  private static final int PAGE = 1000;

  /** Swift may answer from an outdated replica unless it is asked for the newest. */
  private static final Map<String, String> NEWEST = Map.of("x-newest", "true");

  private final Account account;
  private final String name;

  SwiftBucketClient(Account account, String name) {
    this.account = account;
    this.name = name;
  }

  @Override
  public String label(String key) {
    return "swift://" + name + "/" + key;
  }

  @Override
  public Object server() {
    return account.identity();
  }

  @Override
  public String bucket() {
    return name.substring(name.indexOf('@') + 1);
  }

  String pathOf(String key) {
    return "/" + bucket() + (key.isEmpty() ? "" : "/" + key);
  }

  private Account.Request request(String method, String key, Map<String, String> headers) {
    return new Account.Request(label(key), method, pathOf(key)).with(headers, WebClient.Body.NONE);
  }

  @Override
  public void checkOptions(Path path, OpenMode mode) {
    mode.refuseExtras(path);
  }

  @Override
  public boolean hasBareMarkers() {
    return true;
  }

  @Override
  public @Nullable ObjectInfo head(String key, List<OpenOption> options) throws IOException {
    return account
        .send(
            request("HEAD", key, NEWEST),
            Set.of(404),
            response -> {
              response.close();
              return response.status() == 404
                  ? Optional.<ObjectInfo>empty()
                  : Optional.of(SwiftHeaders.infoOf(label(key), key, response));
            })
        .orElse(null);
  }

  private Account.Request range(String key, long start, long end) {
    return request(
        "GET", key, Map.of("range", "bytes=" + start + "-" + (end - 1), "x-newest", "true"));
  }

  @Override
  public Opened open(String key, long length, List<OpenOption> options) throws IOException {
    return account.send(
        range(key, 0, length),
        Set.of(416),
        response -> {
          if (response.isSuccess()) {
            ObjectInfo info = SwiftHeaders.infoOf(label(key), key, response);
            return new Opened(info, response.body(), SwiftHeaders.checksumOf(info));
          }
          response.close();
          return Opened.empty(label(key), head(key, options));
        });
  }

  @Override
  public InputStream openRange(ObjectInfo version, long start, long end, List<OpenOption> options)
      throws IOException {
    String label = label(version.key());
    return account.send(
        range(version.key(), start, end),
        Set.of(416),
        response -> {
          if (response.isSuccess()
              && ObjectInfo.unquoted(response.header("etag")).equals(version.etag())
              && (response.status() == 206 ? response.range(label).start() : 0) == start) {
            return response.body();
          }
          throw new Refused(label, "another version was sent");
        });
  }

  @Override
  public void put(ObjectWrite put, SpillBuffer bytes) throws IOException {
    replace(put, request("PUT", put.key(), Map.of()).uploading(SwiftHeaders.of(put), bytes));
  }

  /**
   * Makes a request that replaces or deletes an object, and then deletes the segments that it had.
   * Swift has no {@code If-Match} on a write and Ceph ignores {@code If-None-Match} too, so the
   * condition is checked first.
   */
  void replace(ObjectWrite put, Account.Request request) throws IOException {
    ObjectInfo old = head(put.key(), List.of());
    if (put.onlyIfAbsent() && old != null) {
      throw new Refused(label(put.key()), "it exists");
    }
    ObjectInfo expected = put.onlyIfStill();
    if (expected != null
        && (old == null
            || !(old.etag().equals(expected.etag())
                || (expected.headers().isEmpty() && isSameTime(old, expected))))) {
      throw new Refused(label(put.key()), "it has changed");
    }
    List<String> segments = old == null ? List.of() : Segments.ownedBy(account, this, old);
    if (request.method().equals("DELETE")) {
      account.send(request, 404);
    } else if (account.store(request, 404).status() == 404) {
      throw new NoSuchFileException(
          label(put.key()),
          null,
          "the container " + bucket() + ", or the source of a copy, does not exist");
    }
    for (String segment : segments) {
      account.send(new Account.Request(label(put.key()), "DELETE", segment), 404);
    }
  }

  /** A listing gives a large object another tag than a request does. */
  private static boolean isSameTime(ObjectInfo now, ObjectInfo listed) {
    return Segments.isLarge(now)
        && now.modified().getEpochSecond() == listed.modified().getEpochSecond();
  }

  @Override
  public Multipart begin(ObjectWrite put) throws IOException {
    return new SegmentUpload(this, account, put);
  }

  @Override
  public void copy(BucketClient from, ObjectWrite put) throws IOException {
    SwiftBucketClient source = (SwiftBucketClient) from;
    String key = requireNonNull(put.model()).key();
    ObjectInfo now = source.head(key, List.of());
    if (now == null) {
      throw new NoSuchFileException(source.label(key));
    }
    ObjectWrite described =
        ObjectWrite.to(put.key(), put.options())
            .onCondition(put.onlyIfAbsent(), put.onlyIfStill())
            .modelledOn(now);
    if (!Segments.isLarge(now)) {
      Map<String, String> headers = SwiftHeaders.of(described);
      headers.put("x-copy-from", UriText.encode(source.pathOf(key), "/"));
      // All that is kept is in the request, so a name that was taken out does not come back.
      if (put.options().stream().anyMatch(MetadataEdit.class::isInstance)) {
        headers.put("x-fresh-metadata", "true");
      }
      // Swift would apply the condition to the source, and so copy nothing.
      headers.remove("if-none-match");
      replace(described, request("PUT", put.key(), headers));
      return;
    }
    SegmentUpload copy = new SegmentUpload(this, account, described.marked());
    try {
      copy.copyAll(source, now);
      copy.complete();
    } catch (IOException e) {
      Failures.cleanUp(e, copy::abort);
      throw e;
    }
  }

  @Override
  public boolean copiesParts() {
    return false;
  }

  /** Swift takes 1,000 segments in a manifest unless it is set otherwise. */
  @Override
  public int maxParts() {
    return 1000;
  }

  @Override
  public @Nullable String markOf(ObjectInfo info) {
    return SwiftHeaders.markOf(info);
  }

  @Override
  public Page list(String prefix, @Nullable String next, int limit) throws IOException {
    return list(prefix, "&delimiter=/", next, limit);
  }

  @Override
  public Page listFlat(String prefix, @Nullable String after, @Nullable String next)
      throws IOException {
    return list(prefix, "", next == null ? after : next, PAGE);
  }

  private Page list(String prefix, String delimiter, @Nullable String marker, int limit)
      throws IOException {
    List<Json> items;
    try {
      items =
          account.listing(
              new Account.Request(label(prefix), "GET", pathOf(""))
                  .query(
                      "format=json&limit="
                          + limit
                          + "&prefix="
                          + UriText.encode(prefix, "")
                          + delimiter
                          + (marker == null ? "" : "&marker=" + UriText.encode(marker, ""))));
    } catch (NoSuchFileException e) {
      throw new NoSuchFileException(
          label(prefix), null, "the container " + bucket() + " does not exist");
    }
    List<ObjectInfo> objects = new ArrayList<>();
    List<String> prefixes = new ArrayList<>();
    String last = null;
    for (Json item : items) {
      boolean directory = item.text("name").isEmpty();
      last = item.text(directory ? "subdir" : "name");
      if (directory && !last.equals(marker)) {
        prefixes.add(last);
      } else if (!directory) {
        objects.add(listed(last, item));
      }
    }
    return new Page(objects, prefixes, items.size() < limit ? null : last);
  }

  /** Some servers list a large object as empty, or with its manifest's size. */
  private ObjectInfo listed(String key, Json item) throws IOException {
    ObjectInfo listed =
        new ObjectInfo(
            key,
            item.number("bytes"),
            Instant.parse(item.text("last_modified").replaceFirst("Z?$", "Z")),
            item.text("hash"),
            Map.of());
    return (listed.size() == 0 || listed.etag().equals(EMPTY_MD5)) && !key.endsWith("/")
        ? requireNonNullElse(head(key, List.of()), listed)
        : listed;
  }

  @Override
  public boolean isOrdered() {
    return true;
  }

  @Override
  public void delete(String key, @Nullable ObjectInfo onlyIfStill, List<OpenOption> options)
      throws IOException {
    if (onlyIfStill == null && options.contains(Hint.SMALL)) {
      // It has no segments to look for.
      account.send(request("DELETE", key, Map.of()), 404);
      return;
    }
    replace(
        ObjectWrite.to(key, options).onCondition(false, onlyIfStill),
        request("DELETE", key, Map.of()));
  }

  @Override
  public List<IOException> deleteAll(List<String> keys) throws IOException {
    List<IOException> failures = new ArrayList<>();
    for (String key : keys) {
      try {
        delete(key, null, List.of());
      } catch (FileSystemException e) {
        failures.add(e);
      }
    }
    return failures;
  }

  @Override
  public void createBucket() throws IOException {
    account.send(request("PUT", "", Map.of()));
  }

  @Override
  public void deleteBucket() throws IOException {
    if (account.send(request("DELETE", "", Map.of()), 409).status() == 409) {
      throw new DirectoryNotEmptyException(label(""));
    }
    account.send(new Account.Request(label(""), "DELETE", Segments.containerOf(this)), 404, 409);
  }

  @Override
  public Set<String> views() {
    return Set.of("swift", "user");
  }

  @Override
  public Map<String, @Nullable Object> attributes(
      ObjectInfo info, String view, Predicate<String> wanted) {
    return SwiftHeaders.attributes(info, view);
  }

  @Override
  public void setAttribute(ObjectInfo info, String view, String attribute, @Nullable Object value)
      throws IOException {
    account.send(
        request(
            "POST",
            info.key(),
            SwiftHeaders.setting(label(info.key()), info, view, attribute, value)));
  }

  @Override
  public void close() {}
}
