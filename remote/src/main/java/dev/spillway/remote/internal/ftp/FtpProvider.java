package dev.spillway.remote.internal.ftp;

import dev.spillway.settings.Settings;
import dev.spillway.store.Store;
import dev.spillway.store.StoreProvider;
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
}
