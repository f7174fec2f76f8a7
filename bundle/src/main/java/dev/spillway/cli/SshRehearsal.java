package dev.spillway.cli;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.util.Collections;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** Loads what a command on {@code sftp:} needs. The jar has no SSH server to rehearse with. */
final class SshRehearsal {
  private static final Pattern NEEDED =
      Pattern.compile(
          ".*/(jsch|jsch/jce|internal/ssh|internal/sftp|spillway/store)/[\\w$]+\\.class");

  private SshRehearsal() {}

  static void run() throws IOException, GeneralSecurityException {
    try (ZipFile jar = new ZipFile(System.getProperty("java.class.path"))) {
      for (ZipEntry entry : Collections.list(jar.entries())) {
        if (NEEDED.matcher(entry.getName()).matches()) {
          load(entry.getName().replaceFirst("\\.class$", "").replace('/', '.'));
        }
      }
    }
    for (Map.Entry<String, String> kind :
        Map.of("Ed25519", "Ed25519", "EC", "SHA256withECDSA").entrySet()) {
      Signature signature = Signature.getInstance(kind.getValue());
      signature.initSign(
          KeyPairGenerator.getInstance(kind.getKey()).generateKeyPair().getPrivate());
      signature.sign();
    }
    KeyPair pair = KeyPairGenerator.getInstance("X25519").generateKeyPair();
    KeyAgreement agreement = KeyAgreement.getInstance("XDH");
    agreement.init(pair.getPrivate());
    agreement.doPhase(pair.getPublic(), true);
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(
        Cipher.ENCRYPT_MODE,
        new SecretKeySpec(agreement.generateSecret(), "AES"),
        new GCMParameterSpec(128, new byte[12]));
    cipher.doFinal(new byte[1]);
  }

  private static void load(String name) {
    try {
      Class.forName(name, false, SshRehearsal.class.getClassLoader());
    } catch (ClassNotFoundException | LinkageError ignored) {
      // It needs a library that the jar leaves out, so no command loads it either.
    }
  }
}
