package dev.spillway.internal.storage;

/** The capacity of a storage in bytes. */
public record Space(long total, long usable) {
  public static final Space UNLIMITED = new Space(Long.MAX_VALUE, Long.MAX_VALUE);
}
