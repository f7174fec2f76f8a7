package examples;

import dev.spillway.settings.Settings;
import dev.spillway.store.FileInfo;
import dev.spillway.store.Store;
import dev.spillway.store.StoreProvider;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** {@code var://name}: files that are entries of a map. */
public final class VarProvider extends StoreProvider {
  /** A directory is an entry without bytes. */
  private final Map<String, Optional<byte[]>> entries = new ConcurrentHashMap<>();

  public VarProvider() {
    super("var", Addressing.PATH);
  }

  @Override
  protected Store open(String host, Settings settings) {
    return new Store() {
      @Override
      public FileInfo stat(String path) {
        Optional<byte[]> entry = entries.get(path);
        return entry == null
            ? null
            : entry.map(bytes -> FileInfo.file(bytes.length)).orElse(FileInfo.directory());
      }

      @Override
      public List<String> list(String directory) {
        String prefix = directory.isEmpty() ? "" : directory + "/";
        return entries.keySet().stream()
            .filter(path -> path.startsWith(prefix))
            .map(path -> path.substring(prefix.length()))
            .filter(name -> !name.contains("/"))
            .toList();
      }

      @Override
      public InputStream read(String path) {
        return new ByteArrayInputStream(entries.get(path).orElseThrow());
      }

      @Override
      public void write(String path, InputStream content) throws IOException {
        entries.put(path, Optional.of(content.readAllBytes()));
      }

      @Override
      public void createDirectory(String path) {
        entries.put(path, Optional.empty());
      }

      @Override
      public void delete(String path) {
        entries.remove(path);
      }
    };
  }
}
