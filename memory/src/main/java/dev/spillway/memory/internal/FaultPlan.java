package dev.spillway.memory.internal;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.memory.fault.Fault;
import dev.spillway.memory.fault.Operation;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** The faults that are injected into one file system. Each one's counts are guarded by itself. */
final class FaultPlan {
  private final List<Active> active = new CopyOnWriteArrayList<>();

  private static final class Active {
    final Fault fault;
    final PathMatcher matcher;
    long bytesLeft;
    long timesLeft;

    Active(Fault fault, PathMatcher matcher) {
      this.fault = fault;
      this.matcher = matcher;
      this.bytesLeft = fault.bytes();
      this.timesLeft = fault.times();
    }

    boolean matches(Operation operation, Path path) {
      Path absolute = path.toAbsolutePath().normalize();
      return fault.operations().contains(operation)
          && (matcher.matches(absolute)
              || matcher.matches(requireNonNullElse(absolute.getFileName(), absolute)));
    }

    synchronized int allow(Path path, int count) throws IOException {
      if (bytesLeft > 0) {
        int allowed = (int) Math.min(bytesLeft, count);
        bytesLeft -= allowed;
        return allowed;
      }
      if (timesLeft > 0) {
        timesLeft--;
        throw fault.failure().apply(path);
      }
      return count;
    }
  }

  Closeable add(Fault fault, PathMatcher matcher) {
    Active added = new Active(fault, matcher);
    active.add(added);
    return () -> active.remove(added);
  }

  boolean isEmpty() {
    return active.isEmpty();
  }

  boolean affects(Operation operation, Path path) {
    return active.stream().anyMatch(fault -> fault.matches(operation, path));
  }

  void check(Operation operation, Path path) throws IOException {
    if (!isEmpty()) {
      allow(operation, path, 0);
    }
  }

  /** Returns how many of {@code count} bytes may pass, or throws if none may. */
  int allow(Operation operation, Path path, int count) throws IOException {
    int allowed = count;
    for (Active fault : active) {
      if (fault.matches(operation, path)) {
        allowed = fault.allow(path, allowed);
      }
    }
    return allowed;
  }
}
