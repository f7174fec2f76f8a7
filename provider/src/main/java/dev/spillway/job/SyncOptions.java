package dev.spillway.job;

import static java.util.Objects.requireNonNull;

import java.util.EnumSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How {@code Spillway.sync} works. It is immutable: each option returns new options.
 *
 * <pre>{@code
 * SyncOptions.defaults().delete().exclude("*.tmp")
 * }</pre>
 *
 * <p>A pattern is a glob of {@link java.nio.file.FileSystem#getPathMatcher}. Without a slash it
 * matches a name at any depth, and with one the path from the top of the tree. A final slash
 * matches only directories. What matches a directory holds for all that is in it.
 */
public final class SyncOptions {
  private enum Flag {
    DELETE,
    DRY_RUN,
    CHECKSUM,
    FOLLOW_LINKS
  }

  private final Set<Flag> flags;
  private final List<String> includes;
  private final List<String> excludes;
  private final @Nullable Parallelism parallelism;
  private final SyncListener listener;

  private SyncOptions(
      Set<Flag> flags,
      List<String> includes,
      List<String> excludes,
      @Nullable Parallelism parallelism,
      SyncListener listener) {
    this.flags = flags;
    this.includes = includes;
    this.excludes = excludes;
    this.parallelism = parallelism;
    this.listener = listener;
  }

  /**
   * Returns the options that copy what is missing, differs in size or is newer, and delete nothing.
   */
  public static SyncOptions defaults() {
    return new SyncOptions(Set.of(), List.of(), List.of(), null, new SyncListener() {});
  }

  /** Also deletes what the source does not have: last, and only if nothing has failed. */
  public SyncOptions delete() {
    return with(Flag.DELETE);
  }

  /** Changes nothing; the listener and the result tell what would be done. */
  public SyncOptions dryRun() {
    return with(Flag.DRY_RUN);
  }

  /** Compares files by content, and not by time. */
  public SyncOptions checksum() {
    return with(Flag.CHECKSUM);
  }

  /** Copies what the source's links point to, in place of the links. */
  public SyncOptions followLinks() {
    return with(Flag.FOLLOW_LINKS);
  }

  /**
   * Leaves alone, on both sides, what matches neither this pattern nor another that is included.
   */
  public SyncOptions include(String pattern) {
    return new SyncOptions(flags, plus(includes, pattern), excludes, parallelism, listener);
  }

  /** Leaves alone, on both sides, what matches this pattern, even if it is included. */
  public SyncOptions exclude(String pattern) {
    return new SyncOptions(flags, includes, plus(excludes, pattern), parallelism, listener);
  }

  /**
   * Works on at most this many files at once.
   *
   * @throws IllegalArgumentException unless it is from 1 to 256
   */
  public SyncOptions parallelism(int files) {
    return new SyncOptions(flags, includes, excludes, new Parallelism(files), listener);
  }

  /** Tells this listener of the progress, in place of any earlier one. */
  public SyncOptions listener(SyncListener listener) {
    return new SyncOptions(flags, includes, excludes, parallelism, requireNonNull(listener));
  }

  /** Returns whether {@link #delete} is set. */
  public boolean deletes() {
    return flags.contains(Flag.DELETE);
  }

  /** Returns whether {@link #dryRun} is set. */
  public boolean isDryRun() {
    return flags.contains(Flag.DRY_RUN);
  }

  /** Returns whether {@link #checksum} is set. */
  public boolean comparesContent() {
    return flags.contains(Flag.CHECKSUM);
  }

  /** Returns whether {@link #followLinks} is set. */
  public boolean followsLinks() {
    return flags.contains(Flag.FOLLOW_LINKS);
  }

  /** Returns the patterns that are included. */
  public List<String> includes() {
    return includes;
  }

  /** Returns the patterns that are excluded. */
  public List<String> excludes() {
    return excludes;
  }

  /** Returns how many files are worked on at once, unless that is left to the schemes. */
  public OptionalInt parallelism() {
    return parallelism == null ? OptionalInt.empty() : OptionalInt.of(parallelism.files());
  }

  /** Returns the listener, which does nothing unless one was given. */
  public SyncListener listener() {
    return listener;
  }

  private static List<String> plus(List<String> patterns, String pattern) {
    return Stream.concat(patterns.stream(), Stream.of(requireNonNull(pattern))).toList();
  }

  private SyncOptions with(Flag flag) {
    Set<Flag> more = EnumSet.of(flag);
    more.addAll(flags);
    return new SyncOptions(more, includes, excludes, parallelism, listener);
  }
}
