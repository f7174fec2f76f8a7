package dev.spillway.filter;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Flows;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code auto} stores reads back, and a name decides only where it must. */
class AutoNamesTest {
  private static final byte[] TEXT = Data.text(9000);

  @TempDir Path folder;

  private Path auto(String name) {
    return Spillway.filtered(folder.resolve(name), "auto");
  }

  @ParameterizedTest
  @ValueSource(strings = {"blob", "zl.bin", "a.dmg"})
  void rarerFormatsReadBackUnderANameThatIsNotTheirs(String name) throws IOException {
    byte[] zlib = Flows.written("zlib", TEXT);
    for (byte[] content :
        List.of(
            zlib,
            Data.join(zlib, zlib),
            Data.join(zlib, TEXT),
            Flows.written("compress", TEXT),
            Flows.written("lzma(level=0)", TEXT),
            Flows.written("lzip(level=0)", TEXT),
            Data.join(HexFormat.of().parseHex("894c5a4f000d0a1a0a"), TEXT),
            Data.join(Data.utf8("mozLz40\0"), TEXT))) {
      Files.write(auto(name), content);
      Files.write(auto(name), TEXT, APPEND);
      assertThat(Files.readAllBytes(auto(name))).isEqualTo(Data.join(content, TEXT));
    }
    assertThat(Flows.read("auto", zlib)).isEqualTo(zlib);
  }

  @ParameterizedTest
  @CsvSource({"a.zz, zlib", "a.Z, compress", "a.lzma, lzma(level=0)", "a.lz, lzip(level=0)"})
  void underItsOwnNameAFormatIsDecodedAndAMoveKeepsThat(String name, String codec)
      throws IOException {
    Files.write(folder.resolve(name), Flows.written(codec, TEXT));
    assertThat(Files.readAllBytes(auto(name))).isEqualTo(TEXT);
    assertThat(Files.readAllBytes(Files.move(auto(name), auto("blob")))).isEqualTo(TEXT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"log.Z", "log.lzma", "log.zz", "log.lz", "log.bgz"})
  void aNewFileCanBeAppendedToUnderAnyName(String name) throws IOException {
    Files.writeString(auto(name), "a", CREATE, APPEND);
    Files.writeString(auto(name), "b", CREATE, APPEND);
    assertThat(Files.readString(auto(name))).isEqualTo("ab");
    Files.writeString(auto(name), "c");
    Files.writeString(auto(name), "d", APPEND);
    assertThat(Files.readString(auto(name))).isEqualTo("cd");
  }

  @Test
  void dataThatDoesNotShrinkIsDecodedThoughItStartsWithText() throws Exception {
    byte[] tar = Data.join(Arrays.copyOf(Data.utf8("p.jpg"), 512), Data.random(1_000_000));
    byte[] prose = Data.join(Arrays.copyOf(TEXT, 600), Data.random(60_000));
    Files.write(folder.resolve("a.deflate"), Flows.written("deflate(level=0)", tar));
    assertThat(Files.readAllBytes(auto("a.deflate"))).isEqualTo(tar);
    // The size, and one literal of that length.
    ByteBuffer literal = ByteBuffer.allocate(6).order(ByteOrder.LITTLE_ENDIAN);
    literal.put(0, HexFormat.of().parseHex("80c000f4")).putShort(4, (short) 8191);
    Files.write(folder.resolve("a.snappy"), Data.join(literal.array(), Arrays.copyOf(prose, 8192)));
    assertThat(Files.readAllBytes(auto("a.snappy"))).isEqualTo(Arrays.copyOf(prose, 8192));
    for (String quality : List.of("1", "5")) {
      for (byte[] plain : List.of(tar, prose)) {
        Files.write(folder.resolve("a.br"), Flows.tool("brotli -cq " + quality, plain));
        assertThat(Files.readAllBytes(auto("a.br"))).isEqualTo(plain);
      }
    }
  }

  @Test
  void numbersThatStartLikeAnEmptyChunkOfIworkArePlain() throws IOException {
    ByteBuffer numbers = ByteBuffer.allocate(4000);
    while (numbers.hasRemaining()) {
      numbers.putInt(numbers.position() + 11);
    }
    assertThat(Files.readAllBytes(Files.write(auto("a.iwa"), numbers.array())))
        .isEqualTo(numbers.array());
  }

  @Test
  void textThatStartsLikeAStoredMetaBlockIsPlain() throws IOException {
    byte[] text = Data.join(Data.utf8("+ab\n"), Data.text(400_000));
    assertThat(Files.readAllBytes(Files.write(auto("a.br"), text))).isEqualTo(text);
  }
}
