package dev.spillway.internal.filter.encoding;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.CharBuffer;
import java.nio.IntBuffer;
import java.nio.charset.Charset;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Recognises UTF-16 and UTF-32 that have no byte-order mark. Zero bytes alone do not tell: names
 * that end in NUL have them too, and Cyrillic or Chinese may have none. So this counts what the
 * bytes would be as UTF-16 in one byte order.
 */
final class WideText {
  static final Charset UTF_32LE = Charset.forName("UTF-32LE");
  static final Charset UTF_32BE = Charset.forName("UTF-32BE");

  private final Charset charset;

  /** The code units other than NUL. */
  private int units;

  /** Those up to U+00FF, and of those the line breaks. */
  private int latin;

  private int breaks;

  /**
   * Those of Greek, Cyrillic, Hebrew, Arabic, Thai and the like, whose high byte is a control
   * character in ASCII.
   */
  private int alphabetic;

  /** Those of Chinese, Japanese and Korean with their punctuation, and of those the kana. */
  private int eastAsian;

  private int kana;

  /** The further letters of Europe's Latin alphabets, and the commonest signs, such as the euro. */
  private int european;

  /** Latin units in a row. Between records that end in NUL, that takes a record of one letter. */
  private int latinPairs;

  /** Those beyond U+00FF that do not also read as two printable ASCII characters. */
  private int unlikeAscii;

  /** Those that no text holds, or hardly any. */
  private int unfit;

  /** The units that part words, lines and records. As bytes, they are records that end in those. */
  private int gaps;

  /** Those that are also a field of one character, and NUL or a common separator after it. */
  private int usualFields;

  /** Those whose low byte is zero: few in text, but half the ends of records that end in NUL. */
  private int strayZeros;

  /** Letters whose high byte is a control character that hardly any file parts its fields with. */
  private int letters;

  /** Those of the letters whose low byte would be an odd field. */
  private int oddLetters;

  private WideText(byte[] head, Charset charset) {
    this.charset = charset;
    CharBuffer text =
        ByteBuffer.wrap(head)
            .order(charset.equals(UTF_16LE) ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN)
            .asCharBuffer();
    for (int i = 0; i < text.length(); i++) {
      char unit = text.charAt(i);
      if (unit != 0) {
        count(unit);
      } else if (i > 0 && text.charAt(i - 1) > 0xff) {
        gaps++;
      }
      latinPairs += i > 0 && isLatin(unit) && isLatin(text.charAt(i - 1)) ? 1 : 0;
      boolean afterHigh = i > 0 && Character.isHighSurrogate(text.charAt(i - 1));
      unfit += afterHigh == Character.isLowSurrogate(unit) ? 0 : 1;
    }
  }

  private void count(char unit) {
    int high = unit >> 8;
    units++;
    latin += high == 0 ? 1 : 0;
    breaks += unit == '\n' || unit == '\r' ? 1 : 0;
    alphabetic +=
        (high >= 3 && high < ' ' && high != 0x1b) || unit == 0x200c || unit == 0x200d ? 1 : 0;
    eastAsian +=
        (high >= 0x30 && high <= 0x31)
                || (high >= 0x4e && high <= 0x9f)
                || (high >= 0xac && high <= 0xd7)
                || high == 0xff
                || (unit >= 0x2010 && unit <= 0x201f)
                || unit == 0x2026
            ? 1
            : 0;
    european += (unit > 0x100 && unit < 0x180) || "€™№←→".indexOf(unit) >= 0 ? 1 : 0;
    kana += unit > 0x3040 && unit <= 0x30ff ? 1 : 0;
    unlikeAscii += high != 0 && !(isPrintable(high) && isPrintable(unit & 0xff)) ? 1 : 0;
    int low = unit & 0xff;
    boolean field = isField(low);
    gaps += unit <= ' ' ? 1 : 0;
    strayZeros += low == 0 ? 1 : 0;
    usualFields += field && (high == 0 || isSeparator(high)) ? 1 : 0;
    if (isControl(high) && !isSeparator(high) && high != '\b' && Character.isAlphabetic(unit)) {
      letters++;
      oddLetters += field ? 0 : 1;
    }
    unfit +=
        (isControl(unit) && !isSeparator(unit))
                || !Character.isDefined(unit)
                || Character.getType(unit) == Character.PRIVATE_USE
            ? 1
            : 0;
  }

