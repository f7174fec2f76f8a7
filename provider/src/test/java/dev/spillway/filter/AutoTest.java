package dev.spillway.filter;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.Filters;
import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Flows;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import net.jpountz.lz4.LZ4BlockOutputStream;
import net.jpountz.lz4.LZ4Factory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.xerial.snappy.Snappy;
import org.xerial.snappy.SnappyHadoopCompatibleOutputStream;
import org.xerial.snappy.SnappyOutputStream;

@Tag("long")
class AutoTest {
  private static final byte[] TEXT = Data.text(300_000);
  private static final List<String> NAMES =
      List.of(
          "a",
          "a.bgz",
          "a.Z",
          "a.z",
          "a.lzma",
          "a.lz",
          "a.lzo",
          "a.zz",
          "a.deflate",
          "a.block_lz4",
          "a.lzf",
          "a.br",
          "a.iwa");

  @TempDir Path folder;

  private byte[] read(String name, byte[] stored) throws IOException {
    return Files.readAllBytes(Spillway.filtered(Files.write(folder.resolve(name), stored), "auto"));
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "lz4 -lc",
        "compress -cf",
        "compress -cf -b12",
        "xz -1 --format=lzma",
        "xz --format=lzma --lzma1=preset=0,lc=0,pb=0",
        "lzip -1",
        "lzip -s100KiB -b100kB",
        "pigz -zc",
        "pigz -zc -1",
        "pigz -zc -3",
        "pigz -zc -0",
        "bgzip -c",
        "pzstd -qc"
      })
  void whatAToolWritesIsDecodedUnderACompressedName(String command) throws Exception {
    for (byte[] plain :
        List.of(
            new byte[0],
            Data.utf8("a"),
            Data.utf8("hello\n"),
            new byte[70_000],
            Data.random(9000),
            TEXT)) {
      assertThat(read("a.gz", Flows.tool(command, plain)))
          .as("%d bytes", plain.length)
          .isEqualTo(plain);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"lz4 -lc", "xz -1 --format=lzma", "lzip -1", "pigz -zc", "bgzip -c"})
  void whatIsCutIsAnErrorAndNotPlain(String command) throws Exception {
    byte[] stored = Flows.tool(command, Arrays.copyOf(TEXT, 9000));
    for (int length : List.of(100, 600, stored.length - 1)) {
      assertThatThrownBy(() -> read("a.gz", Arrays.copyOf(stored, length)))
          .hasMessageContaining("filter auto");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "a.vcf.bgz, bgzip -dc, auto",
    "a.Z, compress -dc, compress",
    "a.lzma, xz -d --format=lzma, lzma",
    "a.lz, lzip -d, auto",
    "a.zz, pigz -dzc, zlib"
  })
  void aCodecGivesWhatItsToolReads(String name, String command, String codec) throws Exception {
    // The random part fills the table of compress, twice.
    for (byte[] plain : List.of(Data.utf8("a"), Data.join(Data.random(200_000), TEXT))) {
      Path file = Files.write(Spillway.filtered(folder.resolve(name), codec), plain);
      assertThat(read(name, Data.raw(file))).isEqualTo(plain);
      assertThat(Data.raw(file)).isNotEqualTo(plain);
      assertThat(Flows.tool(command, Data.raw(file))).isEqualTo(plain);
    }
    assertThat(
            Files.readAllBytes(
                Files.write(Spillway.filtered(folder.resolve(name), "auto"), new byte[0])))
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"zstd", "lz4"})
  void skippableFramesOfAnySizeMayComeFirst(String codec) throws IOException {
    for (int size : List.of(0, 8, 200_000)) {
      byte[] frame =
          ByteBuffer.allocate(8 + size)
              .order(ByteOrder.LITTLE_ENDIAN)
              .putInt(0x184d2a5e)
              .putInt(size)
              .array();
      assertThat(read("a", Data.join(frame, frame, Flows.written(codec, TEXT)))).isEqualTo(TEXT);
    }
  }

  @Test
  void legacyAndModernLz4FramesMayFollowEachOther() throws Exception {
    byte[] legacy = Flows.tool("lz4 -lc", TEXT);
    assertThat(Flows.read("lz4", Data.join(legacy, legacy, Flows.written("lz4", TEXT))))
        .isEqualTo(Data.join(TEXT, TEXT, TEXT));
  }

  @Test
  void theOtherFramingsOfSnappyAndLz4AreRead() throws IOException {
    Map<String, Filter.Wrapper<OutputStream>> writers =
        Map.of(
            "Hadoop's snappy",
            SnappyHadoopCompatibleOutputStream::new,
            "snappy-java's",
            SnappyOutputStream::new,
            "lz4-java's",
            LZ4BlockOutputStream::new);
    for (byte[] plain : List.of(Data.utf8("a"), TEXT, Data.random(100_000), new byte[100_000])) {
      for (Map.Entry<String, Filter.Wrapper<OutputStream>> writer : writers.entrySet()) {
        ByteArrayOutputStream sink = new ByteArrayOutputStream();
        try (OutputStream out = writer.getValue().wrap(sink)) {
          out.write(plain);
        }
        byte[] stored = sink.toByteArray();
        assertThat(read("a.snappy", stored)).as(writer.getKey()).isEqualTo(plain);
        assertThat(Flows.read("auto", Data.join(stored, stored)))
            .isEqualTo(Data.join(plain, plain));
        assertThatThrownBy(() -> read("a.snappy", Arrays.copyOf(stored, stored.length - 1)))
            .isInstanceOf(IOException.class);
        assertThatThrownBy(() -> Flows.read("snappy", stored))
            .hasMessageContaining("but in " + writer.getKey() + " format, which auto reads");
      }
    }
  }

  @Test
  void aFormatWithoutAHeaderIsToldByItsName() throws IOException {
    byte[] block = LZ4Factory.safeInstance().fastCompressor().compress(TEXT);
    byte[] hadoop =
        ByteBuffer.allocate(12 + 2 * block.length)
            .putInt(2 * TEXT.length)
            .putInt(block.length)
            .put(block)
            .putInt(block.length)
            .put(block)
            .array();
    assertThat(read("a.lz4", hadoop)).isEqualTo(Data.join(TEXT, TEXT));
    assertThat(read("a.br", hex("0b028068656c6c6f03"))).asString(UTF_8).isEqualTo("hello");
    assertThat(read("a.iwa", hex("0004000002046869"))).asString(UTF_8).isEqualTo("hi");
    assertThat(read("a.block_lz4", block)).isEqualTo(TEXT);
    assertThat(read("a.snappy", Snappy.compress(TEXT))).isEqualTo(TEXT);
    assertThat(read("a.snappy", new byte[4])).isEmpty();
    assertThat(read("a.deflate", Flows.written("deflate", TEXT))).isEqualTo(TEXT);
    Path auto = Spillway.filtered(folder, "auto");
    assertThat(Files.readAllBytes(Files.move(auto.resolve("a.deflate"), auto.resolve("b"))))
        .isEqualTo(TEXT);
  }

  @Test
  void whatCannotBeDecodedIsNamed() throws Exception {

    assertThatThrownBy(() -> read("a.bz3", hex("425a3376310000000116000000")))
        .hasMessageContaining("bzip3");
    assertThatThrownBy(() -> read("a.xz", hex("fd377a58"))).hasMessageContaining("ends inside");
    assertThatThrownBy(() -> Flows.read("gzip", Flows.written("xz(level=0)", TEXT)))
        .hasMessageContaining("not in gzip format, but in xz format");
    byte[] lzop = Flows.tool("lzop -c", TEXT);
    assertThatThrownBy(() -> read("a.lzo", lzop)).hasMessageContaining("lzop");
  }

  @Test
  void textIsPlainHoweverItStartsAndWhateverItIsCalled() throws IOException {
    for (String name :
        Stream.concat(NAMES.stream(), Stream.of("a.snappy", "a.lz4", "a.gz")).toList()) {
      for (String start :
          List.of(
              "",
              "3",
              "x^",
              "x^2 + y^2",
              "HK",
              "80",
              "(S",
              "]",
              "LZIP",
              "LZ4Block",
              "BZ3v1",
              "bvx2",
              "P*M",
              "RZIP",
              "Привет, мир\r\n",
              "a\0bc\0")) {
        for (byte[] plain :
            List.of(
                Data.utf8(start),
                Data.join(Data.utf8(start), Arrays.copyOf(TEXT, 700)),
                (start + " and so on\n").getBytes(UTF_16LE))) {
          assertThat(read(name, plain)).as("%s in %s", start, name).isEqualTo(plain);
        }
      }
    }
  }

  @Test
  void binaryDataIsNotTakenForAFormatWithAWeakHeader() throws IOException {
    Random random = new Random(1);
    for (int round = 0; round < 3000; round++) {
      ByteBuffer plain =
          ByteBuffer.allocate(8 * (1 + random.nextInt(80)))
              .order(random.nextBoolean() ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
      if (round % 2 == 0) {
        random.nextBytes(plain.array());
        plain.put(hex(round % 4 == 0 ? "789c" : "5d000080"));
      } else {
        // A table of small numbers.
        for (plain.putInt(93); plain.hasRemaining(); ) {
          plain.putInt(random.nextInt(1 << random.nextInt(9)));
        }
      }
      assertThat(Flows.read("auto.decode", plain.array(), 1000))
          .as("round %d", round)
          .isEqualTo(plain.array());
    }
    for (String name : NAMES) {
      for (byte[] plain : List.of(new byte[600], Data.random(600), Data.random(70_000))) {
        assertThat(read(name, plain)).as(name).isEqualTo(plain);
      }
    }
  }

  @Test
  void autoTakesTheParametersThatItsErrorsName() throws Exception {
    byte[] junk = Data.join(Data.gzip(TEXT), Data.utf8("junk"));
    assertThatThrownBy(() -> Flows.read("auto", junk)).hasMessageContaining("lenient=true");
    assertThat(Flows.read("auto(lenient=true)", junk)).isEqualTo(TEXT);
    for (String codec : List.of("xz", "lzip", "lzma", "zstd")) {
      byte[] stored = Flows.written(codec + "(level=1)", TEXT);
      assertThatThrownBy(() -> Flows.read("auto.decode(memoryLimit=64KiB)", stored))
          .hasMessageMatching(".*give the filter memoryLimit=[12]MiB");
      assertThat(Flows.read("auto(memoryLimit=2MiB)", stored)).isEqualTo(TEXT);
    }
    byte[] wide = Flows.tool("zstd --long=28", TEXT);
    assertThatThrownBy(() -> Flows.read("auto", wide)).hasMessageContaining("memoryLimit=256MiB");
    assertThat(Flows.read("auto(memoryLimit=256MiB)", wide)).isEqualTo(TEXT);
  }

  @Test
  void dataThatNeedsADictionarySaysSo() {
    assertThatThrownBy(() -> Flows.read("auto", hex("28b52ffd210700010000")))
        .hasMessageContaining("dictionary 7 (zstd -D)");
    assertThatThrownBy(() -> Flows.read("auto", hex("04224d18614007000000")))
        .hasMessageContaining("lz4 -D");
  }

  @Test
  void aProgramsOwnFilterWinsOverANewerBuiltInName() throws IOException {
    Filters.register("compress", parameters -> Filter.ofBytes(value -> '!'));
    try {
      assertThat(Flows.written("compress", Data.utf8("a"))).asString(UTF_8).isEqualTo("!");
    } finally {
      Filters.unregister("compress");
    }
    assertThat(Flows.written("compress", new byte[0])).isEqualTo(hex("1f9d90"));
  }

  @Test
  void brotliIsToldByItsNameAndByDecodingIt() throws Exception {
    String encode = "brotli -c -q 5";
    byte[] large = Data.join(TEXT, Data.random(100_000));
    for (byte[] plain : List.of(new byte[0], Data.utf8("hi"), large, Data.random(100_000))) {
      assertThat(read("a.br", Flows.tool(encode, plain))).isEqualTo(plain);
    }
    byte[] cut = Arrays.copyOf(Flows.tool(encode, TEXT), 9000);
    assertThatThrownBy(() -> read("a.br", cut)).hasMessageContaining("cut short");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.bgz", "a.Z", "a.lzma", "a.lz", "a.zz"})
  void aPlainFileUnderANewerExtensionIsAppendedToAsItIs(String name) throws IOException {
    Path stored = Files.writeString(folder.resolve(name), "one");
    Files.writeString(Spillway.filtered(stored, "auto"), " two", APPEND);
    assertThat(stored).hasContent("one two");
  }

  @Test
  void aCompressedFileIsAppendedToOnlyIfItsFormatHasMembers() throws IOException {
    Path blocked = Spillway.filtered(folder.resolve("a.bgz"), "auto");
    for (String piece : List.of("one", " two")) {
      Files.writeString(blocked, piece, StandardOpenOption.CREATE, APPEND);
    }
    assertThat(Flows.read("bgzf", Data.raw(blocked))).asString(UTF_8).isEqualTo("one two");
    Files.write(folder.resolve("a.Z"), Flows.written("compress", Data.utf8("one")));
    Path single = blocked.resolveSibling("a.Z");
    assertThatThrownBy(() -> Files.writeString(single, " two", APPEND))
        .hasMessageContaining("is compressed, in compress format");
    assertThat(Files.readString(single)).isEqualTo("one");
  }
}
