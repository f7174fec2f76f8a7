package dev.spillway.it.contract;

import static dev.spillway.it.contract.Capability.CHECKED_WRITES;
import static dev.spillway.it.contract.Capability.LISTING;
import static dev.spillway.it.contract.Capability.NAMES;
import static dev.spillway.it.contract.Capability.SAFE_RACES;
import static dev.spillway.it.contract.Capability.SPILLWAY;
import static dev.spillway.it.contract.Capability.STORES_AT_CLOSE;
import static dev.spillway.it.contract.Capability.USER_ATTRIBUTES;
import static dev.spillway.it.contract.Capability.WRITING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.it.dialect.Dialect;
import dev.spillway.it.dialect.DialectServer;
import dev.spillway.it.dialect.HollowReply;
import dev.spillway.it.dialect.Quirks;
import dev.spillway.it.dialect.Roles;
import dev.spillway.it.fixture.FtpServer;
import dev.spillway.it.fixture.S3Server;
import dev.spillway.it.fixture.SftpServer;
import dev.spillway.it.fixture.SwiftServer;
import dev.spillway.it.fixture.Tls;
import dev.spillway.it.fixture.WebServer;
import examples.VarProvider;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;

/** Everything that the contract runs on. The real disk proves the tests. */
enum Subject {
  DISK(EnumSet.complementOf(EnumSet.of(STORES_AT_CLOSE, USER_ATTRIBUTES, SPILLWAY))),
  MEM(EnumSet.complementOf(EnumSet.of(STORES_AT_CLOSE))),
  TEMP(MEM.capabilities),
  SWIFT(EnumSet.of(NAMES, LISTING, WRITING, STORES_AT_CLOSE, USER_ATTRIBUTES, SPILLWAY)),
  S3(SWIFT.and(SAFE_RACES)),
  S3_STRICT(S3.and(CHECKED_WRITES)),
  S3_EMULATED(EnumSet.complementOf(EnumSet.of(Capability.LINKS))),
  S3_AWS(S3.capabilities),
  S3_DIRECTORY_BUCKET(S3.capabilities),
  S3_R2(S3.capabilities),
  S3_GARAGE(SWIFT.capabilities),
  S3_CONFINED_ROLE(S3.capabilities),

  FILTER_ON_DISK(DISK.and(SPILLWAY)),
  MOUNT_ON_DISK(FILTER_ON_DISK.capabilities),
  MOUNT_ON_MEM(MEM.capabilities),
  MOUNT_ON_S3(S3.capabilities),
  OWN_STORE(
      EnumSet.of(NAMES, LISTING, WRITING, CHECKED_WRITES, STORES_AT_CLOSE, SAFE_RACES, SPILLWAY)),
  FTP(OWN_STORE.capabilities),
  FTPS(OWN_STORE.capabilities),
  SFTP(EnumSet.complementOf(EnumSet.of(Capability.LOCKS, USER_ATTRIBUTES))),
  ARCHIVE(EnumSet.of(NAMES, LISTING, SPILLWAY)),
  HTTP(EnumSet.of(NAMES, SPILLWAY)),
  HTTPS(HTTP.capabilities),
  DATA(EnumSet.of(SPILLWAY)),
  IO(EnumSet.of(SPILLWAY));

  @SuppressWarnings("ImmutableEnumChecker")
  final Set<Capability> capabilities;

  Subject(Set<Capability> capabilities) {
    this.capabilities = Set.copyOf(capabilities);
  }

  private Set<Capability> and(Capability more) {
    return Stream.concat(capabilities.stream(), Stream.of(more)).collect(Collectors.toSet());
  }

  boolean isDialect() {
    return EnumSet.range(S3_AWS, S3_CONFINED_ROLE).contains(this);
  }

  /** Those that {@code -Dsubjects} matches; with a server of the user's, only what runs on it. */
  static List<Subject> selected() {
    String wanted = System.getProperty("subjects", ".*");
    return available().stream().filter(subject -> subject.name().matches(wanted)).toList();
  }

  private static List<Subject> available() {
    if (SftpServer.isOpenSshChosen()) {
      return List.of(SFTP);
    }
    if (S3Server.EXTERNAL) {
      return Boolean.getBoolean("swift")
          ? List.of(S3, S3_STRICT, MOUNT_ON_S3, SWIFT)
          : List.of(S3, S3_STRICT, MOUNT_ON_S3);
    }
    return Boolean.getBoolean("swift")
        ? List.of(SWIFT)
        : List.copyOf(EnumSet.complementOf(EnumSet.of(SWIFT)));
  }

