package dev.spillway.remote.internal.ssh;

import com.jcraft.jsch.HostKey;
import com.jcraft.jsch.HostKeyRepository;
import com.jcraft.jsch.Session;
import com.jcraft.jsch.UserInfo;
import dev.spillway.remote.internal.ssh.KnownHosts.Entry;
import dev.spillway.remote.internal.ssh.KnownHosts.Marker;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Judges the key that a server shows, and says why it is refused. Used by one thread. */
final class HostCheck implements HostKeyRepository {
  static final List<String> SIGNATURES =
      List.of(
          "ssh-ed25519",
          "ecdsa-sha2-nistp256",
          "ecdsa-sha2-nistp384",
          "ecdsa-sha2-nistp521",
          "rsa-sha2-512",
          "rsa-sha2-256");

  private final KnownHosts known;
  private @Nullable String refusal;

  HostCheck(KnownHosts known) {
    this.known = known;
  }

  /** Has a session ask for a type of key that is known, and stop unless this accepts the key. */
  void guard(Session session) {
    List<String> types = known.marked(Marker.NONE).stream().map(Entry::type).toList();
    List<String> algorithms = new ArrayList<>(SIGNATURES);
    algorithms.sort(
        Comparator.comparing(name -> !types.contains(name.startsWith("rsa-") ? "ssh-rsa" : name)));
    session.setConfig("server_host_key", String.join(",", algorithms));
    session.setConfig("prefer_known_host_key_types", "no");
    session.setConfig("StrictHostKeyChecking", "yes");
    session.setHostKeyRepository(this);
  }

  /** Returns why the key was refused, given the library's words for it. */
  String refusal(String libraryReason) {
    return refusal == null ? libraryReason : refusal;
  }

  @Override
  public int check(String host, byte[] key) {
    refusal = objection(key);
    return refusal == null ? OK : NOT_INCLUDED;
  }

  private @Nullable String objection(byte[] blob) {
    String key = KnownHosts.encode(blob);
    String type = Handshake.printable(KnownHosts.typeOf(blob));
    for (Entry entry : known.marked(Marker.REVOKED)) {
      if (entry.key().equals(key)) {
        return "the host key of %s, %s %s, is revoked by %s; the server needs a new key"
            .formatted(known.name(), type, fingerprint(blob), place(entry));
      }
    }
    List<Entry> listed = known.marked(Marker.NONE);
    if (listed.stream().anyMatch(entry -> entry.key().equals(key))) {
      return null;
    }
    String shown = type + " " + fingerprint(blob);
    String line = known.name() + " " + type + " " + key;
    if (listed.isEmpty()) {
      return ("the host key of %s is unknown: %s. If its administrator confirms that fingerprint,"
              + " add this line to %s%s: %s")
          .formatted(
              known.name(), shown, known.file(), known.exists() ? "" : " (a new file)", line);
    }
    Entry old =
        listed.stream()
            .filter(entry -> entry.type().equals(type))
            .findFirst()
            .orElse(listed.get(0));
    return ("the host key of %s has changed: it is %s, not the %s key at %s. Someone may be posing"
            + " as the server. If its administrator confirms that fingerprint, run"
            + " ssh-keygen -R '%s' -f '%s' and add this line: %s")
        .formatted(known.name(), shown, old.type(), place(old), known.name(), known.file(), line);
  }

  private String place(Entry entry) {
    return known.file() + ":" + entry.line();
  }

  private static String fingerprint(byte[] key) {
    try {
      return "SHA256:"
          + KnownHosts.encode(MessageDigest.getInstance("SHA-256").digest(key)).replace("=", "");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public HostKey[] getHostKey() {
    return new HostKey[0];
  }

  @Override
  public HostKey[] getHostKey(String host, String type) {
    return new HostKey[0];
  }

  @Override
  public String getKnownHostsRepositoryID() {
    return known.file();
  }

  @Override
  public void add(HostKey key, UserInfo user) {
    throw new UnsupportedOperationException("known hosts are only read");
  }

  @Override
  public void remove(String host, String type) {
    throw new UnsupportedOperationException("known hosts are only read");
  }

  @Override
  public void remove(String host, String type, byte[] key) {
    throw new UnsupportedOperationException("known hosts are only read");
  }
}
