package dev.spillway.internal.storage;

import java.nio.file.AccessDeniedException;

/** A server will not describe a path. An account that may only upload can still write there. */
public final class LookDenied extends AccessDeniedException {
  public LookDenied(String reason) {
    super(null, null, reason);
  }
}
