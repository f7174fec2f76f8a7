package dev.spillway.remote.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.network.HeaderFields;
import dev.spillway.internal.network.NetworkPool;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.remote.HttpOption;
import dev.spillway.remote.internal.web.ProxyChoice;
import dev.spillway.remote.internal.web.WebClient;
import dev.spillway.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** The settings of a file system, or of one open. */
record HttpSettings(
    String method,
    Map<String, String> headers,
    WebClient.Body content,
    String userAgent,
    int maxRedirects,
    boolean ignoreErrors,
    @Nullable Boolean decode,
    @Nullable String user,
    String password,
    WebClient client) {
  static final HttpSettings DEFAULTS =
      new HttpSettings(
          "GET",
          Map.of(),
          WebClient.Body.NONE,
          "Spillway",
          20,
          false,
          null,
          null,
          "",
          new WebClient(
              NetworkPool.DEFAULT_TIMEOUT, ProxyChoice.of(Settings.of("", Map.of())), null));
  private static final Set<String> RESERVED =
      Set.of("connection", "content-length", "expect", "host", "upgrade", "range", "if-range");

  HttpSettings with(Settings settings) {
    String newMethod = requireNonNullElse(settings.text("method"), method).toUpperCase(Locale.ROOT);
    if (!newMethod.matches("[A-Z]+")) {
      throw settings.invalid("method", "a method such as GET or POST");
    }
    Map<String, String> newHeaders = new TreeMap<>(headers);
    newHeaders.putAll(HeaderFields.of(settings, "headers"));
    if (newHeaders.keySet().stream().anyMatch(RESERVED::contains)) {
      throw new IllegalArgumentException(
          "headers: the client sets these itself: " + new TreeSet<>(RESERVED));
    }
    String newAgent = requireNonNullElse(settings.text("userAgent"), userAgent);
    HeaderFields.check("user-agent", newAgent);
    SSLContext ssl =
        settings.value("sslContext", SSLContext.class, "a javax.net.ssl.SSLContext", text -> null);
    String newUser = settings.text("user");
    if (newUser != null && newUser.contains(":")) {
      throw new IllegalArgumentException(
          "user cannot hold a colon; the password is a setting of its own");
    }
    return new HttpSettings(
        newMethod,
        newHeaders,
        contentOf(settings.value("content")),
        newAgent,
        settings.integer("maxRedirects", maxRedirects, 0, 100),
        settings.flag("ignoreErrors", ignoreErrors),
        settings.value("decode") == null ? decode : Boolean.valueOf(settings.flag("decode", false)),
        newUser == null ? user : newUser,
        requireNonNullElse(settings.text("password"), password),
        new WebClient(
            NetworkPool.timeout(settings, client.timeout()),
            settings.value("proxy") == null ? client.proxy() : ProxyChoice.of(settings),
            ssl == null ? client.sslContext() : ssl));
  }

  HttpSettings with(Path path, OpenMode mode) {
    HttpSettings result = this;
    for (HttpOption option : mode.extras(path, HttpOption.class)) {
      Settings settings = Settings.of(Failures.label(path), Map.of(option.key(), option.value()));
      result = result.with(settings);
      settings.rejectUnknown();
    }
    return result;
  }

  /** Returns these settings for a request that changes nothing on the server. */
  HttpSettings asking(String safeMethod) {
    return new HttpSettings(
        safeMethod,
        headers,
        WebClient.Body.NONE,
        userAgent,
        maxRedirects,
        ignoreErrors,
        decode,
        user,
        password,
        client);
  }

  /** Unless {@code decode} is set, a caller who asks for an encoding gets it. */
  boolean decodes() {
    return decode != null
        ? decode
        : headers.getOrDefault("accept-encoding", "identity").equals("identity");
  }

  boolean isRepeatable() {
    return method.equals("GET") || method.equals("HEAD");
  }

  private WebClient.Body contentOf(@Nullable Object given) {
    if (given instanceof Path file) {
      try {
        return new WebClient.Body(Files.size(file), () -> Files.newInputStream(file));
      } catch (IOException e) {
        throw new IllegalArgumentException("content: " + e, e);
      }
    }
    return given == null
        ? content
        : WebClient.Body.of(
            given instanceof byte[] bytes ? bytes.clone() : given.toString().getBytes(UTF_8));
  }

  @Override
  public String toString() {
    return method;
  }
}
