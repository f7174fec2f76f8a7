package dev.spillway.cli;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.spillway.Spillway;
import dev.spillway.internal.base.uri.ServerPaths;
import dev.spillway.internal.base.uri.TypedLocation;
import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Objects;

/**
 * A path, and text that names it again when it is typed.
 *
 * @param matched whether a pattern found it
 * @param directory whether a final slash says that it is a directory
 */
record Operand(String text, Path path, boolean matched, boolean directory) {
  static final String STANDARD = "-";

  static Operand standard(Path stream) {
    return new Operand(STANDARD, stream, false, false);
  }

  /** Reads text that is no pattern. */
  static Operand of(String text) throws IOException {
    if (text.isEmpty()) {
      throw new NoSuchFileException("''");
    }
    TypedLocation location = TypedNames.settle(TypedNames.locate(text));
    Path path = Spillway.path(location.toString());
    String names = location.hasEscapes() ? UriText.decode(location.names()) : location.names();
    TypedNames.refuseOddKey(path, names, text);
    TypedNames.refuseOddFtpPath(path, location.names(), text);
    return new Operand(text, path, false, names.endsWith("/") || names.endsWith("/."));
  }

  /** Refuses a file that was named as a directory, because the path has lost that slash. */
  Operand checked() throws IOException {
    if (directory && !attributes(true).isDirectory()) {
      throw TypedNames.isInObjectStore(path)
          ? hiddenByObject(text)
          : new NotDirectoryException(UriText.shown(text));
    }
    return this;
  }

  /** There may be keys below an object, so this is nothing that {@code rm -f} may pass over. */
  static FileSystemException hiddenByObject(String text) {
    return new FileSystemException(
        UriText.shown(text),
        null,
        "Not a directory; an object has that name, and hides any keys below it");
  }

  /** Refuses to remove or rename what the text does not name as an entry of a directory. */
  void checkEntry(String verb) throws IOException {
    if (ServerPaths.isNamedTop(StoragePath.of(path).bottom(false).path())) {
      throw failure("refusing to " + verb + " a root");
    }
    if (List.of(".", "..").contains(name())) {
      throw failure("refusing to " + verb + " '.' or '..'");
    }
    if (directory && !attributes(false).isDirectory()) {
      throw failure("is a link to a directory; leave out the slash to " + verb + " the link");
    }
  }

  BasicFileAttributes attributes(boolean follow) throws IOException {
    return follow
        ? Files.readAttributes(path, BasicFileAttributes.class)
        : Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
  }

  String name() {
    return ServerPaths.isNamedTop(path) ? "" : Objects.toString(path.getFileName(), "");
  }

  /** Returns how a listing of this directory prints an entry's name. */
  String spell(Operand entry) {
    return TypedNames.spell(text.equals(".") ? "" : text, entry.name());
  }

  Operand child(Path entry) {
    String whole = TypedLocation.of(text).toString();
    String name = TypedNames.spell(text, String.valueOf(entry.getFileName()));
    return new Operand(whole + (whole.endsWith("/") ? "" : "/") + name, entry, false, false);
  }

  FileSystemException failure(String reason) {
    return new FileSystemException(UriText.shown(text), null, reason);
  }
}
