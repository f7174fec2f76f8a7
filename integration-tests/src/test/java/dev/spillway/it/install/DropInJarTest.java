package dev.spillway.it.install;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.jimfs.Jimfs;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.OpenSshServer;
import dev.spillway.it.fixture.S3Server;
import dev.spillway.it.fixture.SftpOnMina;
import dev.spillway.it.fixture.SftpServer;
import examples.VarProvider;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.spi.FileSystemProvider;
import java.security.Provider;
import java.security.Security;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;

class DropInJarTest {
  @TempDir Path folder;

  @Test
  void theTourBringsEveryFileBack() throws Exception {
    Data.tree(folder, "a b/ü+%20#?.txt");
    Files.createFile(folder.resolve("empty"));
    Files.write(folder.resolve("large"), Data.random(20 * Data.MIB));
    Programs.Result result = Programs.run(TourLauncher.embedded(folder), new byte[0]).succeeded();
    assertThat(result.out)
        .contains(
            "1 files spilled", "3 of 3 files came back identical; 3 objects are ordinary gzip");
    assertThat(result.err).isEmpty();
  }

  @Test
  void itIsSmallKeepsToItsOwnPackagesAndCarriesItsLicences() throws IOException {
    assertThat(Files.size(Programs.JAR)).isLessThanOrEqualTo(30_000_000);
    try (FileSystem jar = FileSystems.newFileSystem(Programs.JAR)) {
      List<String> entries = Data.walk(jar.getPath("/"));
      assertThat(entries)
          .filteredOn(name -> name.endsWith(".class"))
          .allMatch(
              name ->
                  name.matches(
                      "(dev/spillway|com/github/luben/zstd|net/jpountz|org/xerial/snappy)/.*"));
      assertThat(Data.names(jar.getPath("META-INF/services")))
          .allMatch(name -> name.matches("(java|dev\\.spillway)\\..*"));
      assertThat(entries)
          .contains("META-INF/LICENSE", "META-INF/licenses/THIRD-PARTY.txt")
          .anyMatch(name -> name.matches("META-INF/licenses/commons-compress.*NOTICE.txt"))
          .anyMatch(name -> name.matches("META-INF/licenses/s3.*NOTICE.txt"))
          .anyMatch(name -> name.matches("META-INF/licenses/jsch.*LICENSE.jBCrypt.txt"));
    }
  }

  /** Uses every codec and every local scheme, and closes nothing. */
  static final class WithoutS3 {
    private WithoutS3() {}

    public static void main(String[] arguments) throws IOException {
      Path file = Path.of(URI.create("temp:///f"));
      Files.setAttribute(file, "filter:codec", "gzip|bzip2|xz|zstd|lz4|snappy");
      Files.write(file, new byte[3 << 20]);
      file.getParent().register(file.getFileSystem().newWatchService(), ENTRY_CREATE);
      boolean jimfs =
          FileSystemProvider.installedProviders().stream()
              .anyMatch(provider -> provider.getScheme().equals("jimfs"));
      if (file.toUri().toURL().openStream().readAllBytes().length != 3 << 20
          || jimfs
          || System.getProperty("java.protocol.handler.pkgs") != null) {
        throw new AssertionError();
      }
      Files.newOutputStream(file).write(new byte[1 << 20]);
    }
  }

  @Test
  void itPrintsNothingLoadsNoAwsClassUnaskedAndLetsTheProgramExit() throws Exception {
    Programs.Result result =
        Programs.run(
                Programs.withJar(
                    WithoutS3.class,
                    "--enable-native-access=ALL-UNNAMED",
                    "-Xlog:class+load:file=" + folder.resolve("classes")))
            .succeeded();
    assertThat(result.out + result.err).isEmpty();
    assertThat(Files.readString(folder.resolve("classes")))
        .contains("S3Provider")
        .doesNotContain("awssdk");
  }

  /**
   * An application with its own Jimfs, Guava and AWS SDK, which exits in the middle of an upload.
   */
  static final class Neighbour {
    private Neighbour() {}

    public static void main(String[] arguments) throws IOException {
      Path own = Files.writeString(Jimfs.newFileSystem().getPath("f"), "own");
      Map<String, Object> settings =
          Map.of(
              "endpoint",
              arguments[0],
              "region",
              arguments[2],
              "credentials",
              StaticCredentialsProvider.create(
                  AwsBasicCredentials.create(arguments[3], arguments[4])));
      Path s3 =
          FileSystems.newFileSystem(URI.create("s3://" + arguments[1]), settings).getPath("f");
      System.out.print(
          Files.readString(
              Files.copy(Files.copy(Path.of(own.toUri()), Path.of(URI.create("mem:///f"))), s3)));
      Files.newOutputStream(s3).write(new byte[9 << 20]);
    }
  }

  @Test
  void itSitsBesideAnApplicationsOwnLibraries() throws Exception {
    String libraries = libraries("guava|jimfs|awssdk|slf4j|reactive-streams|test-classes");
    S3Server server = S3Server.shared();
    Programs.Result result =
        Programs.run(
                Programs.JAVA,
                "-cp",
                Programs.JAR + File.pathSeparator + libraries,
                Neighbour.class.getName(),
                server.endpoint,
                server.newBucket(),
                S3Server.REGION,
                S3Server.ACCESS_KEY,
                S3Server.SECRET)
            .succeeded();
    assertThat(result.out + result.err).isEqualTo("own");
  }

  /** Prints a file, and closes nothing. */
  static final class OverSsh {
    private OverSsh() {}

