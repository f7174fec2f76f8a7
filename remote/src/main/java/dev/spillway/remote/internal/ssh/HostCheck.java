package dev.spillway.remote.internal.ssh;

import com.jcraft.jsch.HostKey;
import com.jcraft.jsch.HostKeyRepository;
import com.jcraft.jsch.JSchException;
import com.jcraft.jsch.Session;
import com.jcraft.jsch.UserInfo;
import dev.spillway.remote.internal.ssh.KnownHosts.Entry;
import dev.spillway.remote.internal.ssh.KnownHosts.Marker;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Base64;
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

  private static final String CERTIFIED = "-cert-v01@openssh.com";

  private final KnownHosts known;
  private final List<HostKey> forCertificates = new ArrayList<>();
  private @Nullable String refusal;

  HostCheck(KnownHosts known) {
    this.known = known;
  }

  /** Has a session ask for a type of key that is known, and stop unless this accepts the key. */
  void guard(Session session) throws JSchException {
    List<String> algorithms = new ArrayList<>(SIGNATURES);
    algorithms.sort(Comparator.comparingInt(this::rank));
    if (!known.marked(Marker.AUTHORITY).isEmpty()) {
      algorithms.addAll(0, algorithms.stream().map(name -> name + CERTIFIED).toList());
      // The library verifies certificates by itself. These entries are already this host's.
      for (Entry entry : known.entries()) {
        if (entry.marker() != Marker.NONE) {
          String marker = entry.marker() == Marker.REVOKED ? "@revoked" : "@cert-authority";
          byte[] key = Base64.getDecoder().decode(entry.key());
          forCertificates.add(new HostKey(marker, "*", HostKey.UNKNOWN, key, null));
        }
      }
    }
    session.setConfig("host_certificate_to_key_fallback", "yes");
    session.setConfig("server_host_key", String.join(",", algorithms));
    session.setConfig("prefer_known_host_key_types", "no");
    session.setConfig("StrictHostKeyChecking", "yes");
    session.setHostKeyRepository(this);
  }

  /** Puts first the types that are known for the port, and then those known for the host. */
  private int rank(String algorithm) {
    String type = algorithm.startsWith("rsa-") ? "ssh-rsa" : algorithm;
    return known.marked(Marker.NONE).stream()
        .filter(entry -> entry.type().equals(type))
        .mapToInt(entry -> entry.exact() ? 0 : 1)
        .min()
        .orElse(2);
  }

  /** Returns why the key was refused, given the library's words for it. */
  String refusal(String libraryReason) {
    return refusal == null
        ? "the host certificate is refused by " + known.file() + ": " + libraryReason
        : refusal;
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
    List<Entry> plain = known.marked(Marker.NONE);
    List<Entry> listed = plain.stream().filter(Entry::exact).toList();
    if ((listed.isEmpty() ? plain : listed).stream().anyMatch(entry -> entry.key().equals(key))) {
      return null;
    }
    String shown = type + " " + fingerprint(blob);
    String line = known.name() + " " + type + " " + key;
    if (listed.isEmpty()) {
      List<Entry> authorities = known.marked(Marker.AUTHORITY);
      String uncertified =
          authorities.isEmpty()
              ? ""
              : ", with no valid certificate from the authority at " + place(authorities.get(0));
      String file = known.file() + (known.exists() ? "" : " (a new file)");
      return ("the host key of %s is unknown: %s%s. If its administrator confirms that fingerprint,"
              + " add this line to %s: %s")
          .formatted(known.name(), shown, uncertified, file, line);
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
    return forCertificates.toArray(HostKey[]::new);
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
