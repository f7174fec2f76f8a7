package dev.spillway.store;

import dev.spillway.internal.base.uri.ServerPaths;
import dev.spillway.internal.nio.SchemeProvider;
import dev.spillway.internal.nio.SlashFileSystem;
import dev.spillway.internal.nio.SpillwayFileSystem;
import dev.spillway.settings.Settings;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.nio.file.spi.FileSystemProvider;

/**
 * Makes a complete {@link FileSystemProvider} of a {@link Store}.
 *
 * <p>Install a subclass as a {@code FileSystemProvider} service, or pass it to {@code
 * Spillway.register}. A store is opened on first use, or by {@code newFileSystem}.
 *
 * <p>A subclass implements {@link #open} and overrides nothing else. Of the inherited methods, only
 * those that {@code FileSystemProvider} declares are API.
 */
@SuppressWarnings({"exports", "InvalidBlockTag"}) // The superclass and its hooks are no API.
public abstract class StoreProvider extends SchemeProvider {
  /** What the part after {@code //} in a URI means. */
  public enum Addressing {
    /** {@code scheme://host/path}: each host is a store of its own. */
    HOST,
    /** {@code scheme://first/second}: there is one store, and all of it is the path. */
    PATH
  }

  private final Addressing addressing;

  /**
   * Makes the provider of {@code scheme}. It must do no work, because the JDK makes every installed
   * provider at once.
   */
  protected StoreProvider(String scheme, Addressing addressing) {
    super(scheme);
    this.addressing = addressing;
  }

  /**
   * Opens a store.
   *
   * @param host the URI's authority; empty with {@link Addressing#PATH}
   * @param settings the map given to {@code newFileSystem}, over the system properties {@code
   *     spillway.<scheme>.<key>}
   */
  protected abstract Store open(String host, Settings settings) throws IOException;

  /**
   * Internal.
   *
   * @hidden
   */
  @Override
  protected final String nameOf(URI uri) {
    String host = super.nameOf(uri);
    return addressing == Addressing.HOST ? host : "";
  }

  /**
   * Internal.
   *
   * @hidden
   */
  @Override
  protected final Path pathOf(SpillwayFileSystem fileSystem, URI uri) {
    Path path = super.pathOf(fileSystem, uri);
    return addressing == Addressing.HOST
        ? ServerPaths.fromUri(path, uri)
        : fileSystem.getPath("/" + super.nameOf(uri) + path);
  }

  /**
   * Internal.
   *
   * @hidden
   */
  @Override
  protected final SpillwayFileSystem create(String name, Settings settings) throws IOException {
    return new SlashFileSystem(this, name, new StoreAdapter(open(name, settings)));
  }
}