    public static void main(String[] arguments) throws IOException {
      List<Provider> before = List.of(Security.getProviders());
      System.out.print(Files.readString(Path.of(URI.create(arguments[0]))));
      if (!before.equals(List.of(Security.getProviders()))) {
        throw new AssertionError();
      }
    }
  }

  /** The SSH library finds its algorithms by name, and some only in a multi-release jar. */
  @Test
  void itLogsInOverSshAndSoDoTheNamedModules() throws Exception {
    // MINA has no Ed25519.
    try (SftpServer server =
        OpenSshServer.isInstalled() ? OpenSshServer.start() : SftpOnMina.start()) {
      if (server instanceof OpenSshServer openSsh) {
        Path key = folder.resolve("key");
        Programs.run("ssh-keygen", "-t", "ed25519", "-a", "1", "-N", "secret", "-f", key)
            .succeeded();
        Files.copy(key, server.identity(), REPLACE_EXISTING);
        Files.copy(folder.resolve("key.pub"), openSsh.authorizedKeys(), REPLACE_EXISTING);
      }
      Files.writeString(server.home().resolve("f"), "works");
      List<String> settings =
          Programs.properties("sftp", Data.with(server.settings(), "passphrase", "secret"));
      String tests =
          Path.of(OverSsh.class.getProtectionDomain().getCodeSource().getLocation().toURI())
              .toString();
      for (List<String> path :
          List.of(
              List.of("-cp", Programs.JAR + File.pathSeparator + tests),
              List.of("-cp", tests, "-p", remoteModules(), "--add-modules=dev.spillway.remote"))) {
        Programs.Result result =
            Programs.run(
                    Programs.JAVA, path, settings, OverSsh.class.getName(), server.uri() + "~/f")
                .succeeded();
        assertThat(result.out + result.err).isEqualTo("works");
      }
    }
  }

  private static String remoteModules() {
    String jar = "%s/target/spillway-%1$s-" + System.getProperty("version") + ".jar";
    return String.join(
        File.pathSeparator,
        Data.CHECKOUT.resolve(jar.formatted("provider")).toString(),
        Data.CHECKOUT.resolve(jar.formatted("remote")).toString(),
        libraries(
            "jsch|jspecify|slf4j-(api|nop)|commons-(codec|compress|io|lang3|net)-"
                + "|http(client|core)5|fasterxml.*jackson-(jr|core)-"));
  }

  /** Returns the entries of the tests' class path that have a pattern in them. */
  private static String libraries(String pattern) {
    return Stream.of(
            System.getProperty("surefire.test.class.path", System.getProperty("java.class.path"))
                .split(File.pathSeparator))
        .filter(entry -> entry.matches(".*(" + pattern + ").*"))
        .collect(Collectors.joining(File.pathSeparator));
  }

  @Test
  void aSchemeIsInstalledByAServiceFile() throws Exception {
    Files.writeString(
        Files.createDirectories(folder.resolve("META-INF/services"))
            .resolve(FileSystemProvider.class.getName()),
        VarProvider.class.getName());
    Path program =
        Files.writeString(
            folder.resolve("Use.java"),
            "import java.nio.file.*; class Use { public static void main(String[] a) throws"
                + " Exception {"
                + " System.out.print(Files.readString(Files.writeString(Path.of(java.net.URI.create(\"var://name\")),"
                + " \"value\"))); } }");
    assertThat(
            Programs.run(
                    Programs.JAVA,
                    "-cp",
                    String.join(
                        File.pathSeparator,
                        Programs.JAR.toString(),
                        folder.toString(),
                        Data.CHECKOUT.resolve("integration-tests/target/test-classes").toString()),
                    program)
                .succeeded()
                .out)
        .isEqualTo("value");
  }

  @Test
  void theExamplesRunAndTheReadmeShowsOne() throws Exception {
    S3Server server = S3Server.shared();
    server.sdk.createBucket(request -> request.bucket("acme"));
    Path examples = Data.CHECKOUT.resolve("docs/examples");
    assertThat(
            Programs.run(
                    Programs.JAVA,
                    "-cp",
                    Programs.JAR,
                    Programs.properties("s3", server.settings()),
                    examples.resolve("Hello.java"))
                .succeeded()
                .out
                .lines())
        .containsExactly("hello", "true");
    assertThat(
            Programs.run(Programs.JAVA, "-cp", Programs.JAR, examples.resolve("Redact.java"))
                .succeeded()
                .out
                .lines())
        .containsExactly("card #### ####");
    List<String> shown =
        Files.readString(Data.CHECKOUT.resolve("README.md"))
            .split("```java\n", 2)[1]
            .split("```", 2)[0]
            .lines()
            .map(String::strip)
            .toList();
    assertThat(Files.readAllLines(examples.resolve("Hello.java")).stream().map(String::strip))
        .containsSequence(shown);
  }

  @Test
  void theLauncherPassesWordsOnAndUsesItsArchiveFromAnywhere() throws Exception {
    assumeTrue(Programs.isLinux());
    Path link =
        Files.createSymbolicLink(folder.resolve("a link"), Programs.JAR.resolveSibling("spillway"));
    Path log = folder.resolve("classes");
    ProcessBuilder cat = Programs.command(link, "cat", "data:,a  b *", "-");
    cat.environment().put("SPILLWAY_OPTS", "-XX:+UseParallelGC -Xlog:class+load:file=" + log);
    Programs.Result result = Programs.run(cat, Data.utf8("!")).succeeded();
    assertThat(List.of(result.out, result.err)).containsExactly("a  b *!", "");
    assertThat(Files.readString(log)).contains("dev.spillway.cli.Cat source: shared objects file");
    assertThat(Programs.run(link, "cat", folder.resolve("missing")).status).isOne();
  }
}
