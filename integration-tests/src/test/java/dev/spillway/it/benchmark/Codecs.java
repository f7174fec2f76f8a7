package dev.spillway.it.benchmark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.exceptionfactory.jagged.framework.stream.StandardDecryptingChannelFactory;
import com.exceptionfactory.jagged.framework.stream.StandardEncryptingChannelFactory;
import com.exceptionfactory.jagged.x25519.X25519KeyPairGenerator;
import com.exceptionfactory.jagged.x25519.X25519RecipientStanzaReaderFactory;
import com.exceptionfactory.jagged.x25519.X25519RecipientStanzaWriterFactory;
import com.github.luben.zstd.ZstdInputStream;
import com.github.luben.zstd.ZstdOutputStream;
import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.internal.filter.stream.Lookahead;
import java.io.BufferedOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import net.jpountz.lz4.LZ4FrameInputStream;
import net.jpountz.lz4.LZ4FrameOutputStream;
import org.apache.commons.codec.net.QuotedPrintableCodec;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.apache.commons.compress.compressors.snappy.FramedSnappyCompressorInputStream;
import org.apache.commons.compress.compressors.snappy.FramedSnappyCompressorOutputStream;
import org.apache.commons.compress.compressors.snappy.FramedSnappyDialect;
import org.apache.commons.compress.compressors.snappy.SnappyCompressorOutputStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZInputStream;
import org.tukaani.xz.XZOutputStream;

/**
 * Each codec on a {@code mem:} file, beside its library with the same parameters and 64 KiB buffers
 * on the same file. With {@code none}, another path of the file system has a chain.
 */
public class Codecs extends Timed {
  private static final int BUFFER = 64 << 10;

  @Param({"spillway", "library"})
  public String subject;

  @Param({
    "none",
    "gzip",
    "bgzf",
    "zlib",
    "deflate",
    "bzip2",
    "xz",
    "zstd",
    "lz4",
    "snappy",
    "base64",
    "hex",
    "quoted-printable",
    "charset",
    "age"
  })
  public String codec;

  private Path file;
  private byte[] text;
  private KeyPair keys;
  private boolean ours;

  @Setup
  public void prepare() throws Exception {
    ours = subject.equals("spillway");
    text = Data.text(List.of("bzip2", "xz", "snappy").contains(codec) ? 700_000 : 8 * Data.MIB);
    file = Place.on("spillway").root().resolve("file");
    keys = new X25519KeyPairGenerator().generateKeyPair();
    Path identity = Files.writeString(file.resolveSibling("key"), keys.getPrivate().toString());
    if (ours) {
      Files.setAttribute(
          codec.equals("none") ? identity : file,
          "filter:codec",
          Map.of(
                  "none",
                  "gzip",
                  "charset",
                  "charset(name=UTF-16LE)",
                  "age",
                  "age(identity=" + identity.toUri() + ")")
              .getOrDefault(codec, codec));
    }
    // A single job is too short for the JIT to finish with the quicker codecs.
    for (long end = System.nanoTime() + 2_000_000_000L; System.nanoTime() < end; decode()) {
      encode();
    }
  }

  @Benchmark
  public void encode() throws Exception {
    OutputStream stored = Files.newOutputStream(file);
    LargeFiles.fill(
        ours || codec.equals("none") ? stored : encoder(new BufferedOutputStream(stored, BUFFER)),
        text);
  }

  @Benchmark
  public long decode() throws Exception {
    InputStream stored = Files.newInputStream(file);
    if (ours || codec.equals("none")) {
      return LargeFiles.drain(stored);
    }
    try (InputStream in = new Lookahead(stored, BUFFER);
        stored) {
      return switch (codec) {
        case "base64" -> blocks(in, Base64.getDecoder()::decode);
        case "hex" -> blocks(in, block -> HexFormat.of().parseHex(new String(block, ISO_8859_1)));
        case "quoted-printable" ->
            QuotedPrintableCodec.decodeQuotedPrintable(in.readAllBytes()).length;
        case "charset" -> {
          try (Writer out = new OutputStreamWriter(OutputStream.nullOutputStream(), UTF_8)) {
            yield new InputStreamReader(in, UTF_16LE).transferTo(out);
          }
        }
        default -> LargeFiles.drain(decoder(in));
      };
    }
  }

  private static long blocks(InputStream in, UnaryOperator<byte[]> decode) throws IOException {
    long total = 0;
    byte[] block = new byte[BUFFER];
    for (int count; (count = in.readNBytes(block, 0, BUFFER)) > 0; ) {
      total += decode.apply(count == BUFFER ? block : Arrays.copyOf(block, count)).length;
    }
    return total;
  }

