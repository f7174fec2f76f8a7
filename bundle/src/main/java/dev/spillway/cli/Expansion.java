package dev.spillway.cli;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.uri.ServerPaths;
import dev.spillway.internal.base.uri.TypedLocation;
import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.job.tree.GlobWalk;
import dev.spillway.internal.job.tree.NamePattern;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** Expands an operand that is a glob, as bash does with {@code globstar} and {@code dotglob}. */
final class Expansion {
  private static final int MAX_LENGTH = 8192;

  /** Escaped names past this many in a word are read like the one before, to bound the searches. */
  private static final int MAX_CHOICES = 4;

  private final String typed;
  private final TypedLocation location;
  private final int start;
  private final boolean sparesDots;
  private final Consumer<FileSystemException> unreadable;

  private Expansion(
      String typed,
      TypedLocation location,
      boolean sparesDots,
      Consumer<FileSystemException> unreadable) {
    this.sparesDots = sparesDots;
    this.typed = typed;
    this.location = location;
    this.start = location.patternStart();
    this.unreadable = unreadable;
  }

  /**
   * Returns what an operand names. A file that is named like a pattern wins over the pattern.
   *
   * @param sparesDots whether to do without {@code dotglob}
   * @param unreadable is told of each place that could not be searched
   */
  static List<Operand> of(
      String typed, boolean sparesDots, Consumer<FileSystemException> unreadable)
      throws IOException {
    TypedLocation location = TypedNames.locate(typed);
    if (location.patternStart() < 0 || existsAsTyped(typed)) {
      return List.of(Operand.of(typed));
    }
    if (location.names().length() > MAX_LENGTH) {
      throw UriText.malformed(typed, "a pattern has at most " + MAX_LENGTH + " characters");
    }
    List<Operand> matches = new Expansion(typed, location, sparesDots, unreadable).matches();
    if (matches.isEmpty()) {
      throw new NoSuchFileException(UriText.shown(typed));
    }
    return matches;
  }

  private static boolean existsAsTyped(String typed) throws IOException {
    try {
      Operand operand = Operand.of(typed);
      return TypedNames.exists(operand.path())
          && (!operand.directory() || Files.isDirectory(operand.path()));
    } catch (IllegalArgumentException e) {
      // Windows allows no wildcard in a name. Any other fault shows again in the expansion.
      return false;
    }
  }

  private List<Operand> matches() throws IOException {
    TypedLocation before = new TypedLocation(location.head(), location.names().substring(0, start));
    TypedLocation settled = TypedNames.settle(before);
    Path base = settled.pathUpTo(settled.names().length());
    TypedNames.refuseOddFtpPath(base, settled.names(), typed);
    List<String> words;
    try {
      words = Braces.expand(location.names().substring(start));
    } catch (IllegalArgumentException e) {
      throw Failures.causedBy(UriText.malformed(typed, Failures.describe(e)), e);
    }
    Map<Integer, List<Operand>> found = new TreeMap<>();
    for (int round = 0; ; round++) {
      Map<Integer, String> open = new TreeMap<>();
      for (int word = 0; word < words.size(); word++) {
        String text = found.containsKey(word) ? null : reading(words.get(word), round);
        if (text != null) {
          open.put(word, ServerPaths.anchored(base, text));
        }
      }
      if (open.isEmpty()) {
        break;
      }
      found.putAll(find(before.toString(), base, open));
    }
    if (found.isEmpty() && TypedNames.isInObjectStore(base) && Files.isRegularFile(base)) {
      throw Operand.hiddenByObject(before.toString());
    }
    Set<Path> seen = new HashSet<>();
    return found.values().stream()
        .flatMap(List::stream)
        .filter(operand -> seen.add(operand.path()))
        .toList();
  }

  /** Returns whether the braces of a pattern stand for more than one word. */
  static boolean hasAlternatives(String pattern) throws IOException {
    return Braces.expand(TypedNames.locate(pattern).names()).size() > 1;
  }

  /**
   * Returns a word in one of its readings, or null past the last. As in a whole name, a percent
   * sign stands for itself if that finds anything; each bit of {@code round} decodes one name.
   */
  private @Nullable String reading(String word, int round) {
    if (round == 0 || !location.hasEscapes()) {
      return round == 0 ? word : null;
    }
    String[] names = word.split("/", -1);
    int escaped = 0;
    for (int i = 0; i < names.length; i++) {
      if (TypedNames.ESCAPES.matcher(names[i]).find()) {
        int bit = Math.min(escaped++, MAX_CHOICES - 1);
        names[i] = (round >> bit & 1) == 0 ? names[i] : decode(names[i]);
      }
    }
    return round < 1 << Math.min(escaped, MAX_CHOICES) ? String.join("/", names) : null;
  }

  /** What was escaped is no wildcard. */
  private static String decode(String word) {
    return TypedNames.ESCAPES
        .matcher(word)
        .replaceAll(
            escapes ->
                Matcher.quoteReplacement(
                    UriText.decode(escapes.group()).replaceAll("[^/]", "\\\\$0")));
  }

  /** Returns the matches of each word that has any, under the word's number. */
  private Map<Integer, List<Operand>> find(String baseText, Path base, Map<Integer, String> words)
      throws IOException {
    List<Integer> numbers = new ArrayList<>();
    List<GlobWalk.Alternative> patterns = new ArrayList<>();
    for (Map.Entry<Integer, String> numbered : words.entrySet()) {
      String word = numbered.getValue();
      TypedNames.refuseOddKey(base, "/" + word.replace("\\.", "."), typed);
      GlobWalk.Alternative pattern =
          GlobWalk.Alternative.of(word, name -> ShellPattern.compile(name, sparesDots));
      if (start == 0 && word.startsWith("/")) {
        pattern.parts().add(0, NamePattern.literal("/"));
      }
      // As in "d/{,x}", where the empty word leaves the slash of its directory.
      if (!word.isEmpty() || start > 0) {
        numbers.add(numbered.getKey());
        patterns.add(word.isEmpty() ? new GlobWalk.Alternative(List.of(), true) : pattern);
      }
    }
    List<GlobWalk.Match> matches = new ArrayList<>(GlobWalk.find(base, patterns, unreadable));
    matches.sort(Comparator.comparing(GlobWalk.Match::names));
    Map<Integer, List<Operand>> found = new TreeMap<>();
    for (GlobWalk.Match match : matches) {
      TypedNames.refuseOddFtpPath(match.path(), "", typed);
      boolean directory = patterns.get(match.pattern()).directoriesOnly();
      String text = baseText + TypedNames.spell(baseText, match.names());
      found
          .computeIfAbsent(numbers.get(match.pattern()), number -> new ArrayList<>())
          .add(
              new Operand(
                  directory && !text.endsWith("/") ? text + "/" : text,
                  match.path(),
                  true,
                  directory));
    }
    return found;
  }
}
