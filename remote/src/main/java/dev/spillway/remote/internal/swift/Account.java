package dev.spillway.remote.internal.swift;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.network.Retry;
import dev.spillway.internal.network.bucket.BucketClient;
import dev.spillway.internal.network.bucket.ObjectInfo;
import dev.spillway.remote.internal.web.Response;
import dev.spillway.remote.internal.web.WebClient;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystemException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Sends an account's requests, logging in at the first and again when the token has expired. */
final class Account {
  /** Turns a response into a result, and closes it or hands its body on, unless it fails. */
  interface Handler<T> {
    T handle(Response response) throws IOException;
  }

  /** A request for {@code /container/object}, unescaped, with a query that is escaped already. */
  record Request(
      String label,
      String method,
      String path,
      String query,
      Map<String, String> headers,
      WebClient.Body body) {
    Request(String label, String method, String path) {
      this(label, method, path, "", Map.of(), WebClient.Body.NONE);
    }

    Request query(String text) {
      return new Request(label, method, path, "?" + text, headers, body);
    }

    Request with(Map<String, String> more, WebClient.Body content) {
      return new Request(label, method, path, query, more, content);
    }

    /**
     * Adds an object's bytes with their MD5, so that the server refuses them if they are damaged.
     */
    Request uploading(Map<String, String> more, SpillBuffer bytes) throws IOException {
      Map<String, String> all = new HashMap<>(more);
      String tag = SwiftHeaders.tagOf(bytes);
      all.compute("etag", (name, old) -> tag);
      return with(all, WebClient.Body.of(bytes));
    }
  }

  private final Login login;
  private final WebClient client;
  private final Retry retry;
  private volatile Login.@Nullable Session session;

  Account(Login login, WebClient client, Retry retry) {
    this.login = login;
    this.client = client;
    this.retry = retry;
  }

  Object identity() {
    return login.identity();
  }

  /** Sends a request. The handler gets successes and the statuses listed; others are thrown. */
  <T> T send(Request request, Set<Integer> alsoHandled, Handler<T> handler) throws IOException {
    return retry.call(
        () -> {
          Login.Session known = session;
          Response response = known == null ? null : attempt(request, known);
          if (response == null || response.status() == 401) {
            if (response != null) {
              response.close();
            }
            Login.Session renewed = login.logIn(request.label());
            session = renewed;
            response = attempt(request, renewed);
          }
          if (response.isSuccess() || alsoHandled.contains(response.status())) {
            try {
              return handler.handle(response);
            } catch (Throwable e) {
              Failures.cleanUp(e, response);
              throw e;
            }
          }
          FileSystemException failure = response.explainedFailure(request.label());
          throw response.status() == 412
              ? new BucketClient.Refused(request.label(), "HTTP 412")
              : response.status() == 498
                  ? new Retry.Passing(request.label(), "rate limited", response.retryAfter())
                  : response.status() == 422
                      ? new Retry.Passing(
                          request.label(), "the bytes were damaged on the way (HTTP 422)")
                      : failure;
        });
  }

  /** Sends a request whose response has no body of interest. */
  Response send(Request request, Integer... alsoHandled) throws IOException {
    return send(
        request,
        Set.of(alsoHandled),
        response -> {
          response.close();
          return response;
        });
  }

  /** Sends a request that stores an object, and counts only a reply which says that it did. */
  Response store(Request request, Integer... alsoHandled) throws IOException {
    return send(
        request,
        Set.of(alsoHandled),
        response -> {
          response.close();
          String sent = request.headers().get("etag");
          String stored = ObjectInfo.unquoted(response.header("etag"));
          // With 202 Swift has dropped the bytes in favour of some with a later time.
          if (response.isSuccess()
              && (response.status() == 202 || (response.status() != 201 && stored.isEmpty()))) {
            throw new Retry.Passing(
                request.label(), "HTTP " + response.status() + " does not say that it was stored");
          } else if (response.isSuccess()
              && sent != null
              && stored.matches("\\p{XDigit}{32}")
              && !stored.equalsIgnoreCase(sent)) {
            throw new Retry.Passing(
                request.label(), "the server stored other bytes than were sent");
          }
          return response;
        });
  }

  List<Json> listing(Request request) throws IOException {
    return send(request, Set.of(), response -> Json.listing(request.label(), response));
  }

  Json json(Request request) throws IOException {
    return send(request, Set.of(), response -> Json.of(request.label(), response));
  }

  private Response attempt(Request request, Login.Session current) throws IOException {
    Map<String, String> headers = new HashMap<>(request.headers());
    headers.put("x-auth-token", current.token());
    return client.send(
        request.label(),
        request.method(),
        URI.create(current.url() + UriText.encode(request.path(), "/") + request.query()),
        headers,
        request.body());
  }
}
