package dev.spillway.memory.fault;

/** What a {@link Fault} can make fail. */
public enum Operation {
  /** Opening a file, for reading or writing. */
  OPEN,
  /** Reading from an open file. */
  READ,
  /** Writing to or truncating an open file. */
  WRITE,
  /** {@code FileChannel.force}. */
  FORCE,
  /** Closing a file, which is closed all the same. */
  CLOSE,
  /** Reading attributes, or checking access. */
  STAT,
  /** Listing a directory. */
  LIST,
  /** Creating a directory or a link. */
  CREATE,
  /** Deleting. */
  DELETE,
  /** Copying, from or to a matching path. */
  COPY,
  /** Moving, from or to a matching path. */
  MOVE
}
