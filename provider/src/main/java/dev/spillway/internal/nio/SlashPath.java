package dev.spillway.internal.nio;

import static java.util.Objects.requireNonNull;

import java.net.URI;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A path of names between slashes, with the rules of Unix. */
public final class SlashPath extends SpillwayPath {
  private final SlashFileSystem fileSystem;
  private final String text;

  /**
   * The URI, where the names alone cannot give it back, as with a query. Derived paths have none.
   */
  private final @Nullable URI address;

  /** What the listing that gave this path knew of it. It takes no part in equality. */
  private final @Nullable Object listed;

  private SlashPath(
      SlashFileSystem fileSystem, String text, @Nullable URI address, @Nullable Object listed) {
    this.fileSystem = fileSystem;
    this.text = text;
    this.address = address;
    this.listed = listed;
  }

  static SlashPath parse(SlashFileSystem fileSystem, String input) {
    StringBuilder text = new StringBuilder(input.length());
    for (int i = 0; i < input.length(); ) {
      int c = input.codePointAt(i);
      if (c == 0 || Character.getType(c) == Character.SURROGATE) {
        throw new InvalidPathException(
            input, c == 0 ? "Nul character not allowed" : "Unpaired surrogate", i);
      }
      if (c != '/' || i == 0 || input.charAt(i - 1) != '/') {
        text.appendCodePoint(c);
      }
      i += Character.charCount(c);
    }
    if (text.length() > 1 && text.charAt(text.length() - 1) == '/') {
      text.setLength(text.length() - 1);
    }
    return new SlashPath(fileSystem, text.toString(), null, null);
  }

  /** Returns whether {@code name} is exactly one step down from a directory. */
  public static boolean isName(String name) {
    return !name.isEmpty()
        && !name.equals(".")
        && !name.equals("..")
        && name.indexOf('/') < 0
        && name.indexOf(0) < 0;
  }

  /**
   * Returns a path's names joined by slashes, without {@code .} and {@code ..}; the root is empty.
   */
  public static String keyOf(Path path) {
    return path.toAbsolutePath().normalize().toString().substring(1);
  }

  public SlashPath withAddress(URI uri) {
    return new SlashPath(fileSystem, text, uri, null);
  }

  public @Nullable URI address() {
    return address;
  }

  /** Returns the entry {@code name} of this directory, carrying what the listing knew of it. */
  public SlashPath entry(String name, Object known) {
    return new SlashPath(fileSystem, join(name), null, known);
  }

  public @Nullable Object listed() {
    return listed;
  }

  private SlashPath with(String other) {
    return other.equals(text) ? this : new SlashPath(fileSystem, other, null, null);
  }

  private String join(String relative) {
    return text.isEmpty() || text.equals("/") ? text + relative : text + "/" + relative;
  }

  private List<String> names() {
    return text.equals("/") ? List.of() : List.of(text.substring(isAbsolute() ? 1 : 0).split("/"));
  }

  @Override
  public SlashFileSystem getFileSystem() {
    return fileSystem;
  }

  @Override
  public boolean isAbsolute() {
    return text.startsWith("/");
  }

  @Override
  public @Nullable Path getRoot() {
    return isAbsolute() ? new SlashPath(fileSystem, "/", null, null) : null;
  }

  @Override
  public @Nullable Path getFileName() {
    return text.equals("/") ? null : with(text.substring(text.lastIndexOf('/') + 1));
  }

  @Override
  public @Nullable Path getParent() {
    int slash = text.lastIndexOf('/');
    return slash < 0 || text.equals("/") ? null : with(text.substring(0, Math.max(1, slash)));
  }

  @Override
  public int getNameCount() {
    return names().size();
  }

  @Override
  public Path getName(int index) {
    return subpath(index, index + 1);
  }

  @Override
  public Path subpath(int begin, int end) {
    List<String> names = names();
    if (begin < 0 || end <= begin || end > names.size()) {
      throw new IllegalArgumentException(text + " has no names from " + begin + " to " + end);
    }
    return with(String.join("/", names.subList(begin, end)));
  }

  @Override
  public Iterator<Path> iterator() {
    return names().stream().<Path>map(this::with).iterator();
  }

  @Override
  public boolean startsWith(Path other) {
    if (!sameFileSystem(other)) {
      return false;
    }
    String prefix = other.toString();
    return text.equals(prefix)
        || (!prefix.isEmpty() && text.startsWith(prefix.equals("/") ? prefix : prefix + "/"));
  }

  @Override
  public boolean endsWith(Path other) {
    if (!sameFileSystem(other)) {
      return false;
    }
    String suffix = other.toString();
    return text.equals(suffix) || (!suffix.isEmpty() && text.endsWith("/" + suffix));
  }

  @Override
  public Path normalize() {
    if (!text.startsWith(".") && !text.contains("/.")) {
      return this;
    }
    Deque<String> kept = new ArrayDeque<>();
    for (String name : names()) {
      if (name.equals("..") && !kept.isEmpty() && !kept.getLast().equals("..")) {
        kept.removeLast();
      } else if (!name.equals(".") && !(name.equals("..") && isAbsolute())) {
        kept.add(name);
      }
    }
    return with((isAbsolute() ? "/" : "") + String.join("/", kept));
  }

  @Override
  public Path resolve(Path other) {
    if (!(requireNonNull(other) instanceof SlashPath)
        || !other.getFileSystem().provider().equals(fileSystem.provider())) {
      throw mismatch(other);
    }
    if (other.isAbsolute()) {
      return other;
    }
    return other.toString().isEmpty() ? this : with(join(other.toString()));
  }

  @Override
  public Path toAbsolutePath() {
    return isAbsolute() ? this : with("/" + text);
  }

  @Override
  public int compareTo(Path other) {
    SlashPath path = (SlashPath) other;
    int order = text.compareTo(path.text);
    order = order != 0 ? order : String.valueOf(address).compareTo(String.valueOf(path.address));
    return order != 0 ? order : fileSystem.name().compareTo(path.fileSystem.name());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SlashPath path
        && text.equals(path.text)
        && sameFileSystem(path)
        && Objects.equals(address, path.address);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return text;
  }
}
