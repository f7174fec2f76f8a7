package dev.spillway.internal.filter.compression;

import dev.spillway.internal.filter.encoding.TextEncoding;
import dev.spillway.internal.filter.stream.Lookahead;
import dev.spillway.settings.Settings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells compressed data from plain.
 *
 * <p>A magic number decides alone if no text can hold it. A weaker header must also fit the data
 * behind it, and a format without a header needs the file's name as well. A name alone never makes
 * text compressed.
 *
 * <p>{@code auto} stores what it is given under a name that asks for no codec, and that must read
 * back. So under such a name only the common formats count, and the others need their extension.
 */
final class Sniffer {
  /** Enough for every magic number. Only a doubtful start makes a live stream wait for more. */
  private static final int HEAD = 32;

  static final int LONG_HEAD = 512;

  /** The header of {@code .lzma}, and the first byte of its data. */
  static final int LZMA_START = 14;

  private static final Format DEFLATE =
      Format.read(
          "deflate",
          source -> Deflates.codec(Settings.of("deflate", Map.of()), true).reading(source));
  private static final Format BROTLI =
      Format.read(
          "Brotli",
          source -> {
            OptionalLibrary.BROTLI.require();
            return Brotli.reader(source);
          });
  private static final Format HADOOP_SNAPPY =
      Format.read("Hadoop's snappy", Snappy::hadoop).under();
  private static final Format COMPRESS = Format.of(Compression.COMPRESS).under(".Z", ".taz");
  private static final Format LZMA = Format.of(Compression.LZMA).under(".lzma", ".tlz");
  private static final Format ZLIB = Format.of(Compression.ZLIB).under(".zz");
  private static final Format HADOOP_LZ4 = Format.read("Hadoop's lz4", Lz4Blocks::hadoop);
  private static final Format BARE_SNAPPY = Format.read("unframed snappy", Snappy::bare);
  private static final Format IWORK = Format.read("iWork's snappy", Snappy::iWork);
  private static final Format BARE_LZ4 = Format.read("unframed lz4", Lz4Blocks::bare);

  /**
   * Patterns over the head in hex. Where a magic is printable, its pattern goes on to a byte that
   * is not.
   */
  private static final List<Magic> MAGIC =
      List.of(
          new Magic(Compression.GZIP),
          new Magic(Compression.XZ),
          new Magic(Compression.ZSTD),
          new Magic(Compression.LZ4),
          new Magic(Compression.SNAPPY),
          new Magic("4c5a495001", Format.of(Compression.LZIP).under(".lz", ".tlz")),
          new Magic("02214c18", Format.of(Compression.LZ4)),
          new Magic("5.2a4d18", new Format("zstd or lz4", Sniffer::afterSkippableFrames)),
          new Magic("82534e4150505900", Format.read("snappy-java's", Snappy::snappyJava).under()),
          new Magic(
              "4c5a34426c6f636b[12].{7}0[0-2]",
              Format.read("lz4-java's", Sniffer::lz4Java).under()),
          new Magic("894c5a4f000d0a1a0a", Format.refused("lzop").under(".lzo", ".tzo")),
          new Magic("4c525a49000[1-8]", Format.refused("lrzip").under(".lrz")),
          new Magic("525a49500[12]0", Format.refused("rzip").under(".rz")),
          new Magic("425a337631(00.{4}[01]|.{6}0[0-8])", Format.refused("bzip3").under(".bz3")),
          new Magic("627678(31|32|6e|2d).{6}00", Format.refused("LZFSE").under(".lzfse")),
          new Magic(
              "6d6f7a4c7a343000", Format.refused("Mozilla's lz4").under(".mozlz4", ".jsonlz4")),
          new Magic("ff060000533273", Format.refused("S2").under(".s2")),
          new Magic("ff0600004d696e4c7a", Format.refused("MinLZ").under(".mz")),
          new Magic("(1e|2[2-7])b52ffd", Format.refused("pre-1.0 zstd").under()),
          new Magic(
              "(535a444488f02733|4b57414a88f027d1)", Format.refused("MS-DOS compress").under()));

  private static final Set<String> HEADERLESS =
      Set.of(".snappy", ".sz", ".lz4", ".block_lz4", ".iwa", ".deflate", ".br", ".z", ".lzf");

  private record Magic(Pattern pattern, Format format) {
    Magic(String pattern, Format format) {
      this(Pattern.compile(pattern), format);
    }

    Magic(Compression format) {
      this(HexFormat.of().formatHex(format.magic()), Format.of(format));
    }
  }

  private Sniffer() {}

