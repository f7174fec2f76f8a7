package dev.spillway.remote.internal.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.jcraft.jsch.JSchException;
import com.jcraft.jsch.KeyPair;
import dev.spillway.internal.base.error.Failures;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A login's private keys, which are read and decrypted at the first connection. Safe for many
 * threads: those that race for the first connection each read them.
 */
final class Identities {
  private static final List<String> USUAL_NAMES = List.of("id_ed25519", "id_ecdsa", "id_rsa");
  private static final int MAX_BYTES = 1 << 20;

  private final Path usualDirectory;
  private final @Nullable Path named;
  private final @Nullable String passphrase;
  private volatile @Nullable Found found;

  record Key(String label, KeyPair pair) {}

  /**
   * The keys.
   *
   * @param named whether the user chose them
   * @param skipped why each of the other default keys is of no use
   */
  record Found(boolean named, List<Key> usable, List<String> skipped) {}

  Identities(Path usualDirectory, @Nullable Path named, @Nullable String passphrase) {
    this.usualDirectory = usualDirectory;
    this.named = named;
    this.passphrase = passphrase;
  }

  Found load() throws IOException {
    Found keys = found;
    if (keys == null) {
      keys = named == null ? usual() : new Found(true, List.of(read(named)), List.of());
      found = keys;
    }
    return keys;
  }

  /** Has the next connection read the files again, which may since have been replaced. */
  void forget() {
    found = null;
  }

  private Found usual() throws IOException {
    List<Key> usable = new ArrayList<>();
    List<String> skipped = new ArrayList<>();
    for (String name : USUAL_NAMES) {
      Path file = usualDirectory.resolve(name);
      try {
        if (Files.exists(file)) {
          usable.add(read(file));
        }
      } catch (FileSystemException e) {
        skipped.add(e.getReason());
      }
    }
    return new Found(false, usable, skipped);
  }

  private Key read(Path file) throws IOException {
    String label = Failures.label(file);
    String text =
        TextFile.read(file, "the key", MAX_BYTES)
            .orElseThrow(() -> unusable(label, "does not exist"))
            .lines()
            .map(String::strip)
            .collect(Collectors.joining("\n"))
            .strip();
    if (text.matches("(?s)(ssh-|ecdsa-|sk-|-+ ?BEGIN [\\w ]*PUBLIC KEY).*")) {
      throw unusable(label, "is a public key; name the private one");
    }
    try {
      KeyPair pair = KeyPair.load(new LibraryLog().library(), (text + "\n").getBytes(UTF_8), null);
      if (pair.isEncrypted() && passphrase == null) {
        throw unusable(label, "is encrypted; set passphrase");
      }
      if (passphrase != null && !pair.decrypt(passphrase.getBytes(UTF_8))) {
        throw unusable(label, "does not open with the passphrase");
      }
      if (pair.getPublicKeyBlob() != null
          && List.of(KeyPair.ED25519, KeyPair.ECDSA, KeyPair.RSA).contains(pair.getKeyType())) {
        return new Key(label, pair);
      }
    } catch (JSchException | RuntimeException | LinkageError e) {
      // The library's words may quote the file, so they are not kept as the cause.
    }
    throw unusable(
        label, "cannot be read; it takes a whole Ed25519, ECDSA or RSA key in OpenSSH's format");
  }

  private static FileSystemException unusable(String label, String why) {
    return Handshake.lasting("the key " + label + " " + why);
  }
}
