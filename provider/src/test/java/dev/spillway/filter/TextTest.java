package dev.spillway.filter;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.TextFiles;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Flows;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final String FALLBACK = "text(fallback=windows-1252)";

  @TempDir Path folder;

  private List<String> records(byte[] stored, String separator) throws IOException {
    try (Stream<String> records =
        TextFiles.records(Files.write(folder.resolve("f"), stored), separator)) {
      return records.toList();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"./DSC0001.JPG", "abc", "a", "./фото.jpg", "./é", "写真1", "one\ntwo"})
  void recordsThatEndInNulAreNotUtf16(String name) throws IOException {
    for (int count : List.of(1, 2, 40, 700)) {
      String text = (name + "\0").repeat(count);
      assertThat(records(Data.utf8(text), "\0")).hasSize(count).containsOnly(name);
      assertThat(records(("\ufeff" + text).getBytes(UTF_16LE), "\0"))
          .hasSize(count)
          .containsOnly(name);
      if (name.length() > 1) {
        assertThat(Flows.read("text", Data.utf8(text))).asString(UTF_8).isEqualTo(text);
      }
      if (name.startsWith("./")) {
        assertThat(records(text.getBytes(UTF_16LE), "\0")).hasSize(count).containsOnly(name);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Привет",
        "Достопримечательность",
        "Καλημέρα κόσμε",
        "שלום עולם",
        "مرحبا بالعالم",
        "สวัสดีชาวโลก",
        "नमस्ते दुनिया",
        "हिब्रीऊ",
        "ഫിന്നിഷ്",
        "你好，世界。一切都好",
        "こんにちは世界",
        "あいうえお",
        "안녕하세요 세계",
        "Zażółć gęślą",
        "plain"
      })
  void wideTextWithoutAMarkIsReadInAnyScript(String line) throws IOException {
    for (String charset : List.of("UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
      for (String end : List.of("\r\n", "\n")) {
        for (int count : List.of(1, 400)) {
          byte[] stored = (line + end).repeat(count).getBytes(charset);
          assertThat(Flows.read(FALLBACK, stored, 300))
              .as(charset)
              .asString(UTF_8)
              .isEqualTo((line + "\n").repeat(count));
          assertThat(TextFiles.tail(Files.write(folder.resolve("f"), stored), 1))
              .as(charset)
              .containsExactly(line);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"Привет", "TLS サポートは利用できません", "สวัสดีชาวโลก", "天地玄黄宇宙洪荒日月盈昃辰宿列张寒来暑往秋收冬藏"})
  void utf16NeedsNoZeroByte(String word) throws IOException {
    for (String charset : List.of("UTF-16LE", "UTF-16BE")) {
      assertThat(Flows.everyWay("text", word.repeat(400).getBytes(charset)))
          .asString(UTF_8)
          .isEqualTo(word.repeat(400));
    }
  }

  @Test
  void controlCharactersDoNotMakeTextWide() throws IOException {
    for (String text :
        List.of(
            "1\u00012\u00013\n".repeat(90),
            "8=FIX.4.2\u00019=65\u000135=A\u0001".repeat(30),
            "a\u001fb\u001fc\u001e\n".repeat(50),
            "\0".repeat(301) + "after a hole\n",
            "a\tb\tc\td\n",
            "a\036b\036c\036",
            "1\0370\0371\0360\0370\0371\036".repeat(20),
            "1\0040\0047\004".repeat(20),
            "1\t2\t3\0".repeat(40),
            "1\t0\t1\t1\t0\t0\t1\t0\t1\t1\0".repeat(40),
            "8\00075\00083\000807\000968\0009242\00031\00076\0003\0",
            "\033[1mé\033[0m\007\n",
            "_\ba_\bb_\bc\n")) {
      assertThat(Flows.everyWay("text", Data.utf8(text))).asString(UTF_8).isEqualTo(text);
    }
  }

  @Test
  void theSeparatorOfRecordsIsEvidence() throws IOException {
    assertThat(records(Data.utf8("a\036b\036c\036"), "\036")).containsExactly("a", "b", "c");
    assertThat(records(Data.utf8("1\0370\0371\0360\0370\0371\036".repeat(20)), "\036"))
        .hasSize(40)
        .containsOnly("1\0370\0371", "0\0370\0371");
    // As UTF-16, this is a Russian word.
    assertThat(records(Data.utf8("<\0040\004<\0040\004"), "\004"))
        .containsExactly("<", "0", "<", "0");
    String sentence = "天地玄黄宇宙洪荒日月盈昃";
    assertThat(records((sentence + "\0").repeat(3).getBytes(UTF_16LE), "\0"))
        .containsExactly(sentence, sentence, sentence);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE"})
  void utf16MayHoldSeparatorsOrBeAFewWords(String charset) throws IOException {
    for (String text :
        List.of(
            "Иван\037Москва, Тверская 1\036Пётр\037Омск\036",
            "안녕하세요 한국어 텍스트입니다\0".repeat(40),
            "第1章",
            "5€",
            "€5",
            "Łódź",
            "ok\0\0",
            "파일 이름",
            "नया नाम")) {
      assertThat(Flows.everyWay("text", text.getBytes(charset))).asString(UTF_8).isEqualTo(text);
    }
  }

  @Test
  void lettersBetweenNulsInUtf16AreNoIdeographsOfUtf32() throws IOException {
    assertThat(Flows.read("text", "a\0b\0".getBytes(UTF_16BE))).asString(UTF_8).isEqualTo("a\0b\0");
    assertThat(Flows.read("text", "一一".getBytes("UTF-32LE"))).asString(UTF_8).isEqualTo("一一");
  }

  @Test
  void utf16ThatIsCutIsAnErrorThatNamesIt() {
    byte[] stored = "Привет, мир\r\n".repeat(3).getBytes(UTF_16LE);
    assertThatThrownBy(() -> Flows.read("text", Arrays.copyOf(stored, stored.length - 1)))
        .hasMessageContaining("not valid UTF-16LE");
  }

  @Test
  void oneChainReadsUtf8AndItsFallback() throws IOException {
    // In the code page, the end of „Fuß“ is valid UTF-8.
    for (String text :
        List.of(
            "",
            "café",
            "é",
            "Fuß“ und später",
            "a".repeat(70_000) + "€ 5\n",
            "größer\n".repeat(900),
            "./café.jpeg\0".repeat(40))) {
      for (Charset charset : List.of(UTF_8, WESTERN)) {
        assertThat(Flows.everyWay(FALLBACK, text.getBytes(charset)))
            .asString(UTF_8)
            .isEqualTo(text);
      }
    }
  }

  @Test
  void aFallbackNeverHidesAFileThatFitsNeither() {
    assertThatThrownBy(
            () ->
                Flows.read(FALLBACK, Data.join(Data.utf8("é".repeat(50)), "é!".getBytes(WESTERN))))
        .hasMessageContaining("offset 100")
        .hasMessageContaining("mixes encodings");
    assertThatThrownBy(() -> Flows.read(FALLBACK, new byte[] {'a', 'b', (byte) 0x81}))
        .hasMessageContaining("offset 2 is not valid windows-1252");
    assertThatThrownBy(
            () -> Flows.read(FALLBACK, Data.join(Data.utf8("\ufeff"), "é!".getBytes(WESTERN))))
        .hasMessageContaining("not valid UTF-8");
    assertThatThrownBy(() -> Flows.read("text(fallback=UTF-16)", new byte[0]))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("extends ASCII");
  }

  @ParameterizedTest
  @ValueSource(strings = {"IBM037", "UTF-16", "x-UTF-16LE-BOM", "UTF-32", "Shift_JIS"})
  void aTailFindsTheLinesOfANamedCharset(String name) throws IOException {
    Charset charset = Charset.forName(name);
    Path file = Files.write(folder.resolve("f"), "one\r\ntwo\nthree\n".getBytes(charset));
    assertThat(TextFiles.tail(file, 3, 0, charset)).containsExactly("one", "two", "three");
  }

  @Test
  void longLinesAndRecordsComeOutWhole() throws IOException {
    for (int length : List.of(16_383, 16_384, 16_385, 32_768, 100_001)) {
      String line = "aé😀".repeat(length / 4) + "x".repeat(length % 4);
      assertThat(records(Data.utf8(line + "<>" + line + "<><>" + line), "<>"))
          .containsExactly(line, line, "", line);
      assertThat(records(Data.utf8(line + "|" + line), "|")).containsExactly(line, line);
      assertThat(TextFiles.tail(Files.writeString(folder.resolve("f"), line + "\n" + line), 2))
          .containsExactly(line, line);
    }
  }

  @Test
  void aCompressedFileIsCalledThatAndNotTextInAnotherEncoding() throws IOException {
    byte[] stored = Data.gzip(Data.text(9000));
    String cause = "compressed, in gzip format";
    assertThatThrownBy(() -> Flows.read(FALLBACK, stored)).hasMessageContaining(cause);
    assertThatThrownBy(() -> records(stored, "\0")).hasMessageContaining(cause);
    assertThatThrownBy(() -> TextFiles.tail(folder.resolve("f"), 1))
        .hasMessageStartingWith(folder.toString())
        .hasMessageContaining(cause);
  }
}