  /**
   * Returns the format in which {@code auto} reads what comes next in {@code source}, which it
   * leaves there; null if it passes through.
   *
   * @param fileName empty for an open stream
   */
  static @Nullable Format find(Lookahead source, String fileName) throws IOException {
    Compression written = Compression.writtenFor(fileName);
    boolean neverPlain = written != null && !written.wasStoredPlain();
    // Many formats, such as git's objects, are zlib data and are wanted as they are.
    return find(
        source,
        fileName,
        format ->
            neverPlain
                || (fileName.isEmpty() && !format.equals(ZLIB))
                || format.countsUnder(Compression.extension(fileName)));
  }

  /** Returns the format of what comes next, even one that {@code auto} would let pass. */
  static @Nullable Format findAny(Lookahead source, String fileName) throws IOException {
    return find(source, fileName, format -> true);
  }

  /** Returns the format of nameless data that starts with {@code head}. */
  static @Nullable Format findAny(byte[] head) throws IOException {
    return findAny(new Lookahead(new ByteArrayInputStream(head), LONG_HEAD), "");
  }

  private static @Nullable Format find(Lookahead source, String fileName, Predicate<Format> counts)
      throws IOException {
    byte[] head = source.peek(HEAD);
    Compression named = Compression.ofName(fileName);
    String hex = HexFormat.of().formatHex(head);
    if (named == Compression.BGZF && hex.startsWith("1f8b08")) {
      return Format.of(named);
    }
    for (Magic magic : MAGIC) {
      if (magic.pattern.matcher(hex).lookingAt() && counts.test(magic.format)) {
        return magic.format;
      }
    }
    if (Bzip2.isHeader(head)) {
      return Format.of(Compression.BZIP2);
    } else if (counts.test(COMPRESS) && Lzw.isHeader(head)) {
      return COMPRESS;
    } else if (counts.test(LZMA) && isLzma(head, named == Compression.LZMA)) {
      return LZMA;
    } else if (counts.test(ZLIB)
        && Deflates.isZlibHeader(head)
        && isZlib(source.peek(LONG_HEAD), named == Compression.ZLIB)) {
      return ZLIB;
    } else if (counts.test(HADOOP_SNAPPY)
        && Snappy.startsHadoop(head)
        && Trial.of(HADOOP_SNAPPY, source.peek(LONG_HEAD)).fits()) {
      return HADOOP_SNAPPY;
    } else if (named != null
        && head.length > 1
        && HexFormat.of().formatHex(named.magic()).startsWith(hex)
        && IntStream.range(0, head.length).anyMatch(i -> head[i] < ' ')) {
      // It is cut inside the magic number, as its decoder will say.
      return Format.of(named);
    }
    if (Compression.extension(fileName).equals(".br")) {
      return brotli(source);
    }
    return HEADERLESS.contains(Compression.extension(fileName))
        ? byName(Compression.extension(fileName), source.peek(LONG_HEAD))
        : null;
  }

  /** Returns whether the same bytes could be read otherwise under another name. */
  static boolean isToldByName(String fileName) {
    String extension = Compression.extension(fileName);
    return HEADERLESS.contains(extension)
        || Stream.concat(MAGIC.stream().map(Magic::format), Stream.of(COMPRESS, LZMA, ZLIB))
            .anyMatch(format -> format.extensions() != null && format.countsUnder(extension));
  }

  private static @Nullable Format byName(String extension, byte[] head) {
    String hex = HexFormat.of().formatHex(head);
    if (hex.equals("00000000") && (extension.equals(".snappy") || extension.equals(".lz4"))) {
      // What Hadoop stores for no data.
      return HADOOP_SNAPPY;
    } else if (extension.equals(".deflate")) {
      Trial trial = Trial.of(DEFLATE, head);
      // A stored block gives its length twice, and may hold text.
      return trial.fits() && (!isText(head) || (head.length > 4 && (head[0] & 6) == 0))
          ? DEFLATE
          : null;
    } else if (!isText(head)) {
      return binaryByName(extension, head, hex);
    }
    // Data that does not shrink is one long literal, which may start with text, as a tar does.
    Format format = hex.matches("(..){0,9}f.*") ? binaryByName(extension, head, hex) : null;
    return format != null && Trial.of(format, head).flawless() ? format : null;
  }

