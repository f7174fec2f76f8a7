package dev.spillway.internal.network;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.IoSupplier;
import dev.spillway.internal.base.trace.Trace;
import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.nio.channels.UnresolvedAddressException;
import java.nio.file.FileSystemException;
import java.security.GeneralSecurityException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Repeats requests that failed for a passing reason, with growing, randomised pauses. */
public record Retry(int maxAttempts) {

  private static final int UNREACHABLE_ATTEMPTS = 3;
  private static final long FIRST_PAUSE_MILLIS = 20;
  private static final long LONGEST_PAUSE_MILLIS = 2000;

  /** A server that asks for a longer pause is asked again after this one. */
  private static final Duration LONGEST_ASKED_PAUSE = Duration.ofSeconds(30);

  /** A failure that may not happen again. It never leaves {@link #call}. */
  public static final class Passing extends FileSystemException {
    private final boolean unreachable;
    private final Duration askedPause;

    public Passing(String label, String reason) {
      this(label, reason, null);
    }

    /** Makes the failure for a reply that may have had a {@code Retry-After} header. */
    public Passing(String label, String reason, @Nullable String retryAfter) {
      super(label, null, reason);
      this.unreachable = false;
      this.askedPause = pauseIn(retryAfter);
    }

    private Passing(String label, String reason, boolean unreachable, Throwable cause) {
      super(label, null, reason);
      this.unreachable = unreachable;
      this.askedPause = Duration.ZERO;
      initCause(cause);
    }
  }

  /**
   * Returns what a failure of the connection means: a server that does not answer at all is soon
   * given up.
   */
  public static IOException connectionFailure(String label, Throwable failure) {
    if (Thread.currentThread().isInterrupted()) {
      return Failures.interrupted(label);
    } else if (failure instanceof FileChangedException changed) {
      return Failures.renamed(changed, label);
    }
    boolean unreachable = false;
    Throwable known = new IOException(Failures.describe(failure));
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof GeneralSecurityException
          || cause.getClass().getSimpleName().equals("SSLPeerUnverifiedException")) {
        return Failures.causedBy(
            new FileSystemException(
                label,
                null,
                "the server's certificate is not trusted: " + Failures.describe(failure)),
            cause);
      }
      unreachable |=
          cause instanceof ConnectException
              || cause instanceof UnknownHostException
              || cause instanceof NoRouteToHostException
              || cause instanceof UnresolvedAddressException
              || cause.getClass().getSimpleName().contains("Timeout");
      known =
          cause.getClass().getName().startsWith("java") && cause.getCause() == null ? cause : known;
    }
    String reason = failure.getMessage() == null ? known.toString() : failure.getMessage();
    return new Passing(
        label,
        (unreachable ? "the server is unreachable or does not answer: " : "the connection failed: ")
            + reason,
        unreachable,
        known);
  }

  public <T> T call(IoSupplier<T> request) throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        return request.get();
      } catch (Passing e) {
        pauseOrGiveUp(e, attempt);
      }
    }
  }

  public void pauseOrGiveUp(Passing failure, int attempt) throws IOException {
    if (attempt
        >= (failure.unreachable ? Math.min(maxAttempts, UNREACHABLE_ATTEMPTS) : maxAttempts)) {
      FileSystemException last =
          new FileSystemException(
              failure.getFile(),
              null,
              failure.getReason() + (attempt == 1 ? "" : " (after " + attempt + " attempts)"));
      throw failure.getCause() == null ? last : Failures.causedBy(last, failure.getCause());
    }
    long ceiling = Math.min(LONGEST_PAUSE_MILLIS, FIRST_PAUSE_MILLIS << Math.min(attempt - 1, 16));
    long pause =
        failure.askedPause.toMillis()
            + ThreadLocalRandom.current().nextLong(ceiling / 2, ceiling + 1);
    Trace.retry(String.valueOf(failure.getFile()), attempt, pause, failure);
    try {
      Thread.sleep(pause);
    } catch (InterruptedException e) {
      throw Failures.interrupted(String.valueOf(failure.getFile()));
    }
  }

  /** Reads {@code Retry-After}: seconds, or a date. */
  static Duration pauseIn(@Nullable String header) {
    String text = header == null ? "" : header.strip();
    Duration asked;
    try {
      asked =
          text.matches("\\d+(\\.\\d+)?")
              ? Duration.ofMillis((long) (Double.parseDouble(text) * 1000))
              : Duration.between(
                  Instant.now(), Instant.from(DateTimeFormatter.RFC_1123_DATE_TIME.parse(text)));
    } catch (DateTimeException e) {
      return Duration.ZERO;
    }
    return asked.isNegative()
        ? Duration.ZERO
        : Collections.min(List.of(asked, LONGEST_ASKED_PAUSE));
  }
}
