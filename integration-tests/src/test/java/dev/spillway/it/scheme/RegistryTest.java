package dev.spillway.it.scheme;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.Spillway;
import examples.VarProvider;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.List;
import org.junit.jupiter.api.Test;

class RegistryTest {
  @Test
  void aSchemeComesAndGoesAtRunTime() throws IOException {
    Spillway.register(new VarProvider());
    Path path = Files.writeString(Spillway.path("var://greeting"), "hello");
    assertThat(Spillway.schemes())
        .contains(
            "var", "file", "mem", "temp", "s3", "filter", "mount", "archive", "io", "data", "http",
            "https", "swift", "ftp", "ftps");
    assertThatThrownBy(() -> Spillway.register(new VarProvider())).hasMessageContaining("taken");
    assertThat(Spillway.unregister("var")).isTrue();
    assertThat(path.getFileSystem().isOpen()).isFalse();
    assertThatThrownBy(() -> Spillway.path("var://greeting"))
        .isInstanceOf(ProviderNotFoundException.class);
    assertThat(Spillway.unregister("mem")).isFalse();
  }

  @Test
  void aSchemeIsSwitchedOffOnEveryWayToIt() {
    System.setProperty("spillway.disable", "http, DATA");
    try {
      assertThatThrownBy(() -> assertThat((Object) Path.of(URI.create("data:,x"))).isNull())
          .isInstanceOf(FileSystemNotFoundException.class);
      for (String uri :
          List.of("data:,x", "filter:codec=hex/resource=data:,x", "archive:data:,x!/")) {
        assertThatThrownBy(() -> Spillway.path(uri))
            .isInstanceOf(ProviderNotFoundException.class)
            .hasMessageContaining("-Dspillway.disable");
      }
      assertThat(Spillway.schemes()).contains("https").doesNotContain("http", "data");
    } finally {
      System.clearProperty("spillway.disable");
    }
  }

  @Test
  void whatPeopleTypeBecomesAPath() {
    for (String local : List.of("notes.txt", "a b/100%", "C:\\dir", "12:30 notes", "note:1")) {
      assertThat((Object) Spillway.path(local)).isEqualTo(Path.of(local));
    }
    assertThat(Spillway.path("MEM:///a b|c[1]#?/100%/%41").toString())
        .isEqualTo("/a b|c[1]#?/100%/A");
    assertThatThrownBy(() -> Spillway.path("s4://bucket/key"))
        .isInstanceOf(ProviderNotFoundException.class)
        .hasMessageContaining("did you mean \"s3\"");
  }
}
