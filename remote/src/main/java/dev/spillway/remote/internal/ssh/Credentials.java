package dev.spillway.remote.internal.ssh;

import com.jcraft.jsch.Identity;
import com.jcraft.jsch.JSch;
import com.jcraft.jsch.JSchException;
import com.jcraft.jsch.Session;
import com.jcraft.jsch.UIKeyboardInteractive;
import com.jcraft.jsch.UserInfo;
import java.nio.file.AccessDeniedException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one login may show to the server, and a record of what it did show. Used by the thread that
 * logs in, and read by others when that has ended.
 */
final class Credentials implements UserInfo, UIKeyboardInteractive {
  private static final String PASSWORD = "the password";

  private final String user;
  private final Identities.Found keys;
  private final @Nullable String password;
  private final Set<String> tried = new LinkedHashSet<>();

  /** Ends a login at a question. The library would send an empty answer, which counts as wrong. */
  static final class Unanswerable extends RuntimeException {
    Unanswerable(String question) {
      super(question);
    }
  }

  Credentials(String user, Identities.Found keys, @Nullable String password) {
    this.user = user;
    this.keys = keys;
    this.password = password;
  }

  String user() {
    return user;
  }

  void offer(JSch library, Session session) throws JSchException {
    for (Identities.Key key : keys.usable()) {
      library.addIdentity(new Signer(key), null);
    }
    tried.clear();
    session.setUserInfo(this);
    session.setConfig("PubkeyAcceptedAlgorithms", String.join(",", HostCheck.SIGNATURES));
    session.setConfig("try_additional_pubkey_algorithms", "no");
    session.setConfig("enable_auth_none", "yes");
    if (password == null) {
      session.setConfig("PreferredAuthentications", "publickey");
      // Signing at once saves the round trip of asking whether the key would do.
      session.setConfig("enable_pubkey_auth_query", "no");
      session.setConfig("MaxAuthTries", "6");
    } else {
      // What the user named goes first, since a server may allow only one or two attempts.
      String typed = "password,keyboard-interactive";
      session.setConfig(
          "PreferredAuthentications", keys.named() ? "publickey," + typed : typed + ",publickey");
      // The library does not count a refused query, so its one failure is the password's.
      session.setConfig("enable_pubkey_auth_query", "yes");
      session.setConfig("MaxAuthTries", "1");
    }
  }

  boolean triedAny() {
    return !tried.isEmpty();
  }

  boolean sentPassword() {
    return tried.contains(PASSWORD);
  }

  String withoutPassword(String text) {
    return password == null || password.isEmpty() ? text : text.replace(password, "***");
  }

  AccessDeniedException refused(String serverSays) {
    List<String> parts = new ArrayList<>();
    parts.add(tried.isEmpty() ? "nothing could be tried" : "tried " + String.join(", ", tried));
    parts.add(serverSays);
    parts.addAll(keys.skipped());
    if (password == null && !keys.named()) {
      parts.add("set identity or password");
    } else if (password == null && serverSays.matches(".*(password|keyboard-interactive).*")) {
      parts.add("no password is set");
    }
    return new AccessDeniedException(
        null, null, "the server refused the login of " + user + ": " + String.join("; ", parts));
  }

  @Override
  public boolean promptPassword(String message) {
    return password != null && tried.add(PASSWORD);
  }

  @Override
  public @Nullable String getPassword() {
    return password;
  }

  /** Takes the first hidden question for the password, in whatever language it is put. */
  @Override
  public String[] promptKeyboardInteractive(
      String destination, String name, String instruction, String[] questions, boolean[] echo) {
    if (questions.length == 0) {
      return questions;
    }
    if (questions.length == 1 && !echo[0] && password != null && tried.add(PASSWORD)) {
      return new String[] {password};
    }
    throw new Unanswerable(String.join(" ", questions));
  }

  @Override
  public boolean promptPassphrase(String message) {
    return false;
  }

  @Override
  public @Nullable String getPassphrase() {
    return null;
  }

  @Override
  public boolean promptYesNo(String message) {
    return false;
  }

  @Override
  public void showMessage(String banner) {}

  /** A decrypted key, which outlives the session. */
  private final class Signer implements Identity {
    private final Identities.Key key;

    Signer(Identities.Key key) {
      this.key = key;
    }

    @Override
    public byte[] getPublicKeyBlob() {
      tried.add("the key " + getName());
      return key.pair().getPublicKeyBlob();
    }

    @Override
    public byte[] getSignature(byte[] data) {
      return key.pair().getSignature(data);
    }

    @Override
    public byte[] getSignature(byte[] data, String algorithm) {
      return key.pair().getSignature(data, algorithm);
    }

    @Override
    public String getAlgName() {
      return key.pair().getKeyTypeString();
    }

    @Override
    public String getName() {
      return key.label();
    }

    @Override
    public boolean setPassphrase(byte[] passphrase) {
      return true;
    }

    @Override
    public boolean isEncrypted() {
      return false;
    }

    @Override
    public void clear() {}
  }
}
