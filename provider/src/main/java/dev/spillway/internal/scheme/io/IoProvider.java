package dev.spillway.internal.scheme.io;

import dev.spillway.internal.base.uri.Schemes;
import dev.spillway.internal.nio.SchemeProvider;
import dev.spillway.internal.nio.SlashFileSystem;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.nio.SpillwayFileSystem;
import dev.spillway.settings.Settings;
import java.net.URI;
import java.nio.file.Path;
import java.util.ServiceLoader;

/** {@code io:}: the process's streams, and any that a program lends. */
public final class IoProvider extends SchemeProvider {
  private final IoStorage storage = new IoStorage();

  /** Called by {@link ServiceLoader}. */
  public IoProvider() {
    super("io");
  }

  /** Returns a new path to the device, which is kept for as long as the path is. */
  public static Path lend(Device device) {
    URI root = URI.create("io:/");
    IoProvider provider = (IoProvider) Schemes.require(root);
    return provider.storage.lend((SlashPath) provider.getPath(root), device);
  }

  @Override
  protected String nameOf(URI uri) {
    super.nameOf(uri);
    return "";
  }

  /** {@code io://stdout} is what users of PHP type. */
  @Override
  protected Path pathOf(SpillwayFileSystem fileSystem, URI uri) {
    return storage.holding(
        (SlashPath) fileSystem.getPath("/" + super.nameOf(uri) + super.pathOf(fileSystem, uri)));
  }

  @Override
  protected SpillwayFileSystem create(String name, Settings settings) {
    return new SlashFileSystem(this, name, storage) {
      @Override
      protected URI uriOf(Path absolute, boolean directory) {
        return URI.create(super.uriOf(absolute, directory).toString().replace("io:///", "io:/"));
      }

      @Override
      protected String label(Path path) {
        return "io:" + path.toAbsolutePath();
      }
    };
  }
}
