package dev.spillway.internal.bytes.channel;

import java.io.Closeable;
import java.io.IOException;

/** A write that can end without being stored. */
public interface Abandonable {
  /** Returns whether what is written stays out of sight until {@code close()} stores it. */
  boolean isPending();

  /** Ends the write and frees what it holds. Where it was pending, the target stays as it was. */
  void abandon() throws IOException;

  static boolean isPending(Object resource) {
    return resource instanceof Abandonable write && write.isPending();
  }

  /** Ends a write in either way. */
  static void end(Closeable resource, boolean store) throws IOException {
    if (store) {
      resource.close();
    } else {
      abandon(resource);
    }
  }

  /** Abandons {@code resource} if it can be, and otherwise closes it. */
  static void abandon(Closeable resource) throws IOException {
    if (resource instanceof Abandonable write) {
      write.abandon();
    } else {
      resource.close();
    }
  }
}
