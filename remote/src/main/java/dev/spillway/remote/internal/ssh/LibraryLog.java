package dev.spillway.remote.internal.ssh;

import com.jcraft.jsch.JSch;
import com.jcraft.jsch.Logger;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the library out of the log of an application that also uses it. It listens for one thing: a
 * connection that breaks during the login, which the library logs and then reports as a refusal.
 * Safe for many threads.
 */
final class LibraryLog implements Logger {
  private volatile @Nullable IOException breakage;

  /** Returns a new instance of the library that logs here. */
  JSch library() {
    JSch library = new JSch();
    library.setInstanceLogger(this);
    return library;
  }

  @Nullable IOException breakage() {
    return breakage;
  }

  @Override
  public boolean isEnabled(int level) {
    return level == WARN;
  }

  @Override
  public void log(int level, String message) {}

  @Override
  public void log(int level, String message, @Nullable Throwable cause) {
    if (cause instanceof IOException failure) {
      breakage = failure;
    }
  }
}
