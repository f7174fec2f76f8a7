package dev.spillway.cli;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.spillway.internal.base.uri.ServerPaths;
import dev.spillway.internal.base.uri.TypedLocation;
import dev.spillway.internal.base.uri.TypedPaths;
import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.job.tree.Pace;
import dev.spillway.internal.network.bucket.BucketStorage;
import dev.spillway.internal.network.emulation.EmulatedDisk;
import dev.spillway.internal.storage.Storage;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Decides what the names in an operand mean where a URI's syntax could hide them, and spells names
 * so that they can be typed again. The rule is that what exists as typed wins.
 */
final class TypedNames {
  static final Pattern ESCAPES = Pattern.compile("(?:%\\p{XDigit}{2})++");
  private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

  private static final Pattern FTP = Pattern.compile("(?i)ftps?://");

  private TypedNames() {}

  /** Returns the location, with each archive's place settled and its names still as typed. */
  static TypedLocation locate(String text) throws IOException {
    int start = TypedLocation.pastFilters(text);
    if (!TypedLocation.isArchive(text.substring(start))) {
      return TypedLocation.of(text);
    }
    start += TypedLocation.ARCHIVE.length();
    String whole = TypedLocation.of(text).toString();
    int last = (whole + "/").lastIndexOf(TypedLocation.ENTRY);
    // An entry's name may end in "!" too, but then nothing is stored where the archive would be.
    int mark = last;
    for (int earlier;
        (earlier = whole.lastIndexOf(TypedLocation.ENTRY, mark - 1)) > start
            && !isStored(whole.substring(start, mark)); ) {
      mark = earlier;
    }
    return new TypedLocation(
        whole.substring(0, start) + archiveFile(whole.substring(start, mark)) + "!",
        whole.substring(mark + 1).replaceAll("!(?=/|$)", "%21"));
  }

  private static boolean isStored(String file) throws IOException {
    return exists(TypedPaths.embedded(archiveFile(file)));
  }

  private static String archiveFile(String text) throws IOException {
    TypedLocation file = locate(text);
    String names = settle(file.head(), file.names());
    if (file.hasEscapes()) {
      Path place = TypedPaths.path(file.head() + names);
      refuseOddKey(place, UriText.decode(names), text);
      refuseOddFtpPath(place, names, text);
    }
    return file.head() + names;
  }

  /** Returns the location with each percent sign escaped that belongs to a name which exists. */
  static TypedLocation settle(TypedLocation typed) throws IOException {
    return typed.hasEscapes()
        ? new TypedLocation(typed.head(), settle(typed.head(), typed.names()))
        : typed;
  }

  private static String settle(String head, String names) throws IOException {
    StringBuilder settled = new StringBuilder();
    for (String name : names.split("(?=/)", -1)) {
      String literal = name.replace("%", "%25");
      settled.append(
          ESCAPES.matcher(name).find() && exists(TypedPaths.embedded(head + settled + literal))
              ? literal
              : name);
    }
    return settled.toString();
  }

  /** A server that fails must not make a name mean another file. */
  static boolean exists(Path path) throws IOException {
    StoragePath place = StoragePath.of(path);

    if (place.traits().hasLinks() && !Pace.isRemote(place)) {
      return Files.exists(path, NOFOLLOW_LINKS);
    }
    try {
      return place.storage().statIfExists(path, false) != null;
    } catch (FileSystemException e) {
      // A role that may not list is denied whatever is missing.
      if ((e instanceof AccessDeniedException && !isOnFtp(path))
          || String.valueOf(e.getReason()).contains("too long")) {
        return false;
      }
      throw e;
    }
  }

  /**
   * Refuses {@code a//b} and {@code a/../b} in an object store. They are keys of their own there,
   * and a path would name another.
   */
  static void refuseOddKey(Path place, String names, String typed) throws IOException {
    if (Stream.of("//", "/./", "/../").anyMatch(names::contains) || names.endsWith("/..")) {
      if (isInObjectStore(place)) {
        throw new FileSystemException(
            UriText.shown(typed),
            null,
            "in an object store '//', '.' and '..' are part of a key, and no path can name such a"
                + " key; leave them out if you mean the plain one");
      }
    }
  }

  /** Refuses what other FTP clients take for a way out of the login directory. */
  static void refuseOddFtpPath(Path place, String names, String typed) throws IOException {
    if (FTP.matcher(typed).find()
        && isOnFtp(place)
        && (names.startsWith("//") || ServerPaths.climbsOut(place))) {
      throw new FileSystemException(
          UriText.shown(typed),
          null,
          "neither '//' nor '..' leads out of the login directory or above the root; start at the"
              + " server's root with %2F, as in ftp://host/%2Fdata");
    }
  }

  static boolean isInObjectStore(Path path) throws IOException {
    Storage storage = bottomOfRoot(path).storage();
    return storage instanceof BucketStorage || storage instanceof EmulatedDisk;
  }

  private static boolean isOnFtp(Path path) throws IOException {
    return ServerPaths.isFtp(bottomOfRoot(path).path());
  }

  private static StoragePath bottomOfRoot(Path path) throws IOException {
    Path root = path.toAbsolutePath().getRoot();
    return root == null ? StoragePath.of(path) : StoragePath.of(root).bottom(false);
  }

  /** Returns how to write names below {@code directory}, which is typed text or empty. */
  static String spell(String directory, String names) {
    if (directory.endsWith("resource=") && TypedPaths.isUri(names)) {
      return "./" + spell(directory + "./", names);
    }
    if (directory.isEmpty()) {
      return TypedPaths.isUri(names) || names.startsWith("-") ? "./" + names : names;
    }
    if (!TypedPaths.isUri(directory)) {
      return names;
    }
    // A control character is never printed, and in a URI it has an escape.
    return Stream.of(names.split("/", -1))
        .map(
            name ->
                CONTROL.matcher(name).find()
                    ? CONTROL
                        .matcher(name.replace("%", "%25"))
                        .replaceAll(control -> UriText.encode(control.group(), ""))
                    : name)
        .collect(Collectors.joining("/"));
  }
}
