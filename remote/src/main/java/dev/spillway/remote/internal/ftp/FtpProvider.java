package dev.spillway.remote.internal.ftp;

import dev.spillway.internal.base.uri.ServerPaths;
import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.nio.SpillwayFileSystem;
import dev.spillway.settings.Settings;
import dev.spillway.store.Store;
import dev.spillway.store.StoreProvider;
import java.net.URI;
import java.nio.file.Path;
import java.util.ServiceLoader;

/** {@code ftp://host/path}, where the path starts in the user's login directory. */
public class FtpProvider extends StoreProvider {
  /** {@code ftps:}: explicit or implicit TLS. */
  public static final class Secure extends FtpProvider {
    /** Called by {@link ServiceLoader}. */
    public Secure() {
      super("ftps");
    }
  }

  /** Called by {@link ServiceLoader}. */
  public FtpProvider() {
    this("ftp");
  }

  private FtpProvider(String scheme) {
    super(scheme, Addressing.HOST);
  }

  @Override
  protected final Store open(String host, Settings settings) {
    return new FtpStore(host, settings, this instanceof Secure);
  }

  /** RFC 1738 starts a path at the server's root with an escaped slash. */
  @Override
  protected final Path pathOf(SpillwayFileSystem fileSystem, URI uri) {
    String raw = uri.getRawPath();
    return raw.regionMatches(true, 0, "/%2F", 0, 4)
        ? fileSystem.getPath("/" + ServerPaths.FTP_ROOT, UriText.decode(raw.substring(4)))
        : super.pathOf(fileSystem, uri);
  }
}