  /**
   * Prints the rate and the size of large writes, beside the library on one thread, in about a
   * minute.
   */
  static void printLargeWrites() throws Exception {
    byte[] log = log(64 * Data.MIB);
    for (String row : List.of("zstd", "zstd(seekable=true)", "bgzf", "snappy", "bzip2", "xz")) {
      Codecs library = new Codecs();
      library.codec = row.replaceFirst("\\(.*", "");
      byte[] data =
          Arrays.copyOf(
              log, Map.of("bzip2", 16, "xz", 32, "bgzf", 32).getOrDefault(row, 64) * Data.MIB);
      Path file = Place.on("spillway").root().resolve("large");
      double[] seconds = {Double.MAX_VALUE, Double.MAX_VALUE};
      long[] sizes = new long[2];
      for (int run = 0; run < (row.equals("xz") ? 2 : 6); run++) {
        int side = run % 2;
        long start = System.nanoTime();
        LargeFiles.fill(
            side == 0
                ? library.encoder(new BufferedOutputStream(Files.newOutputStream(file), BUFFER))
                : Files.newOutputStream(Spillway.filtered(file, row)),
            data);
        seconds[side] = Math.min(seconds[side], (System.nanoTime() - start) / 1e9);
        sizes[side] = Files.size(file);
      }
      System.out.printf(
          Locale.ROOT,
          "%-20s %7.1f MB/s, %5.2f times the library's rate, %.3f times its size%n",
          row,
          data.length / 1e6 / seconds[1],
          seconds[0] / seconds[1],
          (double) sizes[1] / sizes[0]);
    }
  }

  /** Returns lines like a server's log, in which no long stretch comes twice. */
  private static byte[] log(int length) {
    String[] words = new String(Data.text(200_000), ISO_8859_1).split("\\W+", -1);
    Random random = new Random(1);
    StringBuilder text = new StringBuilder();
    for (long time = 1_700_000_000_000L; text.length() < length; time += random.nextInt(50)) {
      text.append(time).append(" INFO user=").append(random.nextInt(5000));
      int first = random.nextInt(words.length - 10);
      for (int i = 0; i < 10; i++) {
        text.append(' ').append(words[first + i]);
      }
      text.append('\n');
    }
    return text.substring(0, length).getBytes(ISO_8859_1);
  }

  private OutputStream encoder(OutputStream out) throws Exception {
    return switch (codec) {
      case "gzip", "bgzf" -> new GZIPOutputStream(out, BUFFER);
      case "zlib", "deflate" ->
          new DeflaterOutputStream(out, new Deflater(-1, codec.equals("deflate")), BUFFER);
      case "bzip2" -> new BZip2CompressorOutputStream(out);
      case "xz" -> new XZOutputStream(out, new LZMA2Options());
      case "zstd" -> new ZstdOutputStream(out).setChecksum(true);
      case "lz4" ->
          new LZ4FrameOutputStream(
              out,
              LZ4FrameOutputStream.BLOCKSIZE.SIZE_256KB,
              LZ4FrameOutputStream.FLG.Bits.BLOCK_INDEPENDENCE,
              LZ4FrameOutputStream.FLG.Bits.CONTENT_CHECKSUM);
      case "snappy" ->
          new FramedSnappyCompressorOutputStream(
              out,
              SnappyCompressorOutputStream.createParameterBuilder(32 << 10)
                  .tunedForSpeed()
                  .build());
      case "base64" -> Base64.getEncoder().wrap(out);
      case "hex" -> byBlock(out, block -> HexFormat.of().formatHex(block).getBytes(ISO_8859_1));
      case "quoted-printable" -> byBlock(out, new QuotedPrintableCodec(true)::encode);
      case "charset" -> byBlock(out, block -> new String(block, UTF_8).getBytes(UTF_16LE));
      default ->
          Channels.newOutputStream(
              new StandardEncryptingChannelFactory()
                  .newEncryptingChannel(
                      Channels.newChannel(out),
                      List.of(
                          X25519RecipientStanzaWriterFactory.newRecipientStanzaWriter(
                              keys.getPublic().toString()))));
    };
  }

  private static OutputStream byBlock(OutputStream sink, UnaryOperator<byte[]> encode) {
    return new FilterOutputStream(sink) {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        sink.write(encode.apply(Arrays.copyOfRange(bytes, offset, offset + length)));
      }
    };
  }

  private InputStream decoder(InputStream in) throws Exception {
    return switch (codec) {
      case "gzip", "bgzf" -> new GZIPInputStream(in, BUFFER);
      case "zlib", "deflate" ->
          new InflaterInputStream(in, new Inflater(codec.equals("deflate")), BUFFER);
      case "bzip2" -> new BZip2CompressorInputStream(in, true);
      case "xz" -> new XZInputStream(in);
      case "zstd" -> new ZstdInputStream(in);
      case "lz4" -> new LZ4FrameInputStream(in);
      case "snappy" ->
          new FramedSnappyCompressorInputStream(in, BUFFER, FramedSnappyDialect.STANDARD);

      default ->
          Channels.newInputStream(
              new StandardDecryptingChannelFactory()
                  .newDecryptingChannel(
                      Files.newByteChannel(file),
                      List.of(
                          X25519RecipientStanzaReaderFactory.newRecipientStanzaReader(
                              keys.getPrivate().toString()))));
    };
  }
}
