package dev.spillway.remote.internal.sftp;

import dev.spillway.settings.Settings;
import dev.spillway.store.Store;
import dev.spillway.store.StoreProvider;
import java.util.ServiceLoader;

/** {@code sftp://user@host/path}, where {@code /~} is the user's home directory. */
public final class SftpProvider extends StoreProvider {
  /** Called by {@link ServiceLoader}. */
  public SftpProvider() {
    super("sftp", Addressing.HOST);
  }

  @Override
  protected Store open(String host, Settings settings) {
    return SftpStore.open(host, settings);
  }
}
