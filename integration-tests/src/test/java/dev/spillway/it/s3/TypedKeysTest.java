package dev.spillway.it.s3;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.WireServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Keys and patterns as people type them. */
@Tag("store")
class TypedKeysTest extends OnS3 {
  private Programs.Result run(String command, String scheme, String... keys) throws Exception {
    return Programs.run(
        Programs.commandLine(Programs.properties("s3", server.settings())),
        List.of(command.split(" ")),
        Stream.of(keys).map(key -> scheme + "://" + bucket + "/" + key).toList());
  }

  @Test
  void rmTouchesNoKeyButTheOneThatWasTyped() throws Exception {
    putAll(List.of("a/b", "keep.txt", "d/.env", "d/f", "p%20q", "p q"));
    String[] others = {
      "a//b",
      "/a/b",
      "a/./b",
      "x/../a/b",
      "a%2F%2Fb",
      "a//*",
      "{a/,x}/b",
      "*/../keep.txt",
      "keep.txt/",
      "keep.txt%2F"
    };
    Programs.Result result =
        run(
            "rm -r",
            "s3",
            Stream.concat(Stream.of(others), Stream.of("d/*", "p%20q")).toArray(String[]::new));
    assertThat(result.err).contains("part of a key", "Not a directory").hasLineCount(others.length);
    assertThat(keys()).containsExactlyInAnyOrder("a/b", "keep.txt", "d/.env", "p q");
  }

  @Test
  void aKeyWithAPercentSignIsAcceptedAsItIsPrinted() throws Exception {
    put("at=10%3A30/p.csv", Data.utf8("row\n"));
    String printed = "==> s3a://" + bucket + "/at=10%3A30/p.csv <==\nrow\n";
    assertThat(run("tail", "s3a", "at=*/*", "at=10%3A30/p.csv").succeeded().out)
        .isEqualTo(printed + "\n" + printed);
  }

  @Test
  void theLiteralStartOfAPatternIsTheListingsPrefix() throws IOException {
    // More than a page, so that listing the whole directory would take two requests.
    putAll(IntStream.range(0, 1100).mapToObj(i -> "logs/day%02d-%d".formatted(i % 22, i)).toList());
    URI name = URI.create("mount://" + Data.uniqueName());
    try (FileSystem mount = Spillway.newFileSystem(name, Map.of("root", root.resolve("logs")))) {
      Path logs = root.resolve("logs");
      for (Path base : List.of(logs, Spillway.filtered(logs, "auto"), mount.getPath("/"))) {
        relay.reset();
        assertThat(Spillway.glob(base, "day07-*"))
            .hasSize(50)
            .contains(base.resolve("day07-7"))
            .allMatch(path -> path.getParent().equals(base));
        assertThat(relay.requests())
            .singleElement()
            .matches(list -> list.target().contains("day07-"));
      }
    }
    relay.reset();
    assertThat(Spillway.glob(root, "{logs/day01-*,logs/day20-*,logs/none*}")).hasSize(100);
    assertThat(relay.requests()).hasSize(3);
  }

  @Test
  void hadoopsSchemesNameTheSamePath() {
    for (String scheme : List.of("s3a", "S3N")) {
      String uri = root.resolve("a b").toUri().toString().replaceFirst("s3", scheme);
      assertThat(Spillway.path(uri)).isEqualTo(root.resolve("a b"));
      assertThat(Spillway.path(URI.create(uri))).isEqualTo(root.resolve("a b"));
    }
  }

  @Test
  void whatNoPathCanNameIsReported() throws Exception {
    try (WireServer store = new WireServer(TypedKeysTest::oddKeys)) {
      Map<String, Object> settings = new HashMap<>(server.settings());
      settings.put("cacheTtl", "0");
      settings.put("endpoint", store.uri.toString());
      Programs.Result result =
          Programs.run(
              Programs.commandLine(Programs.properties("s3", settings)), "ls", "s3://odd/**");
      assertThat(result.err).contains("a/./: no path", "a/../: no path", "a//: no path");
    }
  }

  /** Lists keys that the test's usual server cannot store. */
  private static String oddKeys(WireServer.Request request) {
    if (!request.target().contains("list-type")) {
      return WireServer.reply(404, "");
    }
    if (request.target().contains("prefix=%2A")) {
      return WireServer.reply(200, "<ListBucketResult><KeyCount>0</KeyCount></ListBucketResult>");
    }
    String object = "<Contents><Key>%sb</Key><Size>1</Size></Contents>";
    String prefix = "<CommonPrefixes><Prefix>%s</Prefix></CommonPrefixes>";
    boolean flat = !request.target().contains("delimiter");
    Stream<String> names =
        flat || request.target().contains("prefix=a")
            ? Stream.of("a/../", "a/./", "a//")
            : Stream.of("a/");
    return WireServer.reply(
        200,
        names
            .map((flat ? object : prefix)::formatted)
            .collect(Collectors.joining("", "<ListBucketResult>", "</ListBucketResult>")));
  }

  @Test
  void aPrefixThatAnObjectHidesIsNotPassedOver() throws Exception {
    put("d", Data.utf8("object"));
    assertThat(run("rm -rf", "s3", "d/", "d/*").err).contains("hides any keys").hasLineCount(2);
    put("f", Data.utf8("source"));
    assertThat(run("mv", "s3", "f", "d/").err).contains("Not a directory");
    assertThat(run("mv", "s3", "{f,typo}", "d").err).contains("Not a directory");
    assertThat(keys()).containsExactly("d", "f");
  }
}
