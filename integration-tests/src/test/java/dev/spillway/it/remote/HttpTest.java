package dev.spillway.it.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.Spillway;
import dev.spillway.fixture.Archives;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.Relay;
import dev.spillway.it.fixture.Tls;
import dev.spillway.it.fixture.WebServer;
import dev.spillway.remote.HttpOption;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HttpTest {
  private static final byte[] BODY = Data.random(600_000);

  @TempDir Path folder;
  private WebServer server;
  private Relay relay;
  private Path root;

  @BeforeEach
  void serve() throws IOException {
    Files.write(folder.resolve("file"), BODY);
    server = new WebServer(folder, null);
    relay = new Relay(server.uri);
    root =
        FileSystems.newFileSystem(
                relay.endpoint(), Map.of("headers", Map.of("Authorization", "Bearer token")))
            .getPath("/");
    server.on(
        "/echo",
        exchange ->
            WebServer.reply(
                exchange,
                201,
                Data.utf8(
                    exchange.getRequestMethod()
                        + " "
                        + exchange.getRequestURI()
                        + " "
                        + exchange.getRequestHeaders().get("Authorization")
                        + " "
                        + exchange.getRequestHeaders().get("X-Key")
                        + " "
                        + new String(exchange.getRequestBody().readAllBytes(), UTF_8))));
    server.on(
        "/status/",
        exchange -> {
          exchange
              .getResponseHeaders()
              .set(
                  "Location",
                  requireNonNullElse(
                      exchange.getRequestURI().getQuery(), exchange.getRequestURI().getPath()));
          WebServer.reply(
              exchange,
              Integer.parseInt(exchange.getRequestURI().getPath().substring("/status/".length())),
              Data.utf8("the reason"));
        });
    server.on("/plain", exchange -> WebServer.reply(exchange, 200, BODY));
  }

  @AfterEach
  void stop() throws IOException {
    root.getFileSystem().close();
    relay.close();
    server.close();
  }

  private Path at(String target) {
    return Spillway.path(relay.endpoint() + target);
  }

  private static String read(Path path, OpenOption... options) throws IOException {
    try (InputStream in = Files.newInputStream(path, options)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  @Test
  void theUriReachesTheServerAsItWasWritten() throws IOException {
    for (String target : List.of("/echo/a%2Fb//c/?x=1&y=%26+z", "/echo/", "/echo?")) {
      assertThat(read(at(target))).startsWith("GET " + target.replaceFirst("\\?$", ""));
      assertThat((Object) Path.of(at(target).toUri())).isEqualTo(at(target));
    }
    assertThat((Object) at("/echo?a")).isNotEqualTo(at("/echo?b"));
    assertThat(read(at("/echo/a b?c d#e"))).startsWith("GET /echo/a%20b?c%20d [Bearer token]");
  }

  @Test
  void statusesBecomeExceptionsOrAttributes() throws IOException {
    assertThatThrownBy(() -> read(at("/status/404"))).isInstanceOf(NoSuchFileException.class);
    assertThatThrownBy(() -> read(at("/status/401"))).isInstanceOf(AccessDeniedException.class);
    assertThatThrownBy(() -> Files.size(at("/status/403?secret")))
        .isInstanceOf(AccessDeniedException.class)
        .hasMessageNotContaining("secret");
    assertThatThrownBy(() -> read(at("/status/500")))
        .isExactlyInstanceOf(FileSystemException.class)
        .hasMessageContaining("HTTP 500");
    assertThat(read(at("/status/500"), HttpOption.ignoreErrors())).isEqualTo("the reason");
    assertThat(Files.getAttribute(at("/status/503"), "http:status")).isEqualTo(503);
    assertThat(((Map<?, ?>) Files.getAttribute(at("/file"), "http:headers")).get("Content-Length"))
        .isEqualTo("600000");
  }

  @ParameterizedTest
  @ValueSource(ints = {401, 404, 410})
  void aRefusalThatNoRangeCanCauseIsNotAskedForTwice(int status) {
    assertThatThrownBy(() -> Files.readString(at("/status/" + status)))
        .hasMessageContaining("HTTP " + status);
    assertThat(relay.requests()).hasSize(1);
  }

  @Test
  void aPostIsSentExactlyOnce() throws IOException {
    OpenOption[] post = {
      HttpOption.method("POST"), HttpOption.header("X-Key", "k"), HttpOption.content("é")
    };
    try (SeekableByteChannel channel = Files.newByteChannel(at("/echo"), post)) {
      channel.position(5).read(ByteBuffer.allocate(2));
      assertThat(Channels.newInputStream(channel.position(0)))
          .hasBinaryContent(Data.utf8("POST /echo [Bearer token] [k] é"));
    }
    assertThat(Files.getAttribute(at("/echo"), "http:status")).isEqualTo(201);
    assertThat(relay.methods()).containsExactly("POST");
    for (Relay.Action fault :
        List.of(
            Relay.Action.LOSE_REPLY,
            Relay.Action.UNAVAILABLE,
            new Relay.Cut(3),
            new Relay.Answer(307, Map.of("Location", "/echo"), ""))) {
      relay.reset();
      relay.fail(1, request -> true, fault);
      assertThatThrownBy(() -> read(at("/echo"), post)).isInstanceOf(FileSystemException.class);
      assertThat(relay.methods()).containsExactly("POST");
    }
    assertThat(read(at("/status/303?/echo"), post)).isEqualTo("GET /echo [Bearer token] [k] ");
  }

  @Test
  void redirectsAreLimitedAndTakeNoCredentialsElsewhere() throws IOException {
    assertThat(read(at("/status/302?" + server.uri + "echo"), HttpOption.header("X-Key", "k")))
        .isEqualTo("GET /echo null null ");
    assertThatThrownBy(() -> read(at("/status/301"), HttpOption.of("maxRedirects", 3)))
        .hasMessageContaining("more than 3 redirects");
    assertThatThrownBy(() -> read(at("/status/302?" + folder.resolve("file").toUri())))
        .hasMessageContaining("not followed");
  }

  @Test
  void badOptionsAreRefusedBeforeAnyRequest() {
    for (Supplier<HttpOption> option :
        List.<Supplier<HttpOption>>of(
            () -> HttpOption.header("A", "b\r\nC: d"),
            () -> HttpOption.of("headers", Map.of("A\n", "b")),
            () -> HttpOption.of("userAgent", "a\nb"),
            () -> HttpOption.method("GET /x"),
            () -> HttpOption.of("timeuot", "1s"))) {
      assertThatThrownBy(() -> read(at("/echo"), option.get()))
          .isInstanceOf(IllegalArgumentException.class);
    }
    assertThat(relay.requests()).isEmpty();
  }

  @Test
  void aProxyGetsTheRequest() throws IOException {
    assertThat(
            read(
                Path.of(server.uri.resolve("echo")),
                HttpOption.of("proxy", relay.endpoint().getAuthority()),
                HttpOption.of("userAgent", "mine")))
        .startsWith("GET ");
    assertThat(relay.requests())
        .singleElement()
        .matches(
            request ->
                request.target().equals(server.uri + "echo")
                    && request.headers().get("user-agent").equals("mine"));
  }

  @Test
  void aBodyThatBreaksTwiceStillArrivesWhole() throws IOException {
    relay.fail(2, request -> true, new Relay.Cut(100_000));
    try (InputStream in = Files.newInputStream(at("/file"))) {
      assertThat(in.readAllBytes()).isEqualTo(BODY);
    }
  }

  /**
   * Opens {@code /file} with a body that breaks only once the caller has its first bytes. One that
   * breaks sooner may simply be asked for again.
   */
  private InputStream breakingAfter(int count, Map<String, String> headers) throws IOException {
    CompletableFuture<Void> begun = new CompletableFuture<>();
    server.on(
        "/file",
        exchange -> {
          if (begun.isDone()) {
            WebServer.serve(exchange, folder.resolve("file"));
            return;
          }
          headers.forEach(exchange.getResponseHeaders()::set);
          exchange.sendResponseHeaders(200, BODY.length);
          exchange.getResponseBody().write(BODY, 0, count);
          exchange.getResponseBody().flush();
          begun.join();
          throw new IOException("the server hangs up");
        });
    try {
      InputStream in = Files.newInputStream(at("/file"));
      assertThat(in.readNBytes(count)).isEqualTo(Arrays.copyOf(BODY, count));
      return in;
    } finally {
      begun.complete(null);
    }
  }

  @Test
  void aBrokenBodyWithAValidatorGoesOnWhereItStopped() throws IOException {
    Map<String, String> validator = Map.of("ETag", WebServer.tagOf(folder.resolve("file")));
    try (InputStream in = breakingAfter(100_000, validator)) {
      assertThat(in.readAllBytes()).isEqualTo(Arrays.copyOfRange(BODY, 100_000, BODY.length));
    }
    assertThat(relay.requests())
        .map(request -> request.headers().get("range"))
        .containsExactly(null, "bytes=100000-");
  }

  @Test
  void aStreamThatIsClosedWhileItResumesReadsNoMore() throws IOException {
    InputStream in =
        breakingAfter(100_000, Map.of("ETag", WebServer.tagOf(folder.resolve("file"))));
    relay.rule(
        request -> {
          in.close();
          return Relay.Action.PASS;
        });
    assertThatThrownBy(() -> in.read(new byte[1000])).isInstanceOf(IOException.class);
    assertThat(relay.requests()).hasSize(2);
  }

  @Test
  void aBrokenBodyWithoutAValidatorIsAnError() throws IOException {
    try (InputStream in = breakingAfter(100_000, Map.of())) {
      assertThatThrownBy(in::readAllBytes)
          .isInstanceOf(FileSystemException.class)
          .hasMessageContaining("/file");
    }
    assertThat(relay.requests()).hasSize(1);
  }

  @Test
  void aFileThatChangesIsAnErrorAndAServerWithoutRangesStillSeeks() throws IOException {
    try (SeekableByteChannel pinned = Files.newByteChannel(at("/file"));
        SeekableByteChannel buffered = Files.newByteChannel(at("/plain"))) {
      Files.write(folder.resolve("file"), new byte[BODY.length + 1]);
      assertThatThrownBy(() -> pinned.position(500_000).read(ByteBuffer.allocate(1)))
          .hasMessageContaining("changed");
      buffered.position(500_000).read(ByteBuffer.allocate(1));
      assertThat(Channels.newInputStream(buffered.position(0)).readAllBytes()).isEqualTo(BODY);
    }
    assertThat(relay.requests()).filteredOn(request -> request.is("GET", "plain")).hasSize(1);
  }

  @Test
  void aServerThatAllowsOneRequestAtATimeIsReadThatWay() throws IOException {
    Path large = Files.write(folder.resolve("large"), Data.random(6 * Data.MIB));
    Semaphore slot = new Semaphore(1);
    AtomicInteger refused = new AtomicInteger();
    server.on(
        "/large",
        exchange -> {
          if (slot.tryAcquire()) {
            // Longer than the client's retries last.
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(300));
            slot.release();
            WebServer.serve(exchange, large);
          } else {
            refused.incrementAndGet();
            WebServer.reply(exchange, 503, new byte[0]);
          }
        });
    assertThat(Files.readAllBytes(at("/large"))).isEqualTo(Files.readAllBytes(large));
    assertThat(refused).hasPositiveValue();
  }

  @Test
  void aZipOpensWithoutBeingDownloaded() throws IOException {
    Files.write(folder.resolve("a.zip"), Archives.zipOfRandomEntries(100, 100_000));
    try (FileSystem zip = FileSystems.newFileSystem(at("/a.zip"))) {
      assertThat(Files.readAllBytes(zip.getPath("entry50"))).isEqualTo(Data.random(100_000));
    }
    assertThat(relay.bytes()).isLessThan(Data.MIB);
  }

  @Test
  void silenceBeforeOrInsideABodyTimesOut() {
    relay.slow(5000, Long.MAX_VALUE);
    assertThatThrownBy(() -> read(at("/file"), HttpOption.of("timeout", "100ms")))
        .hasMessageContaining("timed out");
    relay.slow(0, 1000);
    assertThatThrownBy(() -> read(at("/plain"), HttpOption.of("timeout", "300ms")))
        .hasMessageContaining("timed out");
  }

  @Test
  void certificatesAndHostNamesAreVerified() throws IOException {
    try (WebServer unknown = new WebServer(folder, Tls.LOOPBACK);
        WebServer misnamed = new WebServer(folder, Tls.WRONG_NAME)) {
      assertThatThrownBy(() -> read(Path.of(unknown.uri.resolve("file"))))
          .hasMessageContaining("not trusted");
      assertThatThrownBy(
              () ->
                  read(
                      Path.of(misnamed.uri.resolve("file")),
                      HttpOption.of("sslContext", Tls.WRONG_NAME.context)))
          .hasMessageContaining("not trusted");
    }
  }

  @Test
  void aLargeBodyStreamsThroughASmallHeap() throws Exception {
    try (FileChannel sparse = FileChannel.open(folder.resolve("large"), CREATE, WRITE)) {
      sparse.write(ByteBuffer.wrap(Data.utf8("\nend")), 512L * Data.MIB);
    }
    assertThat(
            Programs.run(
                    Programs.JAVA,
                    "-Xmx32m",
                    "-jar",
                    Programs.JAR,
                    "tail",
                    "-n",
                    "+2",
                    server.uri + "large")
                .succeeded()
                .out)
        .isEqualTo("end");
  }
}
