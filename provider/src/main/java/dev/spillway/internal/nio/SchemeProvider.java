package dev.spillway.internal.nio;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.uri.Addresses;
import dev.spillway.internal.base.uri.OwnScheme;
import dev.spillway.internal.base.uri.Schemes;
import dev.spillway.internal.base.uri.UriText;
import dev.spillway.settings.Settings;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemAlreadyExistsException;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The provider of one scheme: it reads URIs and keeps the open file systems by name. Making one
 * does no work.
 */
public abstract class SchemeProvider extends OperationsProvider implements OwnScheme {
  private final String scheme;
  private final Map<String, SpillwayFileSystem> open = new ConcurrentHashMap<>();

  protected SchemeProvider(String scheme) {
    this.scheme = scheme;
  }

  /** Makes a file system. Every key that it takes must be asked of {@code settings}. */
  protected abstract SpillwayFileSystem create(String name, Settings settings) throws IOException;

  /**
   * Returns the name of the file system that a URI is in, and refuses a URI that this scheme cannot
   * have.
   */
  protected String nameOf(URI uri) {
    if (uri.isOpaque()) {
      throw UriText.malformed(uri, "write it as " + scheme + "://name/path");
    }
    String authority = requireNonNullElse(uri.getRawAuthority(), "");
    if (authority.indexOf(':') >= 0) {
      Addresses.check(uri);
    }
    if (typedDelimiters().isEmpty()
        && (uri.getRawQuery() != null || uri.getRawFragment() != null)) {
      throw UriText.malformed(
          uri, "it takes no query or fragment; in a name, write '?' as %3F and '#' as %23");
    }
    return UriText.decode(authority);
  }

  protected Path pathOf(SpillwayFileSystem fileSystem, URI uri) {
    return fileSystem.getPath("/" + UriText.decode(uri.getRawPath()));
  }

  /**
   * Throws {@link FileSystemNotFoundException} unless a file system of that name is made on first
   * use.
   */
  protected void checkOpensOnUse(String name, URI uri) {}

  /** Returns the settings that system properties give a file system. */
  protected Map<String, Object> defaults(String name) {
    return propertiesUnder("spillway." + scheme + ".");
  }

  protected static Map<String, Object> propertiesUnder(String prefix) {
    Map<String, Object> values = new HashMap<>();
    Properties all = System.getProperties();
    // Asking for the names copies them all, which only properties that inherit from others need.
    for (Object key : all.containsKey("java.home") ? all.keySet() : all.stringPropertyNames()) {
      if (key instanceof String property && property.startsWith(prefix)) {
        values.put(property.substring(prefix.length()), System.getProperty(property, ""));
      }
    }
    return values;
  }

  @Override
  public final String schemeName() {
    return scheme;
  }

  /** A scheme that is switched off gives up its name, which another provider may then take. */
  @Override
  public final String getScheme() {
    return Schemes.isDisabled(scheme) ? "spillway-disabled-" + scheme : scheme;
  }

  private String checkedName(URI uri) {
    if (!scheme.equalsIgnoreCase(uri.getScheme())) {
      throw UriText.malformed(uri, "it is not a " + scheme + ": URI");
    }
    Schemes.checkEnabled(scheme, uri);
    return nameOf(uri);
  }

  @Override
  public final FileSystem newFileSystem(URI uri, Map<String, ?> env) throws IOException {
    String name = checkedName(uri);
    SpillwayFileSystem made = find(name) == null ? createChecked(name, uri, env) : null;
    if (made == null || !adopt(made).equals(made)) {
      throw new FileSystemAlreadyExistsException(
          UriText.shown(uri) + ": it is open already; close it, or use another name");
    }
    return made;
  }

  private SpillwayFileSystem createChecked(String name, URI uri, Map<String, ?> env)
      throws IOException {
    Map<String, Object> values = defaults(name);
    values.putAll(env);
    Settings settings =
        Settings.of(scheme + (uri.isOpaque() ? ":" : "://") + UriText.shown(name), values);
    SpillwayFileSystem made = create(name, settings);
    try {
      settings.rejectUnknown();
    } catch (IllegalArgumentException e) {
      Failures.cleanUp(e, made);
      throw e;
    }
    return made;
  }

  /**
   * Enters a file system in the table and returns it, or closes it and returns the one that came
   * first.
   */
  private SpillwayFileSystem adopt(SpillwayFileSystem made) throws IOException {
    SpillwayFileSystem first = open.putIfAbsent(made.name(), made);
    if (first == null) {
      return made;
    }
    made.close();
    return first;
  }

  protected final @Nullable SpillwayFileSystem find(String name) {
    return open.get(name);
  }

  @Override
  public final FileSystem getFileSystem(URI uri) {
    String name = checkedName(uri);
    SpillwayFileSystem found = find(name);
    if (found != null) {
      return found;
    }
    if (existsUnasked(name)) {
      return getPath(uri).getFileSystem();
    }
    checkOpensOnUse(name, uri);
    throw new FileSystemNotFoundException(
        UriText.shown(uri) + ": it is not open; Path.of or newFileSystem opens it");
  }

  /**
   * Returns whether {@link #getFileSystem} finds a file system that nothing has opened. Libraries
   * rely on its failing to know when to make their own.
   */
  protected boolean existsUnasked(String name) {
    return name.isEmpty();
  }

  @Override
  public final Path getPath(URI uri) {
    return locate(checkedName(uri), uri);
  }

  /** Returns the path of a URI, making its file system if this scheme does so on first use. */
  protected Path locate(String name, URI uri) {
    try {
      return pathOf(fileSystemFor(name, uri), uri);
    } catch (IOException e) {
      throw Failures.causedBy(new FileSystemNotFoundException(UriText.shown(uri) + ": " + e), e);
    }
  }

  private SpillwayFileSystem fileSystemFor(String name, URI uri) throws IOException {
    SpillwayFileSystem found = find(name);
    if (found != null) {
      return found;
    }
    checkOpensOnUse(name, uri);
    return adopt(createChecked(name, uri, Map.of()));
  }

  final void forget(SpillwayFileSystem fileSystem) {
    open.remove(fileSystem.name(), fileSystem);
  }

  @Override
  public final void closeFileSystems() throws IOException {
    Failures.closeAll(List.copyOf(open.values()));
  }
}