  private static @Nullable Format binaryByName(String extension, byte[] head, String hex) {
    return switch (extension) {
      case ".snappy", ".sz" ->
          Trial.of(BARE_SNAPPY, head).fits() ? BARE_SNAPPY : Format.refused("an unknown snappy");
      case ".lz4" ->
          Lz4Blocks.startsHadoop(head) && Trial.of(HADOOP_LZ4, head).fits()
              ? HADOOP_LZ4
              : Format.refused("an unframed or unknown lz4");
      case ".block_lz4" -> Trial.of(BARE_LZ4, head).flawless() ? BARE_LZ4 : null;
      case ".iwa" -> hex.matches("00(?!0{6}).*") && Trial.of(IWORK, head).flawless() ? IWORK : null;
      case ".z" -> hex.startsWith("1f1e") ? Format.refused("pack") : null;
      case ".lzf" -> hex.matches("5a560[01].*") ? Format.refused("LZF") : null;

      default -> null;
    };
  }

  /**
   * Returns the error of a codec that was given other data, which names that data's format if it
   * can.
   */
  static IOException notIn(Compression expected, Lookahead source) throws IOException {
    Format found = findAny(source, "");
    return new IOException(
        "not in "
            + expected.filterName()
            + " format"
            + (found == null ? "" : ", but in " + found.name() + " format" + found.advice()));
  }

  private static @Nullable Format brotli(Lookahead source) throws IOException {
    byte[] start = source.peek(LONG_HEAD);
    // A stored meta-block shows its data, which may start with text. What follows it decides.
    int stored = BrotliHeader.storedLength(start);
    byte[] head = source.peek(stored + BrotliHeader.TRIED);
    boolean text = isText(head, stored == 0 ? start.length : head.length);
    if (OptionalLibrary.BROTLI.isPresent()) {
      return Brotli.starts(head, text) ? BROTLI : null;
    }
    return text ? null : BROTLI;
  }

  private static InputStream afterSkippableFrames(Lookahead source, Decoding decoding)
      throws IOException {
    while (MemberInputStream.isSkippable(source.peek(4))) {
      MemberInputStream.skipFrame(source);
    }
    byte[] next = source.peek(4);
    boolean lz4 = Arrays.equals(next, Compression.LZ4.magic()) || Lz4Blocks.isLegacy(next);
    return (lz4 ? Compression.LZ4 : Compression.ZSTD).codec(decoding).reading(source);
  }

  private static InputStream lz4Java(Lookahead source) {
    OptionalLibrary.LZ4.require();
    return Lz4.lz4Java(source);
  }

  /**
   * Returns whether the properties and the size are possible, and the range coder starts as it
   * must.
   */
  static boolean canBeLzma(byte[] head) {
    long size = Fields.littleEndian(head, 5, 8);
    return (head[0] & 0xff) < 9 * 5 * 5 && size >= -1 && size < 1L << 38 && head[13] == 0;
  }

  /**
   * A table of small numbers can be a valid header, so without the name it must be one that the
   * tools write.
   */
  private static boolean isLzma(byte[] head, boolean named) {
    if (head.length < LZMA_START + 4 || !canBeLzma(head)) {
      return false;
    }
    long dictionary = Fields.littleEndian(head, 1, 4);
    long size = Fields.littleEndian(head, 5, 8);
    boolean usual = dictionary % 2048 == 0 && (head[0] == 0x5d || size == -1);
    boolean empty = size == 0 && head.length == LZMA_START + 4;
    return dictionary >= 4096 && (named || usual) && (empty || (size != 0 && isDense(head)));
  }

  /** Text such as {@code x^2} has a valid header, and may even decode for a while. */
  private static boolean isZlib(byte[] head, boolean named) {
    Trial trial = Trial.of(Format.of(Compression.ZLIB), head);
    // A stored block gives its length twice, and may hold text.
    boolean stored = head.length > 2 && (head[2] & 6) == 0;
    return trial.whole() || (stored && trial.fits()) || ((named || trial.fits()) && !isText(head));
  }

  /** Returns whether at most half of the bytes after the header are zero, as in any coded data. */
  private static boolean isDense(byte[] head) {
    return IntStream.range(LZMA_START, head.length).filter(i -> head[i] == 0).count()
        <= (head.length - LZMA_START) / 2 + 1;
  }

  /**
   * Returns whether this could be text in some encoding: of the control characters it has only
   * those of layout and terminals.
   */
  private static boolean isText(byte[] head) {
    return isText(head, head.length);
  }

  private static boolean isText(byte[] head, int length) {
    Charset charset =
        TextEncoding.detect(Arrays.copyOf(head, Math.min(length, LONG_HEAD))).charset();
    return IntStream.iterate(0, at -> at < length, at -> at + LONG_HEAD)
        .mapToObj(at -> new String(head, at, Math.min(LONG_HEAD, length - at), charset))
        .flatMapToInt(String::chars)
        .allMatch(c -> c >= ' ' || "\0\007\b\t\n\f\r\032\033".indexOf(c) >= 0);
  }
}