  /** Returns the charset that {@code head} shows, or null if it is better read a byte at a time. */
  static @Nullable Charset of(byte[] head) {
    for (Charset charset : List.of(UTF_32LE, UTF_32BE)) {
      if (isUtf32(head, charset)) {
        return charset;
      }
    }
    // An odd length is a cut, unless there is too little to tell.
    if (head.length % 2 != 0 && head.length < 16) {
      return null;
    }
    return best(head, reading -> reading.convinces(head));
  }

  /**
   * Returns the UTF-16 in which {@code head}, which is not UTF-8, is text that holds {@code
   * separator}; or null.
   */
  static @Nullable Charset holding(byte[] head, String separator) {
    return best(
        head,
        reading ->
            reading.unfit == 0
                && reading.isInScripts()
                && reading.isUnlikeAscii()
                && new String(head, reading.charset).contains(separator));
  }

  private static @Nullable Charset best(byte[] head, Predicate<WideText> fit) {
    return Stream.of(new WideText(head, UTF_16LE), new WideText(head, UTF_16BE))
        .filter(fit)
        .max(
            Comparator.comparingInt(
                reading ->
                    4 * reading.breaks
                        + 2 * reading.latin
                        + reading.alphabetic
                        + reading.eastAsian))
        .map(reading -> reading.charset)
        .orElse(null);
  }

  private boolean convinces(byte[] head) {
    boolean utf8 = isUtf8(head);
    boolean zeros = hasZerosOnItsSide(head) && (!utf8 || head.length % 2 == 0);
    if (units == 0 || (utf8 && !zeros && outweighedByUtf8(head))) {
      return false;
    } else if (latin * 2 > units && units * 4 > head.length) {
      return true;
    } else if (zeros && units > 1 && (latin == units || (!utf8 && latin + european == units))) {
      // Nothing but a word or two, perhaps among NULs.
      return true;
    } else if (utf8 && usualFields == units) {
      return false;
    }
    return (zeros && unfit * 4 <= units && !isRecords(head, utf8))
        || (unfit * 32 <= units && byText(head, utf8));
  }

  /** Returns whether at least one unit in eight has a zero byte where a Latin letter has it. */
  private boolean hasZerosOnItsSide(byte[] head) {
    int side = charset.equals(UTF_16LE) ? 1 : 0;
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    return zeros[side] * 16 > head.length && zeros[1 - side] * 2 <= zeros[side];
  }

  /** Returns whether valid UTF-8, with no pattern in its zero bytes, is to stay that. */
  private boolean outweighedByUtf8(byte[] head) {
    if (bytes(head).noneMatch(value -> value == 0)) {
      // Only words of one alphabet count then; fields of one letter or digit do not.
      return units < 4 || letters * 10 < units * 9 || oddLetters == 0;
    }
    return breaks == 0
        && ((latin * 2 <= units && bytes(head).allMatch(value -> value < ' ' || isField(value)))
            || (strayZeros * 2 > latin && gaps == 0)
            || bytes(head).filter(value -> value >= 0x80).count() > TextEncoding.SHORT_HEAD / 4);
  }

  /** Returns whether the zero bytes are the ends of records that read well a byte at a time. */
  private boolean isRecords(byte[] head, boolean utf8) {
    return gaps == 0
        && bytes(head).noneMatch(value -> isControl(value) && !isSeparator(value))
        && !(isInScripts() && (utf8 ? isOnePhrase(head) : isUnlikeAscii()));
  }

