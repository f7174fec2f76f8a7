package dev.spillway.remote.internal.swift;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.network.HeaderFields;
import dev.spillway.internal.network.ServerAddress;
import dev.spillway.remote.internal.web.Response;
import dev.spillway.remote.internal.web.WebClient;
import dev.spillway.settings.Settings;
import java.io.IOException;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gets a token, with Keystone v3 where the URL has {@code /v3} in it and otherwise with v1. */
final class Login {
  /** A token, and the account's URL. */
  record Session(String token, String url) {
    @Override
    public String toString() {
      return url;
    }
  }

  private final WebClient client;
  private final URI authUrl;
  private final String user;
  private final String key;
  private final @Nullable String project;
  private final String domain;
  private final @Nullable String region;

  Login(Settings settings, WebClient client) {
    this.client = client;
    URI url = ServerAddress.of(settings, "authUrl");
    this.user = requireNonNullElse(settings.text("user"), "");
    this.key = requireNonNullElse(settings.text("key"), "");
    this.project = settings.text("project");
    this.domain = requireNonNullElse(settings.text("domain"), "Default");
    this.region = settings.text("region");
    settings.rejectUnknown();
    if (url == null || user.isEmpty() || key.isEmpty()) {
      throw settings.invalid(
          url == null ? "authUrl" : user.isEmpty() ? "user" : "key",
          "text; swift: needs authUrl, user and key");
    }
    this.authUrl = url;
    if (!isKeystone()) {
      HeaderFields.check("user", user);
      HeaderFields.check("key", key);
    }
  }

  /** Returns what is equal for logins to the same account. */
  List<String> identity() {
    // Without a project, which v1 never has, the user selects the account.
    return List.of(
        authUrl.toString(),
        domain,
        project != null && isKeystone() ? "project " + project : "user " + user,
        requireNonNullElse(region, ""));
  }

  private boolean isKeystone() {
    return authUrl.getPath().matches(".*/v3(/.*)?");
  }

  Session logIn(String label) throws IOException {
    if (isKeystone()) {
      return keystone(label);
    }
    try (Response response =
        accepted(
            label,
            client.send(
                label,
                "GET",
                authUrl,
                Map.of("x-auth-user", user, "x-auth-key", key),
                WebClient.Body.NONE))) {
      return session(label, response.header("x-auth-token"), response.header("x-storage-url"));
    }
  }

  private Session keystone(String label) throws IOException {
    Map<String, Object> auth = new HashMap<>();
    auth.put(
        "identity",
        Map.of(
            "methods",
            List.of("password"),
            "password",
            Map.of(
                "user", Map.of("name", user, "domain", Map.of("name", domain), "password", key))));
    if (project != null) {
      auth.put(
          "scope", Map.of("project", Map.of("name", project, "domain", Map.of("name", domain))));
    }
    URI tokens =
        URI.create(authUrl.toString().replaceFirst("(/auth/tokens)?/*$", "") + "/auth/tokens");
    Response response =
        accepted(
            label,
            client.send(
                label,
                "POST",
                tokens,
                Map.of("content-type", "application/json"),
                Json.body(Map.of("auth", auth))));
    String url =
        Json.of(label, response).get("token").get("catalog").items().stream()
            .filter(service -> service.text("type").equals("object-store"))
            .flatMap(service -> service.get("endpoints").items().stream())
            .filter(
                endpoint ->
                    endpoint.text("interface").equals("public")
                        && (region == null
                            || region.equals(endpoint.text("region_id"))
                            || region.equals(endpoint.text("region"))))
            .map(endpoint -> endpoint.text("url"))
            .findFirst()
            .orElse(null);
    return session(label, response.header("x-subject-token"), url);
  }

  private Response accepted(String label, Response response) throws IOException {
    if (response.isSuccess()) {
      return response;
    }
    FileSystemException failure = response.failure(label);
    String reason =
        "logging in as "
            + user
            + " at "
            + authUrl
            + " failed (HTTP "
            + response.status()
            + ")"
            + (response.status() == 300 ? "; for Keystone, end authUrl with /v3" : "");
    throw response.isPassing()
        ? failure
        : failure instanceof AccessDeniedException
            ? new AccessDeniedException(label, null, reason)
            : new FileSystemException(label, null, reason);
  }

  private Session session(String label, @Nullable String token, @Nullable String url)
      throws FileSystemException {
    if (token == null || url == null) {
      throw new FileSystemException(
          label,
          null,
          authUrl + " named no token or no object store; check authUrl, project and region");
    }
    return new Session(token, url.replaceFirst("/+$", ""));
  }
}
