package dev.spillway.it.release.v0_2_0;

import dev.spillway.it.release.Checks;
import dev.spillway.it.release.Samples;
import dev.spillway.it.release.Stage;
import dev.spillway.it.release.Stored;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The program for release 0.2.0. */
public final class Main {
  private Main() {}

  public static void main(String[] arguments) throws Exception {
    Stage stage = Stage.of(arguments);
    for (Stored data : stored(stage)) {
      if (stage.step() != Stage.Step.READ) {
        data.store();
      }
      if (stage.step() != Stage.Step.STORE) {
        data.read();
        data.change();
      }
    }
    if (stage.step() == Stage.Step.ALL) {
      JobUse.run(stage);
      LocalUse.run(stage);
      RemoteUse.run(stage);
      StoreUse.run(stage);
      CommandLineUse.run(stage);
    }
    Checks.exit();
  }

  private static List<Stored> stored(Stage stage) throws IOException {
    Path here = stage.directory();
    Map<String, Object> s3 = stage.s3Login();
    List<Stored> all = new ArrayList<>();
    all.add(new StoredCodecs(here.resolve("codecs"), here.resolve("key.txt")));
    all.add(new StoredChecksums(open("s3", stage.bucket("sums"), s3)));
    all.add(new StoredBackup(here, open("s3", stage.bucket("backup"), s3)));
    Path cache = here.resolve("cache");
    all.add(
        new StoredCache(
            open("s3", stage.bucket("cached"), s3),
            open(
                "s3",
                "cache@" + stage.bucket("cached"),
                Samples.with(s3, "cacheDirectory", cache.toString(), "cacheSize", "64MiB")),
            cache));
    all.add(emulated("s3", stage.bucket("disk"), s3));
    all.add(emulated("swift", stage.bucket("disk-ceph"), stage.swiftLogin(stage.ceph())));
    all.add(emulated("swift", stage.bucket("disk-swift"), stage.swiftLogin(stage.swift())));
    return all;
  }

  private static Stored emulated(String scheme, String bucket, Map<String, Object> login)
      throws IOException {
    return new StoredDiskMetadata(
        open(scheme, "disk@" + bucket, Samples.with(login, "emulateDisk", true, "proxy", "none")),
        open(scheme, bucket, login));
  }

  private static Path open(String scheme, String authority, Map<String, Object> settings)
      throws IOException {
    return FileSystems.newFileSystem(
            URI.create(scheme + "://" + authority),
            Samples.with(settings, "manageBuckets", true, "partSize", "5MiB", "cacheTtl", "0"))
        .getPath("/");
  }
}
