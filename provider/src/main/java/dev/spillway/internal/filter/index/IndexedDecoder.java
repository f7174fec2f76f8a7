package dev.spillway.internal.filter.index;

import dev.spillway.filter.Codec;
import dev.spillway.filter.Filter;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** A decoder whose format can have an index, with which it starts in the middle of a file. */
public record IndexedDecoder(Filter stream, Finder finder) implements Filter {
  /** How many of the first bytes tell a finder that a file is not in its format. */
  public static final int HEAD = 32;

  /** Looks for the index. */
  public interface Finder {
    /**
     * Returns the decoded bytes, or null if there is no index. Closing them leaves {@code stored}
     * open.
     */
    @Nullable BlockContent find(Content stored, Sidecar sidecar) throws IOException;
  }

  /** The files beside the stored one. */
  public interface Sidecar {
    Sidecar NONE = suffix -> null;

    /** Opens the file whose name is longer by {@code suffix}; null if there is none. */
    @Nullable InputStream open(String suffix) throws IOException;
  }

  /** Returns the finder of a decoder or of a codec's, or null if it has none. */
  public static @Nullable Finder finderOf(Filter filter) {
    Filter decoder = filter instanceof Codec codec ? codec.decoder() : filter;
    return decoder instanceof IndexedDecoder indexed
        ? indexed.finder
        : decoder instanceof Finder finder ? finder : null;
  }

  /** Returns the first {@link #HEAD} bytes, or as many as there are. */
  public static byte[] head(Content stored) throws IOException {
    return Contents.reader(stored).readNBytes(HEAD);
  }

  @Override
  public InputStream reading(InputStream source) throws IOException {
    return stream.reading(source);
  }

  @Override
  public OutputStream writing(OutputStream sink) throws IOException {
    return stream.writing(sink);
  }
}