  /** A short file of records would end in NUL. */
  private static boolean isOnePhrase(byte[] head) {
    return head.length < TextEncoding.SHORT_HEAD && head[head.length - 1] != 0;
  }

  private boolean isInScripts() {
    return (eastAsian + alphabetic + latin) * 10 >= units * 9;
  }

  private boolean isUnlikeAscii() {
    return unlikeAscii * 4 >= units - latin;
  }

  private boolean byText(byte[] head, boolean utf8) {
    long controls = bytes(head).filter(WideText::isControl).distinct().count();
    long breakBytes = bytes(head).filter(value -> value == '\n' || value == '\r').count();
    if (latinPairs > 1 && latin * 8 > units) {
      return true;
    } else if (controls == 0 && utf8) {
      // It reads well as it is, so all of its line breaks must be wide, or all of it in one of the
      // Indian scripts whose high byte is white space.
      return (breaks > 0 && breaks == breakBytes)
          || (latin > 0 && alphabetic > 1 && (alphabetic + latin) * 10 >= units * 9);
    }
    // Text with real line breaks and a control character between its fields has no zero byte.
    boolean byAlphabet =
        alphabetic > 0
            && (alphabetic + latin) * 4 >= units * 3
            && (latin > 0 || (units > 1 && breakBytes * 8 <= units));
    boolean byBreaks =
        breaks > 0 && (breaks * 4L >= breakBytes || unlikeAscii * 3 >= units - latin);
    boolean byIdeographs =
        (eastAsian + latin) * 10 >= units * 9
            && isUnlikeAscii()
            && (latinPairs > 0 || controls >= 2 || (kana > 1 && kana * 4 >= units));
    return byAlphabet || byBreaks || byIdeographs;
  }

  private static boolean isUtf32(byte[] head, Charset charset) {
    IntBuffer text =
        ByteBuffer.wrap(head)
            .order(charset.equals(UTF_32LE) ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN)
            .asIntBuffer();
    int[] points = IntStream.range(0, text.limit()).map(text::get).toArray();
    // UTF-16 of single letters between NULs is the same bytes, and far rarer.
    return points.length >= 2
        && !IntStream.of(points).allMatch(WideText::isSwappedField)
        && IntStream.of(points)
            .allMatch(point -> Character.isValidCodePoint(point) && !isControl(point))
        && IntStream.of(points).filter(point -> point > 0 && point <= 0xffff).count() * 2
            > points.length;
  }

  /** Returns whether a code point is likelier to be NUL, or a letter in the other byte order. */
  private static boolean isSwappedField(int point) {
    return point == 0 || ((point & 0xff) == 0 && point != '一' && isField(point >> 8));
  }

  /** Returns whether {@code head} is valid UTF-8, but for a character that it ends inside. */
  static boolean isUtf8(byte[] head) {
    return !UTF_8
        .newDecoder()
        .decode(ByteBuffer.wrap(head), CharBuffer.allocate(head.length), false)
        .isError();
  }

  static IntStream bytes(byte[] head) {
    return IntStream.range(0, head.length).map(i -> head[i] & 0xff);
  }

  /** NUL, white space and the escape of terminals do not count. */
  static boolean isControl(int value) {
    return value > 0 && value < ' ' && "\t\n\f\r\033".indexOf(value) < 0;
  }

  /** Returns whether files commonly have this control character between fields or records. */
  private static boolean isSeparator(int value) {
    return "\001\002\t\n\r\034\035\036\037".indexOf(value) >= 0;
  }

  /** Returns whether names and numbers commonly hold this byte. */
  private static boolean isField(int value) {
    return value < 0x7f && (Character.isLetterOrDigit(value) || "+-._".indexOf(value) >= 0);
  }

  private static boolean isLatin(char unit) {
    return unit > 0 && unit <= 0xff;
  }

  private static boolean isPrintable(int value) {
    return value >= ' ' && value < 0x7f;
  }
}
