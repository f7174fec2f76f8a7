package dev.spillway.internal.filter.compression;

import dev.spillway.filter.Codec;
import dev.spillway.filter.Filter;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.filter.index.BlockContent;
import dev.spillway.internal.filter.index.IndexedDecoder;
import dev.spillway.internal.filter.stream.Lookahead;
import dev.spillway.settings.Settings;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** The {@code auto} codec: it decodes by content, and encodes by file name. */
public final class AutoCodec implements NamedFilter {
  public static final Filter UNCHANGED =
      new Filter() {
        @Override
        public InputStream reading(InputStream source) {
          return source;
        }

        @Override
        public OutputStream writing(OutputStream sink) {
          return sink;
        }
      };

  private final Decoding decoding;

  public AutoCodec(Settings parameters) {
    this.decoding = new Decoding(MemoryLimit.of(parameters), parameters.flag("lenient", false));
  }

  /** Returns the decoder for an archive, in which every format counts whatever the name. */
  public static Filter decoder(long memoryLimit) {
    return new Decoder(new Decoding(new MemoryLimit(memoryLimit), false), "", true);
  }

  /** Returns the half {@code auto.decode}. */
  public Filter decoder() {
    return new Decoder(decoding, "");
  }

  /** Returns the half {@code auto.encode}. */
  public Filter encoder() {
    return new Encoder();
  }

  /** For an append, the decoder accepts only what the encoder writes. */
  @Override
  public Codec forFile(String name, boolean append) {
    Compression format = Compression.writtenFor(name);
    if (!append) {
      return new Codec(encoderFor(format), new Decoder(decoding, name), true);
    } else if (format == null) {
      return new Codec(UNCHANGED, Filter.ofInput(source -> onlyPlain(source, name)), true);
    }
    Decoding strict = new Decoding(decoding.memoryLimit(), false);
    return new Codec(
        encoderFor(format), Filter.ofInput(source -> format.codec(strict).reading(source)), true);
  }

  private static Filter encoderFor(@Nullable Compression format) {
    return format == null
        ? UNCHANGED
        : Filter.ofOutput(sink -> format.codec(Decoding.DEFAULT).writing(sink));
  }

  private static InputStream onlyPlain(InputStream source, String name) throws IOException {
    Lookahead content = new Lookahead(source, Contents.PIECE);
    Format format = Sniffer.find(content, name);
    if (format != null) {
      throw new IOException(
          "the file is compressed, in "
              + format.name()
              + " format, but its name asks for plain data");
    }
    return content;
  }

  /**
   * Returns whether stored bytes can go from a file called {@code name} to one called {@code
   * newName} as they are.
   */
  public static boolean encodesAlike(String name, String newName) {
    return Compression.writtenFor(name) == Compression.writtenFor(newName)
        && (Compression.writtenFor(name) != null
            || !Sniffer.isToldByName(name)
            || Compression.extension(name).equals(Compression.extension(newName)));
  }

  /**
   * Returns whether {@code auto} compresses under this name, but has also stored plain files under
   * it.
   */
  public static boolean mayHoldPlain(String name) {
    Compression format = Compression.writtenFor(name);
    return format != null && format.wasStoredPlain();
  }

  /**
   * Returns {@code head}, or refuses it if it is compressed, which would otherwise pass for text in
   * a wrong encoding.
   */
  public static byte[] requirePlain(byte[] head) throws IOException {
    Format format = Sniffer.findAny(head);
    if (format != null) {
      throw new IOException(
          "the file is not text but compressed, in "
              + format.name()
              + " format"
              + (format.extensions() == null
                  ? "; read it through the codec auto"
                  : format.advice()));
    }
    return head;
  }

  /** Returns whether {@code stored} holds data, and that data is not compressed. */
  public static boolean holdsPlain(InputStream stored, String name) throws IOException {
    Lookahead content = new Lookahead(stored, Contents.PIECE);
    return content.peek(1).length > 0 && Sniffer.find(content, name) == null;
  }

  @Override
  public InputStream reading(InputStream source) throws IOException {
    return decoder().reading(source);
  }

  @Override
  public OutputStream writing(OutputStream sink) throws IOException {
    throw nameless();
  }

  private static IOException nameless() {
    return new IOException("it picks an encoder by file name, and a stream has none");
  }

  private record Decoder(Decoding decoding, String fileName, boolean anyFormat)
      implements NamedFilter, IndexedDecoder.Finder {
    Decoder(Decoding decoding, String fileName) {
      this(decoding, fileName, false);
    }

    @Override
    public Filter forFile(String name, boolean append) {
      return new Decoder(decoding, name, anyFormat);
    }

    @Override
    public @Nullable BlockContent find(Content stored, IndexedDecoder.Sidecar sidecar)
        throws IOException {
      byte[] head = IndexedDecoder.head(stored);
      Compression format =
          Bgzf.startsBlock(head)
              ? Compression.BGZF
              : Compression.XZ.starts(head) && OptionalLibrary.XZ.isPresent()
                  ? Compression.XZ
                  : ZstdSeekTable.startsFrame(head) && OptionalLibrary.ZSTD.isPresent()
                      ? Compression.ZSTD
                      : null;
      IndexedDecoder.Finder finder =
          format == null ? null : IndexedDecoder.finderOf(format.codec(decoding));
      return finder == null ? null : finder.find(stored, sidecar);
    }

    @Override
    public InputStream reading(InputStream source) throws IOException {
      Lookahead content = new Lookahead(source, Contents.PIECE);
      Format format =
          anyFormat ? Sniffer.findAny(content, fileName) : Sniffer.find(content, fileName);
      return format == null ? content : format.open(content, decoding);
    }

    @Override
    public OutputStream writing(OutputStream sink) throws IOException {
      return Filter.ofInput(this::reading).writing(sink);
    }
  }

  /** The half {@code auto.encode}, until a file's name is known. */
  public record Encoder() implements NamedFilter {
    @Override
    public Filter forFile(String name, boolean append) {
      return encoderFor(Compression.writtenFor(name));
    }

    @Override
    public InputStream reading(InputStream source) throws IOException {
      throw nameless();
    }

    @Override
    public OutputStream writing(OutputStream sink) throws IOException {
      throw nameless();
    }
  }
}
