package dev.spillway.s3.internal;

import dev.spillway.internal.base.uri.UriText;
import dev.spillway.internal.nio.SchemeProvider;
import dev.spillway.internal.nio.SlashFileSystem;
import dev.spillway.internal.nio.SpillwayFileSystem;
import dev.spillway.settings.Settings;
import java.net.URI;
import java.util.ServiceLoader;

/** {@code s3://bucket/key} and {@code s3://connection@bucket/key}. */
public final class S3Provider extends SchemeProvider {
  /** Called by {@link ServiceLoader}. */
  public S3Provider() {
    super("s3");
  }

  @Override
  protected String nameOf(URI uri) {
    String name = super.nameOf(uri);
    if (!name.matches("([^@]+@)?[\\w.-]{1,255}")) {
      throw UriText.malformed(
          uri, "write it as s3://bucket/key; a server's address goes in the setting endpoint");
    }
    return name;
  }

  @Override
  protected SpillwayFileSystem create(String name, Settings settings) {
    return new SlashFileSystem(this, name, S3Setup.open(name, settings));
  }
}
