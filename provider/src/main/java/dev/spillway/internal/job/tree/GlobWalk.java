package dev.spillway.internal.job.tree;

import dev.spillway.internal.job.tree.NamePattern.Kind;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.PrefixListing;
import dev.spillway.internal.storage.StoragePath;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the paths that match any of several patterns, name by name, so that only directories that
 * can match are listed, and once for all patterns. Used by one thread.
 */
public final class GlobWalk {
  /** Past this many, one listing is likely cheaper than one for each literal start. */
  private static final int MAX_STARTS = 16;

  /** A glob without braces around slashes. */
  public record Alternative(List<NamePattern> parts, boolean directoriesOnly) {
    /** Compiles each name of {@code text}; a final slash asks for directories. */
    public static Alternative of(String text, Function<String, NamePattern> syntax) {
      List<NamePattern> parts = new ArrayList<>();
      Stream.of(text.split("/")).filter(part -> !part.isEmpty()).map(syntax).forEach(parts::add);
      if (!parts.isEmpty() && parts.get(parts.size() - 1).kind() == Kind.ANY_DEPTH) {
        parts.add(syntax.apply("*"));
      }
      return new Alternative(parts, text.endsWith("/"));
    }
  }

  /**
   * A path that was found.
   *
   * @param names the way from the base to it, between slashes
   * @param pattern the index of the pattern that it matches
   */
  public record Match(Path path, String names, int pattern) {}

  /** How far one pattern has come. */
  private record State(int pattern, int part) {
    State next() {
      return new State(pattern, part + 1);
    }
  }

  /**
   * A path on the way.
   *
   * @param spelled whether every pattern spells out all of its names
   */
  private record Place(StoragePath at, String names, boolean spelled) {
    Place child(Path path, String name, boolean literal) {
      String joined = names.isEmpty() || names.endsWith("/") ? names + name : names + "/" + name;
      return new Place(at.at(path), joined, spelled && literal);
    }
  }

  private final List<Alternative> patterns;
  private final Consumer<FileSystemException> unreadable;
  private final List<Match> found = new ArrayList<>();

  private GlobWalk(List<Alternative> patterns, Consumer<FileSystemException> unreadable) {
    this.patterns = patterns;
    this.unreadable = unreadable;
  }

  /**
   * Returns the matches in no order, some perhaps twice.
   *
   * @param unreadable is told of each place that a wildcard led to, but that could not be searched
   */
  public static List<Match> find(
      Path base, List<Alternative> patterns, Consumer<FileSystemException> unreadable)
      throws IOException {
    GlobWalk walk = new GlobWalk(patterns, unreadable);
    walk.visit(
        new Place(StoragePath.of(base), "", true),
        IntStream.range(0, patterns.size()).mapToObj(index -> new State(index, 0)).toList(),
        false);
    return walk.found;
  }

  private boolean isDone(State state) {
    return state.part() == patterns.get(state.pattern()).parts().size();
  }

  private NamePattern part(State state) {
    return patterns.get(state.pattern()).parts().get(state.part());
  }

  private void visit(Place place, Collection<State> states, boolean listed) throws IOException {
    try {
      Set<State> searching = new LinkedHashSet<>();
      Map<String, List<State>> spelled = new LinkedHashMap<>();
      for (State state : states) {
        State at = state;
        for (; !isDone(at) && part(at).kind() == Kind.ANY_DEPTH; at = at.next()) {
          searching.add(at);
        }
        if (isDone(at)) {
          accept(place, at.pattern(), listed);
        } else if (part(at).kind() == Kind.LITERAL
            && (at.equals(state) || !SlashPath.isName(part(at).start()))) {
          spelled.computeIfAbsent(part(at).start(), name -> new ArrayList<>()).add(at.next());
        } else {
          searching.add(at);
        }
      }
      for (Map.Entry<String, List<State>> step : spelled.entrySet()) {
        Path next = place.at().path().resolve(step.getKey());
        boolean shared = step.getValue().size() == patterns.size();
        visit(place.child(next, step.getKey(), shared), step.getValue(), false);
      }
      for (String start : starts(place.at(), searching)) {
        search(place, start, searching);
      }
    } catch (AccessDeniedException e) {
      // No matches at all, for want of credentials, must not look like an empty directory.
      if (place.spelled()) {
        throw e;
      }
      unreadable.accept(e);
    }
  }

