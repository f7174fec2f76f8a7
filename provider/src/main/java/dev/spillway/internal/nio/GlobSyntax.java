package dev.spillway.internal.nio;

import java.nio.file.FileSystem;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Compiles the patterns of {@link FileSystem#getPathMatcher} for slash-separated paths. */
public final class GlobSyntax {
  private final String glob;
  private final StringBuilder regex = new StringBuilder();
  private int at;
  private boolean inGroup;

  private GlobSyntax(String glob) {
    this.glob = glob;
  }

  public static Pattern compile(String syntaxAndPattern) {
    int colon = syntaxAndPattern.indexOf(':');
    if (colon <= 0) {
      throw new IllegalArgumentException(
          "write glob:PATTERN or regex:PATTERN, not " + syntaxAndPattern);
    }
    String pattern = syntaxAndPattern.substring(colon + 1);
    return switch (syntaxAndPattern.substring(0, colon).toLowerCase(Locale.ROOT)) {
      case "regex" -> Pattern.compile(pattern);
      case "glob" -> new GlobSyntax(pattern).translate();
      default ->
          throw new UnsupportedOperationException(
              "unknown syntax in " + syntaxAndPattern + "; use glob or regex");
    };
  }

  private Pattern translate() {
    while (at < glob.length()) {
      int c = next("");
      switch (c) {
        case '*' -> regex.append(take('*') ? ".*" : "[^/]*");
        case '?' -> regex.append("[^/]");
        case '\\' -> literal(next("nothing follows the backslash"));
        case '[' -> characterClass();
        case '{' -> {
          if (inGroup) {
            throw error("groups cannot nest");
          }
          inGroup = true;
          regex.append("(?:");
        }
        case ',' -> regex.append(inGroup ? "|" : ",");
        case '}' -> {
          regex.append(inGroup ? ")" : "\\}");
          inGroup = false;
        }
        default -> literal(c);
      }
    }
    if (inGroup) {
      throw error("'}' is missing");
    }
    return Pattern.compile(regex.toString(), Pattern.DOTALL);
  }

  private void characterClass() {
    regex.append(take('!') ? "(?!/)[^" : "(?!/)[");
    int members = 0;
    for (int c; (c = next("']' is missing")) != ']'; members++) {
      if (c == '/') {
        throw error("a class cannot hold '/'");
      }
      if (c == '-' && members > 0 && !glob.startsWith("]", at)) {
        regex.append('-');
      } else {
        literal(c);
      }
    }
    if (members == 0) {
      throw error("the class is empty");
    }
    regex.append(']');
  }

  private void literal(int c) {
    regex.append("\\x{").append(Integer.toHexString(c)).append('}');
  }

  private int next(String ifMissing) {
    if (at == glob.length()) {
      throw error(ifMissing);
    }
    int c = glob.codePointAt(at);
    at += Character.charCount(c);
    return c;
  }

  private boolean take(char c) {
    boolean found = at < glob.length() && glob.charAt(at) == c;
    at += found ? 1 : 0;
    return found;
  }

  private PatternSyntaxException error(String description) {
    return new PatternSyntaxException(description, glob, at - 1);
  }
}
