package dev.spillway.internal.base.uri;

import java.io.IOException;
import java.net.InetAddress;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.net.spi.URLStreamHandlerProvider;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.ProviderNotFoundException;
import java.util.ServiceLoader;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Lets {@code path.toUri().toURL()} open, so that class loaders and other URL users can read
 * Spillway files.
 */
public final class UrlHandlers extends URLStreamHandlerProvider {
  /** Fixed, because the JDK forbids loading anything that may need a URL while it asks. */
  private static final Set<String> SCHEMES =
      Set.of("mem", "temp", "s3", "swift", "sftp", "filter", "mount", "archive", "io", "data");

  /** Called by {@link ServiceLoader}. */
  public UrlHandlers() {}

  @Override
  public @Nullable URLStreamHandler createURLStreamHandler(String protocol) {
    return SCHEMES.contains(protocol) && !Schemes.isDisabled(protocol) ? new Handler() : null;
  }

  private static final class Handler extends URLStreamHandler {
    @Override
    protected URLConnection openConnection(URL url) throws IOException {
      try {
        return new PathConnection(
            url, TypedPaths.path(url.toExternalForm().replaceFirst("#.*", "")));
      } catch (IllegalArgumentException
          | FileSystemNotFoundException
          | ProviderNotFoundException e) {
        throw new IOException(e.getMessage(), e);
      }
    }

    /** The authority names a file system, so comparing URLs must not look it up as a host. */
    @Override
    protected @Nullable InetAddress getHostAddress(URL url) {
      return null;
    }
  }
}