  /**
   * Returns a directory that shows the files in {@code disk}, adding to {@code cleanUp} what must
   * be closed, last first.
   */
  Path open(Path disk, Deque<Closeable> cleanUp) throws IOException {
    Path root =
        switch (this) {
          case DISK -> disk;
          case MEM -> fileSystem("mem", Map.of(), cleanUp).resolve("base");
          case TEMP -> fileSystem("temp", Map.of("maxMemory", "100"), cleanUp).resolve("base");
          case S3, S3_STRICT -> {
            String bucket = S3Server.shared().newBucket();
            cleanUp.push(() -> S3Server.shared().deleteBucket(bucket));
            yield opened(
                    URI.create("s3://" + bucket),
                    Data.with(S3Server.shared().settings(), "strict", this == S3_STRICT),
                    cleanUp)
                .resolve("base");
          }
          case S3_AWS ->
              onDialect(
                  Dialect.aws().with(Quirks.kmsByDefault("key")).with(HollowReply.nowAndThen()),
                  "base",
                  cleanUp);
          case S3_DIRECTORY_BUCKET, S3_EMULATED -> onDialect(Dialect.aws(), "base", cleanUp);
          case S3_R2 -> onDialect(Dialect.r2(), "base", cleanUp);
          case S3_GARAGE -> onDialect(Dialect.garage(), "base", cleanUp);
          case S3_CONFINED_ROLE ->
              onDialect(Dialect.aws().with(Roles.confinedTo("home/alice/")), "home/alice", cleanUp);
          case SWIFT -> {
            URI container = SwiftServer.newContainer().toUri();
            cleanUp.push(() -> SwiftServer.delete(Path.of(container)));
            yield opened(
                    URI.create("swift://test@" + container.getAuthority()),
                    SwiftServer.settings(),
                    cleanUp)
                .resolve("base");
          }
          case FILTER_ON_DISK ->
              Spillway.filtered(Files.createTempDirectory(disk.getParent(), "view"), "hex");
          case MOUNT_ON_DISK ->
              fileSystem(
                      "mount",
                      Map.of("root", Files.createTempDirectory(disk.getParent(), "mount")),
                      cleanUp)
                  .resolve("base");
          case MOUNT_ON_MEM, MOUNT_ON_S3 ->
              fileSystem(
                      "mount",
                      Map.of(
                          "root",
                          (this == MOUNT_ON_MEM ? MEM : S3)
                              .open(Files.createTempDirectory(disk.getParent(), "none"), cleanUp)),
                      cleanUp)
                  .resolve("base");
          case OWN_STORE -> {
            Spillway.register(new VarProvider());
            cleanUp.push(() -> Spillway.unregister("var"));
            yield Spillway.path("var://base");
          }
          case FTP, FTPS -> {
            FtpServer server =
                new FtpServer(
                    Files.createTempDirectory(disk.getParent(), "home"),
                    this == FTP ? null : Tls.LOOPBACK);
            cleanUp.push(server);
            yield opened(
                    server.uri,
                    this == FTP
                        ? FtpServer.LOGIN
                        : Data.with(FtpServer.LOGIN, "sslContext", Tls.LOOPBACK.context),
                    cleanUp)
                .resolve("base");
          }
          case SFTP -> {
            FileSystem sftp = SftpServer.shared().open();
            cleanUp.push(sftp);
            yield SftpServer.path(
                    sftp, Files.createTempDirectory(disk.getParent(), "served").toRealPath())
                .resolve("base");
          }
          case ARCHIVE ->
              opened(URI.create("archive:" + tar(disk).toUri() + "!/"), Map.of(), cleanUp)
                  .resolve("base");
          case HTTP, HTTPS -> {
            WebServer server = new WebServer(disk.getParent(), this == HTTP ? null : Tls.LOOPBACK);
            cleanUp.push(server);
            yield opened(
                    server.uri,
                    this == HTTP ? Map.of() : Map.of("sslContext", Tls.LOOPBACK.context),
                    cleanUp)
                .resolve(disk.getFileName().toString());
          }
          case DATA, IO -> disk;
        };
    if (capabilities.contains(WRITING) && this != DISK) {
      Spillway.copyTree(disk, root);
    }
    return root;
  }

  /** Returns a file of the directory that {@link #open} gave. */
  Path file(Path root, String name) throws IOException {
    return switch (this) {
      case DATA ->
          Path.of(
              URI.create(
                  "data:;base64,"
                      + Base64.getEncoder()
                          .encodeToString(Files.readAllBytes(root.resolve(name)))));
      case IO ->
          Spillway.rereadable(new ByteArrayInputStream(Files.readAllBytes(root.resolve(name))));
      default -> root.resolve(name);
    };
  }

  private Path onDialect(Dialect dialect, String directory, Deque<Closeable> cleanUp)
      throws IOException {
    DialectServer server = new DialectServer(dialect);
    cleanUp.push(server);
    String bucket = this == S3_DIRECTORY_BUCKET ? server.newDirectoryBucket() : server.newBucket();
    cleanUp.push(() -> assertThat(server.uploads(bucket)).as("uploads left behind").isEmpty());
    Map<String, ?> settings =
        this == S3_EMULATED
            ? Data.with(server.settings(), "strict", true, "emulateDisk", true)
            : server.settings();
    return opened(URI.create("s3://" + bucket), settings, cleanUp).resolve(directory);
  }

  private static Path fileSystem(String scheme, Map<String, ?> settings, Deque<Closeable> cleanUp)
      throws IOException {
    return opened(URI.create(scheme + "://" + Data.uniqueName()), settings, cleanUp);
  }

  private static Path opened(URI uri, Map<String, ?> settings, Deque<Closeable> cleanUp)
      throws IOException {
    FileSystem fileSystem = FileSystems.newFileSystem(uri, settings);
    cleanUp.push(fileSystem);
    return fileSystem.getPath("/");
  }

  private static Path tar(Path disk) throws IOException {
    Path file = disk.resolveSibling("files.tar.gz");
    try (TarArchiveOutputStream tar =
            new TarArchiveOutputStream(new GZIPOutputStream(Files.newOutputStream(file)), "UTF-8");
        Stream<Path> paths = Files.walk(disk)) {
      for (Path path : paths.toList()) {
        tar.putArchiveEntry(new TarArchiveEntry(path, "base/" + disk.relativize(path)));
        if (Files.isRegularFile(path)) {
          Files.copy(path, tar);
        }
        tar.closeArchiveEntry();
      }
    }
    return file;
  }
}
