package dev.spillway.it.remote;

import static dev.spillway.it.fixture.WireServer.reply;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.FtpServer;
import dev.spillway.it.fixture.Tls;
import dev.spillway.it.fixture.WebServer;
import dev.spillway.it.fixture.WireServer;
import dev.spillway.remote.HttpOption;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.Authenticator;
import java.net.PasswordAuthentication;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Logins, proxies, host names and waiting. */
class HttpAccessTest {
  private static final String ANN = "Basic YW5uOnBAc3M=";

  @TempDir Path folder;

  private static String read(String uri, Object... settings) throws IOException {
    OpenOption[] options =
        Data.with(Map.of(), settings).entrySet().stream()
            .map(entry -> HttpOption.of(entry.getKey(), entry.getValue()))
            .toArray(OpenOption[]::new);
    try (InputStream in = Files.newInputStream(Spillway.path(uri), options)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static String guardedProxy(WireServer.Request request) {
    return !request.header("proxy-authorization").equals(ANN)
        ? reply(407, "", "Proxy-Authenticate: Basic realm=\"office\"")
        : request.method().equals("CONNECT")
            ? "HTTP/1.1 200 Open\r\n\r\n"
            : reply(200, request.target() + " " + request.header("host"));
  }

  @Test
  void aLoginAndCookiesStayWithTheirOrigin() throws IOException {
    try (WireServer other = new WireServer(request -> reply(200, request.headers().toString()));
        WireServer own =
            new WireServer(
                request ->
                    reply(
                        302, "", "Location: " + other.uri, "Set-Cookie: id=1; Domain=127.0.0.1"))) {
      assertThat(read(own.uri + "f", "user", "ann", "password", "p@ss", "headers", "Cookie: a=b"))
          .contains("user-agent")
          .doesNotContain("authorization", "cookie");
      read(own.uri + "f");
      assertThat(own.requests)
          .map(request -> request.header("authorization"))
          .containsExactly(ANN, "");
      assertThat(own.requests).map(request -> request.header("cookie")).containsExactly("a=b", "");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ann:hunter2", "ann:x@hunter2", "hunter2"})
  void aPasswordInTheUriIsRefusedWithAdvice(String login) {
    assertThatThrownBy(() -> Path.of(URI.create("http://" + login + "@127.0.0.1:1/f")))
        .hasMessageContaining("-Dspillway.http.password")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void aProxyGetsItsLoginAndTheServerDoesNot() throws IOException {
    try (WireServer proxy = new WireServer(HttpAccessTest::guardedProxy);
        WebServer server = new WebServer(folder, Tls.LOOPBACK)) {
      server.on(
          "/who",
          exchange ->
              WebServer.reply(
                  exchange,
                  200,
                  Data.utf8("" + exchange.getRequestHeaders().get("Proxy-Authorization"))));
      String address = proxy.uri.getAuthority();
      String url = server.uri + "who";
      Object trust = Tls.LOOPBACK.context;
      assertThatThrownBy(() -> read(url, "proxy", address, "sslContext", trust))
          .isInstanceOf(AccessDeniedException.class)
          .hasMessageContaining("the proxy " + address + " answers HTTP 407");
      assertThat(
              read(
                  url,
                  "proxy",
                  address,
                  "sslContext",
                  trust,
                  "headers",
                  "Proxy-Authorization: " + ANN))
          .isEqualTo("null");
      String login = "ann:p%40ss@" + address;
      assertThat(read("http://minio_server:81/f", "proxy", login))
          .isEqualTo("http://minio_server:81/f minio_server:81");
      assertThat(read("http://bücher.invalid/f", "proxy", login))
          .endsWith(" xn--bcher-kva.invalid");
      proxy.habit = request -> reply(401, "", "WWW-Authenticate: Basic realm=\"far\"");
      assertThatThrownBy(() -> read("http://far.invalid/f", "proxy", login))
          .hasMessageContaining("HTTP 401");
      assertThat(proxy.requests).allMatch(request -> request.header("authorization").isEmpty());
      proxy.habit = request -> reply(203, "not the file");
      assertThatThrownBy(() -> read("https://127.0.0.1:1/f", "proxy", address))
          .hasMessageContaining("answers HTTP 203");
    }
  }

  /** Prints each file, with an authenticator for proxies. */
  public static final class Reader {
    public static void main(String[] uris) throws IOException {
      Authenticator.setDefault(
          new Authenticator() {
            @Override
            protected PasswordAuthentication getPasswordAuthentication() {
              return getRequestorType() == RequestorType.PROXY
                  ? new PasswordAuthentication("ann", "p@ss".toCharArray())
                  : null;
            }
          });
      for (String uri : uris) {
        System.out.println(Files.readString(Spillway.path(uri)));
      }
    }
  }

  @Test
  void theEnvironmentsProxyTheAuthenticatorAndNamesWithUnderscoresWork() throws Exception {
    Files.writeString(folder.resolve("f"), "text");
    Path hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.1 minio_server localhost\n");
    Tls tls = Tls.underscored();
    try (WireServer proxy = new WireServer(HttpAccessTest::guardedProxy);
        WebServer web = new WebServer(folder, null);
        WebServer secure = new WebServer(folder, tls);
        FtpServer ftp = new FtpServer(folder, tls)) {
      List<String> command =
          new ArrayList<>(
              List.of(
                  Programs.JAVA.toString(),
                  "-XX:TieredStopAtLevel=1",
                  "-Djdk.net.hosts.file=" + hosts,
                  "-Djavax.net.ssl.trustStore=" + tls.keyStore,
                  "-Djavax.net.ssl.trustStorePassword=" + Tls.PASSWORD,
                  "-Dspillway.ftps.user=" + FtpServer.LOGIN.get("user"),
                  "-Dspillway.ftps.password=" + FtpServer.LOGIN.get("password"),
                  "-cp",
                  System.getProperty("java.class.path"),
                  Reader.class.getName(),
                  "http://far_away/f",
                  "https://far_away:" + secure.uri.getPort() + "/f"));
      for (URI uri : List.of(web.uri, secure.uri, ftp.uri)) {
        command.add(uri.toString().replace("127.0.0.1", "minio_server") + "f");
      }
      ProcessBuilder child =
          new ProcessBuilder(command).redirectError(folder.resolve("err").toFile());
      String via = proxy.uri.toString();
      child
          .environment()
          .putAll(Map.of("http_proxy", via, "https_proxy", via, "no_proxy", "minio_server"));
      String out = new String(child.start().getInputStream().readAllBytes(), UTF_8);
      assertThat(out.lines())
          .as(Files.readString(folder.resolve("err")))
          .containsExactly("http://far_away/f far_away", "text", "text", "text", "text");
      assertThat(proxy.requests).allMatch(request -> request.target().contains("far_away"));
    }
  }

  @Test
  void aNameWithAnUnderscoreIsVerifiedToo() throws IOException {
    try (WireServer proxy = new WireServer(request -> "HTTP/1.1 200 Open\r\n\r\n");
        WebServer server = new WebServer(folder, Tls.WRONG_NAME)) {
      String url = "https://far_away:" + server.uri.getPort() + "/f";
      assertThatThrownBy(
              () -> read(url, "proxy", proxy.uri.toString(), "sslContext", Tls.WRONG_NAME.context))
          .hasMessageContaining("not trusted");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {429, 503})
  void aServerThatAsksForAPauseGetsIt(int status) throws IOException {
    AtomicLong ready = new AtomicLong();
    try (WireServer server =
        new WireServer(
            request -> {
              long now = System.nanoTime();
              return ready.compareAndSet(0, now + 1_000_000_000) || now < ready.get()
                  ? reply(status, "", "Retry-After: 1")
                  : reply(200, "text");
            })) {
      Path file = Path.of(server.uri.resolve("f"));
      assertThat(status == 429 ? Files.size(file) : Files.readString(file).length()).isEqualTo(4);
      assertThat(server.requests).hasSize(2);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Sun, 06 Nov 1994 08:49:37 GMT",
        "Sunday, 06-Nov-94 08:49:37 GMT",
        "Sun Nov  6 08:49:37 1994",
        "Mon, 6 nov 1994 08:49:37 UTC",
        "Sun, 06-Nov-1994 09:49:37 +0100",
        "Sun, 06 Nov 1994 08:49:37 GMT; length=4"
      })
  void everyFormOfDateIsRead(String date) throws IOException {
    try (WireServer server =
        new WireServer(request -> reply(200, "text", "Last-Modified: " + date))) {
      assertThat(Files.getLastModifiedTime(Path.of(server.uri)).toInstant())
          .isEqualTo("1994-11-06T08:49:37Z");
    }
  }

  @Test
  void anEncodingIsKeptOnRequestAndNamedIfItCannotBeTakenOff() throws IOException {
    try (WireServer server =
        new WireServer(request -> reply(200, "as sent", Habits.TEXT, "Content-Encoding: br"))) {
      String url = server.uri + "f";
      assertThatThrownBy(() -> read(url))
          .hasMessageContainingAll("Content-Encoding br", "decode=false");
      assertThat(read(url, "decode", false)).isEqualTo("as sent");
      assertThat(read(url, "headers", "Accept-Encoding: br")).isEqualTo("as sent");
      server.habit = request -> reply(200, "\037\235\220a\000", "Content-Encoding: x-compress");
      assertThat(read(url + ".Z", "decode", true)).isEqualTo("a");
      for (String type : List.of("application/json", "image/svg+xml", "Text/Plain;a=b")) {
        server.habit =
            request ->
                reply(
                    200,
                    "\037\235\220a\000",
                    "Content-Encoding: compress",
                    "Content-Type: " + type);
        assertThat(read(url)).isEqualTo("a");
      }
    }
  }

  @Test
  void anEncodingIsTakenOffOnceThoughAFilterWouldDoItToo() throws IOException {
    String packed = new String(Data.gzip(Data.utf8("text")), ISO_8859_1);
    try (WireServer server =
            new WireServer(
                request -> reply(200, packed, Habits.TAG, Habits.TEXT, "Content-Encoding: gzip"));
        FileSystem web = FileSystems.newFileSystem(server.uri, Map.of("cacheDirectory", folder))) {
      Path plain = web.getPath("/plain.csv");
      for (Path file :
          List.of(
              Spillway.filtered(plain, "gzip"),
              Spillway.filtered(plain, "", "gzip", ""),
              Files.setAttribute(web.getPath("/own.csv"), "filter:codec", "gzip"),
              Spillway.filtered(plain, "auto"),
              Spillway.filtered(plain, "", "string.tolower", ""),
              plain)) {
        assertThat(Files.readString(file)).isEqualTo("text");
        assertThat(Files.size(file)).isEqualTo(4);
        try (InputStream in = Files.newInputStream(file)) {
          assertThat(in).hasContent("text");
        }
      }
    }
  }

  @Test
  void aPartThatAServerSendsUnaskedIsNotTakenForTheFile() throws IOException {
    try (WireServer server =
        new WireServer(request -> reply(206, "te", "Content-Range: bytes 0-1/4"))) {
      assertThatThrownBy(() -> read(server.uri + "f")).hasMessageContaining("2 of 4 bytes");
    }
  }

  @Test
  void anInterruptEndsAWaitForTheServer() throws IOException {
    Thread reader = Thread.currentThread();
    CompletableFuture<String> never = new CompletableFuture<>();
    try (WireServer server =
        new WireServer(
            request -> {
              reader.interrupt();
              return never.join();
            })) {
      assertThatThrownBy(() -> read(server.uri + "f", "timeout", "1h"))
          .isInstanceOf(InterruptedIOException.class);
    } finally {
      never.complete("");
      assertThat(Thread.interrupted()).isTrue();
    }
  }
}
