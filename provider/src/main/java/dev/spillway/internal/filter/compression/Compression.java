package dev.spillway.internal.filter.compression;

import dev.spillway.filter.Codec;
import dev.spillway.filter.Filter;
import dev.spillway.internal.filter.index.IndexedDecoder;
import dev.spillway.settings.Settings;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The compression formats that are both read and written, with their first bytes and their
 * extensions.
 */
public enum Compression {
  GZIP("1f8b08", ".gz", ".tgz"),
  BZIP2("425a68", ".bz2", ".tbz2", ".tbz"),
  XZ("fd377a585a00", ".xz", ".txz"),
  ZSTD("28b52ffd", ".zst", ".tzst"),
  LZ4("04224d18", ".lz4"),
  SNAPPY("ff060000734e61507059", ".sz", ".snappy"),
  BGZF("1f8b08", ".bgz", ".bgzf"),
  LZIP("4c5a495001", ".lz"),
  LZMA("", ".lzma"),
  COMPRESS("1f9d", ".Z"),
  ZLIB("", ".zz");

  private final String magic;
  private final String extensions;

  Compression(String magic, String... extensions) {
    this.magic = magic;
    this.extensions = String.join(" ", extensions);
  }

  /**
   * How a format writes one member, reads one and nothing after it, and finds an index, if it has
   * one.
   */
  record Members(
      Filter.Wrapper<OutputStream> writer,
      MemberInputStream.Reader reader,
      IndexedDecoder.@Nullable Finder index) {
    Members(Filter.Wrapper<OutputStream> writer, MemberInputStream.Reader reader) {
      this(writer, reader, null);
    }
  }

  public String filterName() {
    return name().toLowerCase(Locale.ROOT);
  }

  public Codec codec(Settings parameters) {
    switch (this) {
      case XZ, LZIP, LZMA -> OptionalLibrary.XZ.require();
      case ZSTD -> OptionalLibrary.ZSTD.require();
      case LZ4 -> OptionalLibrary.LZ4.require();
      default -> {}
    }
    return switch (this) {
      case GZIP -> ofMembers(parameters, Deflates.gzip(parameters));
      case BZIP2 -> ofMembers(parameters, Bzip2.members(parameters.integer("level", 9, 1, 9)));
      case XZ -> ofMembers(parameters, Xz.members(lzmaLevel(parameters), parameters));
      case ZSTD -> ofMembers(parameters, Zstd.members(parameters));
      case LZ4 -> ofMembers(parameters, Lz4.members(parameters.integer("level", 1, 1, 12)));
      case SNAPPY -> ofMembers(parameters, Snappy.members());
      case BGZF -> Bgzf.codec(parameters);
      case LZIP ->
          ofMembers(parameters, Lzip.members(lzmaLevel(parameters), MemoryLimit.of(parameters)));
      case LZMA ->
          Xz.lzma(
              lzmaLevel(parameters), MemoryLimit.of(parameters), parameters.flag("lenient", false));
      case COMPRESS -> Lzw.codec();
      case ZLIB -> Deflates.codec(parameters, false);
    };
  }

  Codec codec(Decoding decoding) {
    return codec(decoding.parameters(this));
  }

  private static int lzmaLevel(Settings parameters) {
    return parameters.integer("level", 6, 0, 9);
  }

  private Codec ofMembers(Settings parameters, Members members) {
    boolean lenient = parameters.flag("lenient", false);
    Filter decoder =
        Filter.ofInput(source -> new MemberInputStream(source, this, members.reader(), lenient));
    // A member appended after ignored junk would be ignored with it.
    return new Codec(
        Filter.ofOutput(members.writer()),
        members.index() == null || lenient ? decoder : new IndexedDecoder(decoder, members.index()),
        !lenient);
  }

  byte[] magic() {
    return HexFormat.of().parseHex(magic);
  }

  boolean starts(byte[] head) {
    return HexFormat.of().formatHex(head).startsWith(magic);
  }

  boolean hasSkippableFrames() {
    return this == ZSTD || this == LZ4;
  }

  private boolean hasMembers() {
    return this != LZMA && this != COMPRESS && this != ZLIB;
  }

  /** Returns whether a version of Spillway has stored plain data under this format's extensions. */
  boolean wasStoredPlain() {
    return this == BGZF || this == LZIP || !hasMembers();
  }

  /**
   * Returns the last dot and what follows, in lower case. Only {@code .Z} keeps its case: {@code
   * .z} is another format.
   */
  static String extension(String fileName) {
    String extension = fileName.substring(Math.max(0, fileName.lastIndexOf('.')));
    return extension.equals(".Z") ? extension : extension.toLowerCase(Locale.ROOT);
  }

  /**
   * Returns the format that {@code auto} writes under a name. One without members is left out,
   * because such a file could not be appended to.
   */
  static @Nullable Compression writtenFor(String fileName) {
    Compression format = ofName(fileName);
    return format != null && format.hasMembers() ? format : null;
  }

  static @Nullable Compression ofName(String fileName) {
    String extension = extension(fileName);
    return Stream.of(values())
        .filter(format -> List.of(format.extensions.split(" ")).contains(extension))
        .findFirst()
        .orElse(null);
  }

  /** Returns whether data that starts with {@code head}, 512 bytes or all of it, is compressed. */
  public static boolean isCompressed(byte[] head) {
    try {
      return Sniffer.findAny(head) != null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