  private void accept(Place place, int pattern, boolean listed) throws IOException {
    if (patterns.get(pattern).directoriesOnly()
        ? isDirectory(place.at(), true)
        : listed || stat(place.at(), false) != null) {
      found.add(new Match(place.at().path(), place.names(), pattern));
    }
  }

  /** Returns the starts of names to list, of which none begins with another. */
  private List<String> starts(StoragePath directory, Set<State> states) throws IOException {
    List<String> starts = new ArrayList<>();
    for (String start : states.stream().map(state -> part(state).start()).sorted().toList()) {
      if (starts.isEmpty() || !start.startsWith(starts.get(starts.size() - 1))) {
        starts.add(start);
      }
    }
    if (starts.size() <= 1
        || (starts.size() <= MAX_STARTS
            && directory.bottom(true).storage() instanceof PrefixListing)) {
      return starts;
    }
    int[] first = starts.get(0).codePoints().toArray();
    int[] last = starts.get(starts.size() - 1).codePoints().toArray();
    return List.of(new String(first, 0, Arrays.mismatch(first, last)));
  }

  private void search(Place place, String start, Set<State> states) throws IOException {
    // An object store takes going down from an open listing for a walk, and lists all below.
    boolean walking = states.stream().anyMatch(state -> part(state).kind() == Kind.ANY_DEPTH);
    List<Closeable> later = new ArrayList<>();
    try (Listing listing = open(place.at(), start)) {
      for (Path entry; (entry = listing.next()) != null; ) {
        String name = String.valueOf(entry.getFileName());
        Place child = place.child(entry, name, false);
        Set<State> next = name.startsWith(start) ? advance(child.at(), name, states) : Set.of();
        if (walking) {
          visit(child, next, true);
        } else if (!next.isEmpty()) {
          later.add(() -> visit(child, next, true));
        }
      }
      for (String label : listing.skipped()) {
        String name = label.replaceFirst("(?s).*/([^/]*)/$|.*/", "$1");
        if (states.stream().anyMatch(state -> part(state).names().test(name))) {
          unreadable.accept(Listing.unnamable(label));
        }
      }
    }
    for (Closeable step : later) {
      step.close();
    }
  }

  /** Returns where the patterns stand behind an entry. {@code **} enters no link. */
  private Set<State> advance(StoragePath entry, String name, Set<State> states) throws IOException {
    Set<State> next = new LinkedHashSet<>();
    Map<Boolean, Boolean> directory = new HashMap<>();
    for (State state : states) {
      if (!part(state).names().test(name)) {
        continue;
      }
      boolean follow = part(state).kind() != Kind.ANY_DEPTH;
      State after = follow ? state.next() : state;
      if (!isDone(after) && !directory.containsKey(follow)) {
        directory.put(follow, isReadableDirectory(entry, follow));
      }
      if (isDone(after) || directory.getOrDefault(follow, false)) {
        next.add(after);
      }
    }
    return next;
  }

  private boolean isReadableDirectory(StoragePath entry, boolean follow) throws IOException {
    try {
      BasicFileAttributes what = stat(entry, follow);
      if (what == null && follow) {
        // Only asked about the entry itself does a store find out why a listed name seems missing.
        what = stat(entry, false);
      }
      return what != null && what.isDirectory();
    } catch (AccessDeniedException e) {
      unreadable.accept(e);
      return false;
    }
  }

  private static Listing open(StoragePath directory, String start) throws IOException {
    try {
      return PrefixListing.list(directory, start);
    } catch (NoSuchFileException | NotDirectoryException e) {
      return () -> null;
    } catch (FileSystemException e) {
      if (e instanceof AccessDeniedException || isDirectory(directory, true)) {
        throw e;
      }
      return () -> null;
    }
  }

  static boolean isDirectory(StoragePath place, boolean follow) throws IOException {
    BasicFileAttributes what = stat(place, follow);
    return what != null && what.isDirectory();
  }

  /**
   * Returns null also below a file and in a loop of links. The JDK has no exception types for
   * those, and its messages follow the locale.
   */
  static @Nullable BasicFileAttributes stat(StoragePath place, boolean follow) throws IOException {
    try {
      return place.storage().statIfExists(place.path(), follow);
    } catch (FileSystemException e) {
      Path parent = place.path().getParent();
      if (e instanceof AccessDeniedException || !place.traits().hasLinks()) {
        throw e;
      }
      if ((follow && Files.isSymbolicLink(place.path()))
          || (parent != null && !isDirectory(place.at(parent), true))) {
        return null;
      }
      throw e;
    }
  }
}
