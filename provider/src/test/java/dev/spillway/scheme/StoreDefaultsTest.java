package dev.spillway.scheme;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.fixture.Data;
import dev.spillway.settings.Settings;
import dev.spillway.store.FileDetails;
import dev.spillway.store.FileInfo;
import dev.spillway.store.Store;
import dev.spillway.store.StoreProvider;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A user's store gains links and permissions from a few methods, and the defaults of the rest. */
@DisabledOnOs(OS.WINDOWS)
class StoreDefaultsTest {
  @TempDir Path disk;
  private Path root;

  private class OnDisk implements Store {
    @Override
    public FileInfo stat(String path) throws IOException {
      Path file = disk.resolve(path);
      return Files.exists(file)
          ? new FileInfo(Files.isDirectory(file), Files.size(file), Instant.EPOCH)
          : null;
    }

    @Override
    public FileDetails details(String path, boolean followLink) throws IOException {
      FileDetails found = Store.super.details(path, followLink);
      return found == null || found.kind() == FileDetails.Kind.LINK
          ? found
          : found
              .withPermissions(Files.getPosixFilePermissions(disk.resolve(path)))
              .withOwners("me", "us");
    }

    @Override
    public List<String> list(String directory) throws IOException {
      return Data.names(disk.resolve(directory));
    }

    @Override
    public InputStream read(String path) throws IOException {
      return Files.newInputStream(disk.resolve(path));
    }

    @Override
    public void write(String path, InputStream content) throws IOException {
      Files.write(disk.resolve(path), content.readAllBytes());
    }

    @Override
    public void createDirectory(String path) throws IOException {
      Files.createDirectory(disk.resolve(path));
    }

    @Override
    public boolean hasLinks() {
      return true;
    }

    @Override
    public String linkTarget(String path) throws IOException {
      Path link = disk.resolve(path);
      return Files.isSymbolicLink(link) ? Files.readSymbolicLink(link).toString() : null;
    }

    @Override
    public void createSymbolicLink(String path, String target) throws IOException {
      Files.createSymbolicLink(disk.resolve(path), Path.of(target));
    }

    @Override
    public boolean hasPermissions() {
      return true;
    }

    @Override
    public void setPermissions(String path, Set<PosixFilePermission> permissions)
        throws IOException {
      Files.setPosixFilePermissions(disk.resolve(path), permissions);
    }
  }

  @BeforeEach
  void open() throws IOException {
    StoreProvider provider =
        new StoreProvider("own", StoreProvider.Addressing.HOST) {
          @Override
          protected Store open(String host, Settings settings) {
            return new OnDisk();
          }
        };
    root = provider.getPath(URI.create("own://host/"));
  }

  @Test
  void linksAreMadeFollowedAndToldApart() throws IOException {
    Path link =
        Files.createSymbolicLink(root.resolve("link"), root.getFileSystem().getPath("file"));
    Files.writeString(link, "through");
    assertThat(disk.resolve("file")).hasContent("through");
    assertThat(Files.isSymbolicLink(link)).isTrue();
    assertThat(Files.isSameFile(link, root.resolve("file"))).isTrue();
    assertThatThrownBy(() -> Files.createLink(root.resolve("hard"), link))
        .hasMessageContainingAll("own://host/hard", "hard links");
  }

  @Test
  void permissionsAreGivenAtCreationAndReadBack() throws IOException {
    Set<PosixFilePermission> own = PosixFilePermissions.fromString("rwx------");
    Path directory =
        Files.createDirectory(root.resolve("d"), PosixFilePermissions.asFileAttribute(own));
    Path file = Files.createFile(directory.resolve("f"), PosixFilePermissions.asFileAttribute(own));
    assertThat(Files.getPosixFilePermissions(disk.resolve("d"))).isEqualTo(own);
    assertThat(Files.getPosixFilePermissions(file)).isEqualTo(own);
    assertThat(Files.getOwner(file).getName()).isEqualTo("me");
    assertThatThrownBy(() -> Files.setLastModifiedTime(file, FileTime.fromMillis(0)))
        .isInstanceOf(UnsupportedOperationException.class);
  }
}
