package dev.spillway.memory.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import dev.spillway.internal.nio.PathRules;
import java.nio.file.FileSystem;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a path means on a file system's platform. Paths here are Jimfs's own. */
final class Naming implements PathRules {
  private static final int MAX_NAME = 255;

  final NameSettings settings;
  final List<Path> roots = new ArrayList<>();
  private final FileSystem syntax;
  private final int maxPath;
  private final Path workingDirectory;

  /**
   * @throws InvalidPathException if the working directory is not below one of the roots
   */
  Naming(NameSettings settings, FileSystem syntax, @Nullable String workingDirectory) {
    this.settings = settings;
    this.syntax = syntax;
    this.maxPath =
        settings.windows()
            ? 32_000
            : settings.strict() && settings.platform() == Platform.MACOS ? 1023 : 4095;
    for (String root : settings.roots()) {
      roots.add(syntax.getPath(root));
    }
    this.workingDirectory = workingDirectory == null ? roots.get(0) : belowRoot(workingDirectory);
  }

  private Path belowRoot(String text) {
    Path given = syntax.getPath(text);
    Path path = resolve(roots.get(0), given);
    // C:work starts in the current directory, which is the very thing being set.
    if (given.getRoot() == null || rootOf(given).endsWith(":") || rootIndex(path) < 0) {
      throw new InvalidPathException(text, "not below a root");
    }
    return settings.windows() ? win32(path) : path.normalize();
  }

  Path workingDirectory() {
    return workingDirectory;
  }

  Path parse(String text) {
    return syntax.getPath(text);
  }

  /** Returns which root a path starts at, or -1. */
  int rootIndex(Path path) {
    if (!settings.windows()) {
      return path.isAbsolute() ? 0 : -1;
    }
    String root = rootOf(path);
    for (int i = 0; i < roots.size(); i++) {
      if (settings.roots().get(i).equalsIgnoreCase(root)) {
        return i;
      }
    }
    return -1;
  }

  private static String rootOf(Path path) {
    Path root = path.getRoot();
    return root == null ? "" : root.toString();
  }

  private Path withoutRoot(Path path) {
    return path.getNameCount() == 0 ? parse("") : path.subpath(0, path.getNameCount());
  }

  @Override
  public boolean isAbsolute(Path path) {
    // The roots \ and C: leave a drive or a directory open.
    return settings.windows() ? rootOf(path).length() > 2 : path.isAbsolute();
  }

  @Override
  public Path absolute(Path path) {
    if (isAbsolute(path)) {
      return path;
    }
    Path resolved = resolve(workingDirectory, path);
    // Another drive's current directory is its root.
    return isAbsolute(resolved) ? resolved : parse(rootOf(path) + "\\").resolve(withoutRoot(path));
  }

  @Override
  public Path resolve(Path base, Path other) {
    if (!other.isAbsolute() || isAbsolute(other)) {
      return base.resolve(other);
    }
    String root = rootOf(base);
    if (rootOf(other).equals("\\")) {
      return parse(root.endsWith("\\") ? root : root + "\\").resolve(withoutRoot(other));
    }
    return root.equalsIgnoreCase(rootOf(other) + "\\") ? base.resolve(withoutRoot(other)) : other;
  }

  @Override
  public Path normalize(Path path) {
    if (!settings.windows() || rootOf(path).length() != 2) {
      return path.normalize();
    }
    // C:.. is above that drive's current directory, so it stays.
    return requireNonNull(path.getRoot())
        .resolve(parse(".\\" + withoutRoot(path) + "\\.").normalize());
  }

  /** As in the JDK, only Windows paths are equal whatever their case. */
  @Override
  public Path comparable(Path path) {
    return settings.windows() ? folded(path) : path;
  }

  /** Returns the absolute path that the platform would look up. */
  Path plain(Path path) {
    if (settings.windows()) {
      return win32(absolute(path));
    }
    if (path.isAbsolute()) {
      return path;
    }
    // The empty path is the working directory's own entry for itself, as the dot is.
    return path.getNameCount() == 1 && path.toString().isEmpty()
        ? workingDirectory.resolve(".")
        : workingDirectory.resolve(path);
  }

  /** Windows settles dots in the text of a path, before it looks at any file. */
  private Path win32(Path absolute) {
    Path normal = absolute.normalize();
    int root = rootIndex(normal);
    if (root < 0 || (!settings.strict() && rootOf(normal).equals(settings.roots().get(root)))) {
      return normal;
    }
    int count = normal.getNameCount();
    String[] names = new String[count];
    for (int i = 0; i < count; i++) {
      String name = normal.getName(i).toString();
      names[i] = settings.strict() ? WindowsSyntax.trimmed(name, i == count - 1) : name;
    }
    return syntax.getPath(settings.roots().get(root), names);
  }

  /** Returns the one spelling of a plain path without links, whether or not it exists. */
  Path canonical(Path path) {
    // These paths differ by case although their files do not.
    return settings.caseSensitive() || settings.windows()
        ? path.normalize()
        : parse(fold(path.normalize().toString()).toLowerCase(Locale.ROOT));
  }

  /** Returns the path under which Jimfs, which folds only ASCII, keeps a file. */
  Path folded(Path path) {
    if (!settings.foldsBeyondAscii()) {
      return path;
    }
    String text = path.toString();
    String folded = fold(text);
    return folded.equals(text) ? path : parse(folded);
  }

  /** Folds letters beyond ASCII one by one, as NTFS does: {@code ß} is not {@code SS}. */
  private String fold(String text) {
    if (!settings.foldsBeyondAscii()) {
      return text;
    }
    char[] letters = text.toCharArray();
    for (int i = 0; i < letters.length; i++) {
      char upper = Character.toUpperCase(letters[i]);
      letters[i] = upper > 127 ? upper : letters[i];
    }
    return new String(letters);
  }

  /** Returns what all the spellings of one name have in common, where case does not count. */
  String identity(String name) {
    String folded = fold(name);
    return Ascii.toLowerCase(
        settings.platform() == Platform.MACOS
            ? Normalizer.normalize(folded, Normalizer.Form.NFD)
            : folded);
  }

  /** Linux counts bytes, the others characters. */
  boolean isTooLong(String name) {
    return settings.platform() == Platform.UNIX
        ? name.length() > MAX_NAME / 3 && name.getBytes(UTF_8).length > MAX_NAME
        : name.length() > MAX_NAME;
  }

  /** Returns whether a path whose names are valid is too long as a whole. */
  boolean isTooLong(Path path) {
    int longestName = settings.platform() == Platform.MACOS ? 3 * MAX_NAME : MAX_NAME;
    return (path.getNameCount() + 1L) * (longestName + 1) > maxPath && exceedsPath(path.toString());
  }

  boolean exceedsPath(String path) {
    return (settings.windows() ? path.length() : path.getBytes(UTF_8).length) > maxPath;
  }
}
