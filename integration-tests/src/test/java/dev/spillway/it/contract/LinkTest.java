package dev.spillway.it.contract;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotLinkException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LinkTest extends Contract {
  @BeforeEach
  void openTree() throws IOException {
    needs(Capability.LINKS);
    open("file", "d/inner");
  }

  private Path link(String name, String target) throws IOException {
    return Files.createSymbolicLink(root.resolve(name), root.getFileSystem().getPath(target));
  }

  @Test
  void aLinkToADirectoryIsFollowedButNotWalkedOrEmptied() throws IOException {
    Path link = link("link", "d");
    assertThat(Files.isDirectory(link)).isTrue();
    assertThat(Files.isDirectory(link, NOFOLLOW_LINKS)).isFalse();
    assertThat(Data.names(link)).containsExactly("inner");
    assertThat((Object) link.resolve("inner").toRealPath())
        .isEqualTo(root.toRealPath().resolve("d/inner"));
    assertThat(Files.isSameFile(link, root.resolve("d"))).isTrue();
    assertThat(Data.walk(root)).containsExactly("d/", "d/inner", "file", "link");
    Spillway.deleteTree(link);
    assertThat(Data.walk(root)).containsExactly("d/", "d/inner", "file");
  }

  @Test
  void aDanglingLinkTakesItsNameAndAWriteMakesItsTarget() throws IOException {
    Path link = link("link", "missing");
    assertThat(Files.exists(link)).isFalse();
    assertThat(Files.exists(link, NOFOLLOW_LINKS)).isTrue();
    assertThatThrownBy(() -> Files.readString(link)).isInstanceOf(NoSuchFileException.class);
    assertThatThrownBy(() -> Files.writeString(link, "x", CREATE_NEW))
        .isInstanceOf(FileAlreadyExistsException.class);
    assertThatThrownBy(() -> link("link", "file")).isInstanceOf(FileAlreadyExistsException.class);
    Files.writeString(link, "made");
    assertThat(Files.readString(root.resolve("missing"))).isEqualTo("made");
    assertThat(Files.isSymbolicLink(link)).isTrue();
  }

  @Test
  void aCopyFollowsItsSourceAndReplacesItsTarget() throws IOException {
    Path link = link("link", "file");
    assertThat(Files.isRegularFile(Files.copy(link, root.resolve("copy")), NOFOLLOW_LINKS))
        .isTrue();
    assertThat(Files.readSymbolicLink(Files.copy(link, root.resolve("twin"), NOFOLLOW_LINKS)))
        .hasToString("file");
    Files.copy(root.resolve("d/inner"), link, REPLACE_EXISTING);
    assertThatThrownBy(() -> Files.readSymbolicLink(link)).isInstanceOf(NotLinkException.class);
    assertThat(Files.readString(root.resolve("file"))).isEqualTo("file");
  }
}
