package dev.spillway.internal.filter.encryption;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.filter.encoding.TextEncoding;
import dev.spillway.internal.filter.stream.Lookahead;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.regex.Pattern;

/** Looks at the start of a file, to take its armour off and to say why it cannot be decrypted. */
final class AgeHeader {
  static final String VERSION = "age-encryption.org/v1\n";

  /** Less than the shortest file, and enough for the first recipient's type. */
  private static final int START = 128;

  private static final int LOOKED_AT = 4096;
  private static final Pattern STANZA = Pattern.compile("\n-> ([\\w-]{1,32}) ");

  private AgeHeader() {}

  /** Returns the binary form of the file, or throws if it is no age file. */
  static Lookahead binary(InputStream stored) throws IOException {
    Lookahead source = new Lookahead(stored, Contents.PIECE);
    if (!start(source, START).startsWith(VERSION) && Armor.begins(text(source))) {
      source = new Lookahead(Armor.removing(source), Contents.PIECE);
    }
    String start = start(source, START);
    if (start.startsWith(VERSION)) {
      return source;
    } else if (VERSION.startsWith(start)) {
      throw new EOFException(start.isEmpty() ? "the file is empty, which no age file is" : null);
    }
    String text = text(source);
    if (text.startsWith(VERSION.strip())) {
      throw new IOException(
          "the file was damaged by being saved or sent as text; age -a makes files that survive"
              + " that");
    } else if (text.startsWith("-----BEGIN PGP")) {
      throw new IOException("not in age format, but in OpenPGP's");
    }
    throw new IOException(
        text.startsWith("age-encryption.org/")
            ? "the file is in a version of age other than v1"
            : "not in age format");
  }

  /** Throws if the header is at hand and is for no key of the one kind that the filter takes. */
  static void requireX25519(Lookahead source) throws IOException {
    if (start(source, START).contains("\n-> X25519 ")) {
      return;
    }
    String header = start(source, LOOKED_AT);
    int end = header.indexOf("\n--- ");
    List<String> types =
        STANZA
            .matcher(header.substring(0, Math.max(end, 0)))
            .results()
            .map(stanza -> stanza.group(1))
            .distinct()
            .toList();
    if (!types.isEmpty() && !types.contains("X25519")) {
      throw new IOException(
          "the file is encrypted "
              + (types.contains("scrypt")
                  ? "with a passphrase (age -p)"
                  : "to keys of type " + String.join(", ", types))
              + ", and the filter takes only the X25519 keys of age-keygen");
    }
  }

  private static String start(Lookahead source, int length) throws IOException {
    return new String(source.peek(length), ISO_8859_1);
  }

  private static String text(Lookahead source) throws IOException {
    byte[] head = source.peek(1024);
    TextEncoding encoding = TextEncoding.detect(head);
    return new String(
            head, encoding.markLength(), head.length - encoding.markLength(), encoding.charset())
        .strip();
  }
}
