package dev.spillway.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.SyncCounts;
import dev.spillway.settings.Settings;
import dev.spillway.store.FileInfo;
import dev.spillway.store.Store;
import dev.spillway.store.StoreProvider;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CaseBlindServerTest {
  private final Map<String, byte[]> files =
      new ConcurrentSkipListMap<>(String.CASE_INSENSITIVE_ORDER);

  private final class OneDirectory implements Store {
    @Override
    public FileInfo stat(String path) {
      return files.containsKey(path) ? FileInfo.file(files.get(path).length) : null;
    }

    @Override
    public Iterable<String> list(String directory) {
      return List.copyOf(files.keySet());
    }

    @Override
    public InputStream read(String path) {
      return new ByteArrayInputStream(files.get(path));
    }

    @Override
    public void write(String path, InputStream content) throws IOException {
      files.put(path, content.readAllBytes());
    }

    @Override
    public void delete(String path) {
      files.remove(path);
    }
  }

  @Test
  void aSyncKeepsANameThatOnlyChangedItsCase(@TempDir Path folder) throws IOException {
    files.put("readme", Data.utf8("old"));
    Files.setLastModifiedTime(
        Data.tree(folder, "README").resolve("README"), FileTime.fromMillis(1000));
    StoreProvider provider =
        new StoreProvider("blind", StoreProvider.Addressing.HOST) {
          @Override
          protected Store open(String host, Settings settings) {
            return new OneDirectory();
          }
        };
    try (FileSystem server = provider.newFileSystem(URI.create("blind://host/"), Map.of())) {
      SyncResult result =
          Spillway.sync(folder, server.getPath("/"), SyncOptions.defaults().delete());
      assertThat(SyncCounts.of(result)).isEqualTo(new SyncCounts(1, 6, 0, 1));
    }
    assertThat(List.copyOf(files.keySet())).containsExactly("README");
  }
}
