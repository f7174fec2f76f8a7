package dev.spillway.remote.internal.http;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.BulkInputStream;
import dev.spillway.internal.filter.compression.BrotliBodies;
import dev.spillway.internal.filter.compression.Compression;
import dev.spillway.internal.filter.compression.Deflates;
import dev.spillway.internal.network.ReadThrough;
import dev.spillway.remote.internal.web.Response;
import dev.spillway.settings.Settings;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.PushbackInputStream;
import java.net.URI;
import java.nio.file.FileSystemException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Takes off a compression that the server put on for the journey, though nobody asked for it. */
final class ContentEncoding {
  private static final int MAX_LAYERS = 5;

  /** Servers also put "UTF-8", "binary" or "none" into that header, and mean nothing by it. */
  private static final Set<String> COMPRESSIONS =
      Set.of("gzip", "deflate", "zstd", "br", "compress");

  /** Where the file itself is compressed, the header only describes it. */
  private static final Map<String, Pattern> OWN_FORMAT =
      Map.of(
          "gzip",
          named("gz|tgz|bgz|svgz|gzip"),
          "zstd",
          named("zst|tzst"),
          "br",
          named("br"),
          "compress",
          named("z|taz"));

  private static final Pattern TEXT =
      Pattern.compile(
          "(?i)(text/[^;,]+|[^;,]+\\+(json|xml|yaml)|application/(x-)?(json|jsonl|jsonlines|ndjson"
              + "|json-seq|xml|javascript|ecmascript|yaml|toml|csv|sql|www-form-urlencoded))"
              + " *([;,]|$)");

  /** The filters that can take off one of the compressions themselves. */
  private static final Set<String> DECOMPRESSING_FILTERS =
      Set.of("gzip", "bgzf", "deflate", "zlib", "zlib.inflate", "zstd", "compress");

  private ContentEncoding() {}

  static boolean isLeftTo(ReadThrough reader) {
    return DECOMPRESSING_FILTERS.contains(reader.filter());
  }

  private static Pattern named(String extensions) {
    return Pattern.compile("(?im)\\.(" + extensions + ")(\"|;|$)");
  }

  /** Returns the compressions that a response names, outermost first. */
  static List<String> all(Response response) {
    List<String> encodings = new ArrayList<>();
    for (String word : response.headers().getOrDefault("content-encoding", "").split(",", -1)) {
      String name = word.strip().toLowerCase(Locale.ROOT).replaceFirst("^x-", "");
      if (COMPRESSIONS.contains(name)) {
        encodings.add(0, name);
      }
    }
    return encodings;
  }

  /** Returns those to take off by default: any other file than text may be meant to stay packed. */
  static List<String> ofText(Response response, List<URI> addresses) {
    if (!TEXT.matcher(response.headers().getOrDefault("content-type", "")).lookingAt()) {
      return List.of();
    }
    List<String> encodings = all(response);
    Pattern own = encodings.isEmpty() ? null : OWN_FORMAT.get(encodings.get(encodings.size() - 1));
    if (own != null
        && Stream.concat(
                addresses.stream().map(URI::getPath),
                Stream.of(response.header("content-disposition")))
            .anyMatch(text -> text != null && own.matcher(text).find())) {
      encodings.remove(encodings.size() - 1);
    }
    return encodings;
  }

  static InputStream decoding(String label, InputStream body, List<String> encodings)
      throws IOException {
    InputStream in = body;
    if (encodings.size() > MAX_LAYERS) {
      body.close();
      throw new FileSystemException(
          label, null, "the server sent it in more than " + MAX_LAYERS + " content encodings");
    }
    try {
      for (String encoding : encodings) {
        in = decoding(encoding, new PushbackInputStream(in, 2));
      }
    } catch (IOException | RuntimeException e) {
      Failures.cleanUp(e, in);
      throw failure(label, encodings, e);
    }
    return encodings.isEmpty() ? in : naming(label, in, encodings);
  }

  private static InputStream decoding(String encoding, PushbackInputStream in) throws IOException {
    byte[] start = in.readNBytes(2);
    in.unread(start);
    if (start.length == 0) {
      return in;
    }
    int magic = (start[0] & 0xff) << 8 | (start[start.length - 1] & 0xff);
    Settings none = Settings.of(encoding, Map.of());
    return switch (encoding) {
      // A proxy that decodes a body may leave the header in place.
      case "gzip" -> magic == 0x1f8b ? Compression.GZIP.codec(none).reading(in) : in;
      case "zstd" -> Compression.ZSTD.codec(none).reading(in);
      // The name means zlib, but old servers leave its frame out.
      case "deflate" ->
          Deflates.codec(none, (magic & 0x0f00) != 0x0800 || magic % 31 != 0).reading(in);
      case "br" -> BrotliBodies.decoding(in);
      default -> Compression.COMPRESS.codec(none).reading(in);
    };
  }

  private static InputStream naming(String label, InputStream in, List<String> encodings) {
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] bytes, int offset, int length) throws IOException {
        try {
          return in.read(bytes, offset, length);
        } catch (IOException e) {
          throw failure(label, encodings, e);
        }
      }

      @Override
      public void close() throws IOException {
        in.close();
      }
    };
  }

  private static IOException failure(String label, List<String> encodings, Exception cause) {
    if (cause instanceof FileSystemException || cause instanceof InterruptedIOException) {
      return (IOException) cause;
    }
    return Failures.causedBy(
        new FileSystemException(
            label,
            null,
            "the server sent it with Content-Encoding "
                + String.join(", ", encodings)
                + ": "
                + Failures.describe(cause)
                + "; decode=false gives the bytes as they were sent"),
        cause);
  }
}
