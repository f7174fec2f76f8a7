package dev.spillway.it.release.v0_2_0;

import static dev.spillway.it.release.Checks.check;
import static dev.spillway.it.release.Checks.holds;
import static dev.spillway.it.release.Checks.refused;
import static dev.spillway.it.release.Checks.same;

import com.sun.net.httpserver.HttpServer;
import dev.spillway.Spillway;
import dev.spillway.it.release.Samples;
import dev.spillway.it.release.Stage;
import dev.spillway.s3.PresignedUrl;
import dev.spillway.s3.S3Option;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;

/** What is new in docs/s3.md and docs/http.md, and the settings of the other remote schemes. */
final class RemoteUse {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private RemoteUse() {}

  static void run(Stage stage) {
    check("presigned URLs and the settings of s3:", () -> s3(stage));
    check("the settings of http:", () -> http(stage.scratch()));
    check(
        "the settings of ftps:",
        () ->
            takes(
                "ftps://",
                Map.of(
                    "encoding",
                    "windows-1251",
                    "implicitTls",
                    true,
                    "cacheDirectory",
                    stage.scratch().toString())));
    check("the settings of sftp:", () -> sftp(stage.scratch()));
  }

  private static void sftp(Path folder) throws Exception {
    takes(
        "sftp://",
        Map.of(
            "identity",
            Files.createFile(folder.resolve("identity")).toString(),
            "user",
            "me",
            "passphrase",
            "phrase",
            "password",
            "word",
            "knownHosts",
            folder.resolve("known_hosts").toString(),
            "timeout",
            "5000000us",
            "encoding",
            "windows-1252",
            "hiddenUploads",
            false,
            "cacheDirectory",
            folder.toString(),
            "cacheSize",
            "1MiB"));
  }

  private static void s3(Stage stage) throws Exception {
    try (FileSystem s3 =
        FileSystems.newFileSystem(
            URI.create("s3://" + stage.bucket("signed")),
            Samples.with(
                stage.s3Login(),
                "manageBuckets",
                true,
                "checksums",
                false,
                "equalParts",
                true,
                "proxy",
                "none"))) {
      Path file = Files.createDirectory(s3.getPath("/")).resolve("a b");
      Duration hour = Duration.ofHours(1);
      PresignedUrl put = PresignedUrl.put(file, hour, S3Option.contentType("image/png"));
      holds(put.expires().isAfter(Instant.now()), "it has expired");
      send(put, "PUT", "sent");
      same(Files.getAttribute(file, "s3:contentType"), "image/png");
      same(send(PresignedUrl.get(file, hour), "GET", ""), "sent");
      same(Spillway.path("s3a://" + stage.bucket("signed") + "/a%20b"), file);
    }
  }

  private static String send(PresignedUrl url, String method, String body) throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(url.uri()).method(method, HttpRequest.BodyPublishers.ofString(body));
    url.headers().forEach(request::header);
    HttpResponse<String> reply = CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
    same(reply.statusCode(), 200);
    return reply.body();
  }

  private static void http(Path folder) throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    Path packed = folder.resolve("packed");
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            String login = exchange.getRequestHeaders().getFirst("Authorization");
            Files.writeString(Spillway.filtered(packed, "gzip"), String.valueOf(login));
            exchange.getResponseHeaders().add("Content-Encoding", "gzip");
            exchange.sendResponseHeaders(200, Files.size(packed));
            Files.copy(packed, exchange.getResponseBody());
          }
        });
    server.start();
    try (FileSystem web =
        FileSystems.newFileSystem(
            URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/"),
            Map.of(
                "user", "me",
                "password", "word",
                "decode", true,
                "proxy", "none",
                "cacheDirectory", folder.toString()))) {
      same(Files.readString(web.getPath("/login")), "Basic bWU6d29yZA==");
    } finally {
      server.stop(0);
    }
  }

  /** Opening refuses an unknown setting, and says nothing to the server yet. */
  private static void takes(String start, Map<String, Object> settings) throws Exception {
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      URI uri = URI.create(start + "127.0.0.1:" + silent.getLocalPort() + "/");
      Spillway.newFileSystem(uri, settings).close();
      refused(
          IllegalArgumentException.class,
          () -> Spillway.newFileSystem(uri, Samples.with(settings, "unknown", 1)));
    }
  }
}
