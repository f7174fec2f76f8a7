package dev.spillway.internal.base.uri;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Pattern;

/** Percent-encoding, always as UTF-8. A {@code +} is a plus. */
public final class UriText {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();
  private static final String IN_PATH = "/!$&'()*+,;=:@";

  /** Compiled only once some text may hold a secret. */
  private static final class Secrets {
    /**
     * People leave "@" and "/" unescaped in users and passwords, so this reaches to the last "@".
     * It spares a host with a port, whose path may hold one.
     */
    static final Pattern PASSWORD =
        Pattern.compile(
            "(?s)(?<!/)//(?!(?:localhost|[^/:]*\\.[^/:]*|(?:\\[|%5B)[\\p{XDigit}:.]+(?:]|%5D)):\\d{1,5}/)"
                + "[^/:]*:.*@");

    /** A parameter of a signed URL, or a setting, whose name says that its value is secret. */
    static final Pattern SECRET =
        Pattern.compile(
            "(?i)((?:[?&]|%3F|spillway\\.\\w+\\.)[\\w-]{0,32}(?:sig|signature|token|password|passphrase|key|secret)=)"
                + "[^&!']*");
  }

  private UriText() {}

  /** Escapes all but letters, digits, {@code -._~} and the characters in {@code keep}. */
  public static String encode(String text, String keep) {
    StringBuilder encoded = new StringBuilder(text.length());
    for (byte value : text.getBytes(UTF_8)) {
      char c = (char) value;
      if (value > 0
          && (Character.isLetterOrDigit(c) || "-._~".indexOf(c) >= 0 || keep.indexOf(c) >= 0)) {
        encoded.append(c);
      } else {
        encoded.append('%').append(HEX.toHexDigits(value));
      }
    }
    return encoded.toString();
  }

  public static String encodePath(String path) {
    return encode(path, IN_PATH);
  }

  /**
   * Escapes what a URI cannot hold, and keeps the escapes that are there and the characters in
   * {@code keep}.
   */
  public static String repair(String typed, String keep) {
    return encode(typed.replaceAll("%(?!\\p{XDigit}{2})", "%25"), IN_PATH + "%" + keep);
  }

  public static byte[] decodeBytes(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    int length = 0;
    for (int i = 0; i < bytes.length; i++) {
      if (bytes[i] == '%'
          && i + 2 < bytes.length
          && HexFormat.isHexDigit(bytes[i + 1])
          && HexFormat.isHexDigit(bytes[i + 2])) {
        bytes[length++] =
            (byte)
                (HexFormat.fromHexDigit(bytes[i + 1]) << 4 | HexFormat.fromHexDigit(bytes[i + 2]));
        i += 2;
      } else {
        bytes[length++] = bytes[i];
      }
    }
    return Arrays.copyOf(bytes, length);
  }

  /** Decodes text, and refuses escapes that are not UTF-8: two such names would become one. */
  public static String decode(String text) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(decodeBytes(text))).toString();
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException(
          shown(text) + ": its escapes are not UTF-8; write a percent sign as %25", e);
    }
  }

  /** Returns text fit for a message: short, and without a password or a secret key. */
  public static String shown(Object uri) {
    String text = uri.toString();
    int end = Math.min(text.length(), 4096);
    String safe = withoutSecrets(text.substring(0, end));
    return safe.length() > 300 ? safe.substring(0, 300) + "..." : safe;
  }

  public static String withoutSecrets(String text) {
    if (text.indexOf('@') < 0
        && text.indexOf('=') < 0
        && !text.toUpperCase(Locale.ROOT).contains("AGE-SECRET-KEY-")) {
      return text;
    }
    String safe = Secrets.PASSWORD.matcher(text).replaceAll("//***@");
    return Secrets.SECRET
        .matcher(safe)
        .replaceAll("$1***")
        .replaceAll("(?i)AGE-SECRET-KEY-\\w*", "***");
  }

  public static IllegalArgumentException malformed(Object uri, String reason) {
    return new IllegalArgumentException(shown(uri) + ": " + reason);
  }
}
