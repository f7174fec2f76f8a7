package dev.spillway.it.remote;

import static dev.spillway.it.fixture.WireServer.head;
import static dev.spillway.it.fixture.WireServer.raw;
import static dev.spillway.it.fixture.WireServer.reply;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.fixture.Data;
import dev.spillway.it.fixture.WebServer;
import dev.spillway.it.fixture.WireServer;
import dev.spillway.it.fixture.WireServer.Request;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Replies that a real Swift cannot be made to give. The container holds one object, "old". */
class SwiftRepliesTest {
  private static final String MD5_OF_TEXT = "1cb251ec0d568de6a929b520c4aed8d1";

  /** Answers in the container's place, unless it returns null. */
  private volatile Function<Request, String> fault = request -> null;

  private WireServer server;
  private FileSystem swift;

  @BeforeEach
  void serve() throws IOException {
    server =
        new WireServer(
            request -> {
              String odd = fault.apply(request);
              return odd != null ? odd : usual(request);
            });
    swift = open("auth", "proxy", "none");
  }

  private FileSystem open(String name, Object... settings) throws IOException {
    return FileSystems.newFileSystem(
        URI.create("swift://" + name + "@box"),
        Data.with(
            Map.of("authUrl", server.uri + "auth", "user", "u", "key", "k", "maxAttempts", 2),
            settings));
  }

  private static String usual(Request request) {
    if (request.target().endsWith("/auth")) {
      return reply(
          200, "", "X-Auth-Token: t", "X-Storage-Url: http://" + request.header("host") + "/v1");
    } else if (request.method().equals("PUT")) {
      return reply(201, "", "ETag: " + MD5_OF_TEXT);
    } else if (request.target().contains("format=json")) {
      return reply(200, "[]");
    }
    return request.target().endsWith("/old")
        ? reply(
            200,
            "text",
            "ETag: " + MD5_OF_TEXT,
            raw("X-Object-Meta-Größe: José €"),
            "Cache-Control: no-store")
        : reply(404, "");
  }

  private List<Request> sent(String method) {
    return server.requests.stream().filter(request -> request.method().equals(method)).toList();
  }

  @AfterEach
  void stop() throws IOException {
    swift.close();
    server.close();
  }

  @Test
  void metadataGoesBackByteForByte() throws IOException {
    Path old = swift.getPath("old");
    assertThat(Files.getAttribute(old, "user:größe")).isEqualTo(Data.utf8("José €"));
    Files.copy(old, swift.getPath("copy"));
    Files.setAttribute(old, "user:city", Data.utf8("Zürich"));
    assertThat(List.of(sent("PUT").get(0), sent("POST").get(0)))
        .allMatch(request -> request.header(raw("x-object-meta-größe")).equals(raw("José €")))
        .allMatch(request -> request.header("cache-control").equals("no-store"));
    assertThat(sent("POST").get(0).header("x-object-meta-city")).isEqualTo(raw("Zürich"));
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 202})
  void aMoveKeepsItsSourceUnlessTheCopyIsConfirmed(int status) {
    fault = request -> request.method().equals("PUT") ? reply(status, "") : null;
    assertThatThrownBy(() -> Files.move(swift.getPath("old"), swift.getPath("new")))
        .hasMessageContaining("does not say that it was stored");
    assertThat(sent("DELETE")).isEmpty();
  }

  @Test
  void damagedBytesAreSentAgain() throws IOException {
    for (String refusal : List.of(reply(422, ""), reply(201, "", "ETag: " + "0".repeat(32)))) {
      server.requests.clear();
      fault = request -> request.method().equals("PUT") && sent("PUT").size() == 1 ? refusal : null;
      Files.writeString(swift.getPath("new"), "text");
      assertThat(sent("PUT"))
          .map(request -> request.header("etag"))
          .containsExactly(MD5_OF_TEXT, MD5_OF_TEXT);
    }
  }

  @Test
  void aDamagedDownloadIsAnErrorWhereTheTagIsAChecksum() throws IOException {
    String damaged = reply(200, "texu", "ETag: " + MD5_OF_TEXT);
    fault = request -> request.target().endsWith("/old") ? damaged : null;
    assertThatThrownBy(() -> Files.readString(swift.getPath("old")))
        .isInstanceOf(FileSystemException.class);
    fault =
        request ->
            request.target().endsWith("/old")
                ? damaged.replace("ETag", "X-Object-Manifest: a/b\r\nETag")
                : null;
    assertThat(Files.readString(swift.getPath("old"))).isEqualTo("texu");
  }

  @Test
  void aReplyWithoutItsListingOrItsSizeIsAnError() {
    fault =
        request ->
            request.target().contains("format=json")
                ? reply(200, "")
                : request.target().endsWith("/old") ? head(200) + "text" : null;
    assertThatThrownBy(() -> Data.names(swift.getPath("/")))
        .hasMessageContaining("does not hold the listing");
    assertThatThrownBy(() -> Files.readString(swift.getPath("old"))).hasMessageContaining("size");
  }

  @Test
  void aServerThatAsksForAPauseGetsIt() throws IOException {
    AtomicLong ready = new AtomicLong();
    fault =
        request -> {
          long now = System.nanoTime();
          return request.target().endsWith("/old")
                  && (ready.compareAndSet(0, now + 1_000_000_000) || now < ready.get())
              ? reply(429, "", "Retry-After: 1")
              : null;
        };
    assertThat(Files.readString(swift.getPath("old"))).isEqualTo("text");
  }

  @Test
  void aHostWithAnUnderscoreIsReachedThroughTheProxy() throws IOException {
    try (FileSystem far =
        open("far", "authUrl", "http://swift_server/auth", "proxy", server.uri.toString())) {
      assertThat(Files.readString(far.getPath("old"))).isEqualTo("text");
    }
    assertThat(server.requests)
        .allMatch(request -> request.target().startsWith("http://swift_server/"));
  }

  @Test
  void aReplyThatCannotBeUnderstoodDoesNotKeepItsConnection(@TempDir Path folder) throws Exception {
    CountDownLatch hungUp = new CountDownLatch(1);
    try (WebServer endless = new WebServer(folder, null)) {
      endless.on(
          "/v1/box/f",
          exchange -> {
            exchange.sendResponseHeaders(206, 0);
            try {
              while (true) {
                exchange.getResponseBody().write(new byte[8192]);
              }
            } finally {
              hungUp.countDown();
            }
          });
      fault = request -> reply(200, "", "X-Auth-Token: t", "X-Storage-Url: " + endless.uri + "v1");
      assertThatThrownBy(() -> Files.readString(swift.getPath("f")))
          .hasMessageContaining("a range without its place");
      assertThat(hungUp.await(20, TimeUnit.SECONDS)).isTrue();
    }
  }
}
