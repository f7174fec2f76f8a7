package dev.spillway.internal.job.tree;

import dev.spillway.internal.base.uri.ServerPaths;
import dev.spillway.internal.base.uri.TypedLocation;
import dev.spillway.internal.base.uri.TypedPaths;
import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.nio.GlobSyntax;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the paths that match a pattern in the JDK's syntax. */
public final class Glob {
  /** The most patterns that braces may stand for. */
  private static final int MAX_ALTERNATIVES = 10_000;

  private static final Pattern SPECIAL = Pattern.compile("[*?\\[{\\\\]");

  private Glob() {}

  public static List<Path> find(String pattern) throws IOException {
    TypedLocation location = TypedLocation.of(pattern);
    int start = location.patternStart();
    if (start >= 0) {
      String rest = location.names().substring(start);
      Path base = location.pathUpTo(start);
      return find(
          base,
          alternatives(location.hasEscapes() ? UriText.decode(rest) : rest).stream()
              .map(text -> ServerPaths.anchored(base, text)));
    }
    StoragePath place = StoragePath.of(TypedPaths.path(pattern));
    boolean found =
        location.names().endsWith("/")
            ? GlobWalk.isDirectory(place, true)
            : GlobWalk.stat(place, false) != null;
    return found ? List.of(place.path()) : List.of();
  }

  public static List<Path> find(Path base, String pattern) throws IOException {
    return find(base, alternatives(pattern).stream());
  }

  private static List<Path> find(Path base, Stream<String> alternatives) throws IOException {
    List<GlobWalk.Alternative> patterns =
        alternatives.map(text -> GlobWalk.Alternative.of(text, Glob::name)).toList();
    return GlobWalk.find(base, patterns, unreadable -> {}).stream()
        .map(GlobWalk.Match::path)
        .sorted()
        .distinct()
        .toList();
  }

  private static NamePattern name(String text) {
    Matcher special = SPECIAL.matcher(text);
    if (!special.find()) {
      return NamePattern.literal(text);
    }
    return new NamePattern(
        text.equals("**") ? NamePattern.Kind.ANY_DEPTH : NamePattern.Kind.WILDCARD,
        text.substring(0, special.start()),
        GlobSyntax.compile("glob:" + text).asMatchPredicate());
  }

  /** Writes out each group that holds a slash; the others are matched within one name. */
  private static List<String> alternatives(String pattern) {
    GlobSyntax.compile("glob:" + pattern);
    List<String> heads = List.of("");
    List<String> group = new ArrayList<>();
    int done = 0;
    int open = -1;
    int member = 0;
    for (int i = 0; i < pattern.length(); i++) {
      char c = pattern.charAt(i);
      if (c == '\\' || c == '[') {
        i = c == '[' ? pattern.indexOf(']', i) : i + 1;
      } else if (c == '{') {
        open = i;
        member = i + 1;
        group.clear();
      } else if (open >= 0 && (c == ',' || c == '}')) {
        group.add(pattern.substring(member, i));
        member = i + 1;
        if (c == '}' && pattern.lastIndexOf('/', i) > open) {
          heads = product(heads, pattern.substring(done, open), group);
          done = i + 1;
        }
        open = c == '}' ? -1 : open;
      }
    }
    return product(heads, pattern.substring(done), List.of(""));
  }

  /** Returns each head with each tail, and {@code between} between them. */
  public static List<String> product(List<String> heads, String between, List<String> tails) {
    checkAlternatives((long) heads.size() * tails.size());
    return heads.stream()
        .flatMap(head -> tails.stream().map(tail -> head + between + tail))
        .toList();
  }

  public static void checkAlternatives(long count) {
    if (count > MAX_ALTERNATIVES) {
      throw new IllegalArgumentException(
          "the braces of a pattern may stand for at most " + MAX_ALTERNATIVES + " alternatives");
    }
  }
}
