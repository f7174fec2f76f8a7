package dev.spillway.remote.internal.ssh;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.remote.internal.socket.HostPort;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * What a file in the format of OpenSSH's {@code known_hosts} says about one server.
 *
 * @param name the server as the file spells it: {@code host}, or {@code [host]:port}
 */
record KnownHosts(String file, boolean exists, String name, List<Entry> entries) {
  private static final int MAX_BYTES = 64 << 20;
  private static final Pattern LINE =
      Pattern.compile("\\s*+(?:(@\\S++)\\s++)?+([^#\\s]\\S*+)\\s++(\\S++)\\s++(\\S++)");

  enum Marker {
    NONE,
    REVOKED,
    AUTHORITY
  }

  /**
   * One line.
   *
   * @param key in Base64
   * @param exact false if it names the host without the port. As in ssh, such a line can vouch for
   *     a key, but does not show that another has changed.
   */
  record Entry(int line, Marker marker, String type, String key, boolean exact) {}

  static KnownHosts read(Path file, HostPort server) throws IOException {
    String name =
        server.port() == SshLogin.USUAL_PORT
            ? server.host()
            : "[" + server.host() + "]:" + server.port();
    Optional<String> text = TextFile.read(file, "the list of known hosts", MAX_BYTES);
    List<String> lines = text.orElse("").lines().toList();
    List<Entry> entries = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      Matcher fields = LINE.matcher(lines.get(i));
      try {
        if (!fields.lookingAt() || excludes(fields.group(2), name)) {
          continue;
        }
        boolean exact = lists(fields.group(2), name);
        if (exact || (!name.equals(server.host()) && lists(fields.group(2), server.host()))) {
          byte[] key = Base64.getDecoder().decode(fields.group(4));
          String type = fields.group(3);
          if (typeOf(key).equals(type)) {
            entries.add(new Entry(i + 1, marker(fields.group(1)), type, encode(key), exact));
          }
        }
      } catch (IllegalArgumentException e) {
        // As for ssh, a line that makes no sense does not spoil the others.
      }
    }
    return new KnownHosts(Failures.label(file), text.isPresent(), name, entries);
  }

  List<Entry> marked(Marker marker) {
    return entries.stream().filter(entry -> entry.marker() == marker).toList();
  }

  private static Marker marker(@Nullable String word) {
    return word == null
        ? Marker.NONE
        : switch (word) {
          case "@revoked" -> Marker.REVOKED;
          case "@cert-authority" -> Marker.AUTHORITY;
          default -> throw new IllegalArgumentException(word);
        };
  }

  static String encode(byte[] key) {
    return Base64.getEncoder().encodeToString(key);
  }

  /** Returns the type with which a key starts, or "" if it is too short for one. */
  static String typeOf(byte[] key) {
    int length = key.length < 4 ? -1 : ByteBuffer.wrap(key).getInt();
    return length < 0 || length > key.length - 4 ? "" : new String(key, 4, length, US_ASCII);
  }

  private static boolean lists(String hosts, String name) {
    if (hosts.startsWith("|")) {
      String[] parts = hosts.split("\\|", -1);
      return parts.length == 4 && parts[1].equals("1") && hashes(parts[2], parts[3], name);
    }
    return !excludes(hosts, name) && patterns(hosts).anyMatch(pattern -> matches(pattern, name));
  }

  private static boolean excludes(String hosts, String name) {
    return hosts.contains("!")
        && patterns(hosts)
            .anyMatch(pattern -> pattern.startsWith("!") && matches(pattern.substring(1), name));
  }

  private static Stream<String> patterns(String hosts) {
    return Stream.of(hosts.toLowerCase(Locale.ROOT).split(",", -1));
  }

  private static boolean hashes(String salt, String hash, String name) {
    try {
      Mac mac = Mac.getInstance("HmacSHA1");
      mac.init(new SecretKeySpec(Base64.getDecoder().decode(salt), "HmacSHA1"));
      return MessageDigest.isEqual(
          mac.doFinal(name.getBytes(UTF_8)), Base64.getDecoder().decode(hash));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Matches {@code *} and {@code ?}. Only the last star ever needs to take more. */
  private static boolean matches(String pattern, String name) {
    int at = 0;
    int afterStar = -1;
    int starEnd = 0;
    for (int i = 0; i < name.length(); ) {
      char wanted = at < pattern.length() ? pattern.charAt(at) : 0;
      if (wanted == '*') {
        afterStar = ++at;
        starEnd = i;
      } else if (wanted == '?' || wanted == name.charAt(i)) {
        at++;
        i++;
      } else if (afterStar >= 0) {
        at = afterStar;
        i = ++starEnd;
      } else {
        return false;
      }
    }
    return pattern.substring(at).replace("*", "").isEmpty();
  }
}
