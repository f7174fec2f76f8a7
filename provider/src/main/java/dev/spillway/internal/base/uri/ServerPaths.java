package dev.spillway.internal.base.uri;

import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A file server has two tops, its root and the login directory, and a path reaches one of them by a
 * name: FTP's root as {@code /%2F}, and SFTP's home as {@code /~}.
 */
public final class ServerPaths {
  /** The first name of a path that starts at the server's root, as a URI spells that slash. */
  public static final String FTP_ROOT = "%2F";

  /** The first name of a path that starts in the home directory, as in curl. */
  public static final String SFTP_HOME = "~";

  private static final Pattern FROM_ROOT = Pattern.compile("(?i)^(%2F|/)/*");

  private ServerPaths() {}

  public static boolean isFtp(Path path) {
    return List.of("ftp", "ftps").contains(path.getFileSystem().provider().getScheme());
  }

  public static boolean isNamedTop(Path path) {
    boolean sftp =
        path.getFileSystem().provider() instanceof OwnScheme own && own.schemeName().equals("sftp");
    return (sftp || isFtp(path))
        && path.toAbsolutePath().normalize().toString().equals("/" + (sftp ? SFTP_HOME : FTP_ROOT));
  }

  public static String describeTop(Path top) {
    return isFtp(top) ? "the server's root" : "the home directory";
  }

  /** Corrects the path of an FTP URI that, as in RFC 1738, starts with an escaped slash. */
  public static Path fromUri(Path path, URI uri) {
    String raw = uri.getRawPath();
    return isFtp(path) && raw.regionMatches(true, 0, "/%2F", 0, 4)
        ? path.getFileSystem().getPath("/" + FTP_ROOT, UriText.decode(raw.substring(4)))
        : path;
  }

  /** Gives the server's root a name of its own, where a pattern below {@code base} starts there. */
  public static String anchored(Path base, String pattern) {
    return isFtp(base) && base.getNameCount() == 0
        ? FROM_ROOT.matcher(pattern).replaceFirst(FTP_ROOT + "/")
        : pattern;
  }

  /** Returns whether a path has a ".." that leads above the top at which it starts. */
  public static boolean climbsOut(Path path) {
    int depth = 0;
    for (Path step : path) {
      String name = step.toString();
      if (name.equals("..")) {
        if (--depth < 0) {
          return true;
        }
      } else if (!name.equals(".") && !(depth == 0 && name.equals(FTP_ROOT))) {
        depth++;
      }
    }
    return false;
  }
}
