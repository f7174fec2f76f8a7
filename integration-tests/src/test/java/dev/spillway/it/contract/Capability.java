package dev.spillway.it.contract;

/** What a scheme declares that it can do. A test that needs more is skipped. */
enum Capability {
  /** Files can be named, so there can be more than one. */
  NAMES,
  /** Directories can be listed. */
  LISTING,
  WRITING,
  /** A write fails at once if its directory is missing or its name is one. */
  CHECKED_WRITES,
  /** A file appears whole at {@code close()}. */
  STORES_AT_CLOSE,
  /** Racing creators and appenders cannot overwrite each other. */
  SAFE_RACES,
  ATOMIC_RENAME,
  LINKS,
  LOCKS,
  SET_TIMES,
  /** POSIX permissions are kept. Whether they are enforced is not asked. */
  PERMISSIONS,
  USER_ATTRIBUTES,
  /** It is one of Spillway's, so it has the {@code filter} view and can be closed. */
  SPILLWAY
}
