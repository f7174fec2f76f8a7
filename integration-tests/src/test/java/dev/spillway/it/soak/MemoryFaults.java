package dev.spillway.it.soak;

import dev.spillway.memory.MemoryFileSystems;
import dev.spillway.memory.fault.Fault;
import dev.spillway.memory.fault.Operation;
import java.io.Closeable;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;

/** Fails one operation of a {@code temp:} file system. The count is atomic. */
final class MemoryFaults implements Faults {
  private static final List<Operation> OPERATIONS =
      List.of(
          Operation.OPEN,
          Operation.READ,
          Operation.WRITE,
          Operation.MOVE,
          Operation.COPY,
          Operation.DELETE);

  private final FileSystem fileSystem;
  private final AtomicLong struck = new AtomicLong();

  MemoryFaults(FileSystem fileSystem) {
    this.fileSystem = fileSystem;
  }

  @Override
  public Closeable arm(Random random) {
    Operation operation = OPERATIONS.get(random.nextInt(OPERATIONS.size()));
    boolean movesBytes = operation == Operation.READ || operation == Operation.WRITE;
    return MemoryFileSystems.inject(
        fileSystem,
        Fault.of(operation)
            .afterBytes(movesBytes ? random.nextInt(100_000) : 0)
            .times(1)
            .throwing(
                path -> {
                  struck.incrementAndGet();
                  return new FileSystemException(path.toString(), null, operation + " (injected)");
                }));
  }

  @Override
  public long struck() {
    return struck.get();
  }
}
