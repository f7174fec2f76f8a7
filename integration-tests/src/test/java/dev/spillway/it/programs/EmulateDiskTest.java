package dev.spillway.it.programs;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.S3Server;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import software.amazon.awssdk.core.sync.RequestBody;

/**
 * What {@code emulateDisk} stores, what other clients see of it, and what is refused without it.
 */
@Tag("store")
class EmulateDiskTest extends InPlaces {
  private static final FileTime TIME =
      FileTime.from(Instant.ofEpochSecond(1_000_000_000, 5_000_000));

  private Path root;
  private Path other;

  @BeforeEach
  void connect() throws IOException {
    other = s3("cacheTtl", "0");
    relay();
    root = s3("emulateDisk", true, "partSize", "5MiB", "cacheTtl", "1h");
  }

  private Map<String, String> metadata(String key) {
    return S3Server.shared()
        .sdk
        .headObject(request -> request.bucket(bucket()).key(key))
        .metadata();
  }

  private Path put(String key, String name, String value) {
    S3Server.shared()
        .sdk
        .putObject(
            request -> request.bucket(bucket()).key(key).metadata(Map.of(name, value)),
            RequestBody.empty());
    return root.resolve(key);
  }

  private static FileAttribute<?> permissions(String text) {
    return PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(text));
  }

  @Test
  void withoutItEachRefusalNamesTheSetting() throws IOException {
    put("theirs/file", "colour", "blue");
    Path file = Files.writeString(other.resolve("file"), "x");
    for (Path path : List.of(file, Spillway.filtered(file, "none"))) {
      try (FileChannel channel = FileChannel.open(path, WRITE)) {
        List<ThrowingCallable> refused =
            List.of(
                () -> Files.move(path, path.resolveSibling("moved"), ATOMIC_MOVE),
                () -> Files.setLastModifiedTime(path, TIME),
                () -> Files.getPosixFilePermissions(path),
                () -> Files.getAttribute(path, "owner:owner"),
                () -> Files.createFile(path.resolveSibling("new"), permissions("rw-------")),
                () -> Files.createDirectory(path.resolveSibling("new"), permissions("rwx------")),
                () ->
                    FileChannel.open(Files.createDirectory(path.resolveSibling(Data.uniqueName())))
                        .close(),
                () -> FileChannel.open(path.resolveSibling("theirs")).close(),
                channel::lock);
        refused.forEach(call -> assertThatThrownBy(call).hasMessageContaining("emulateDisk"));
      }
    }
  }

  @Test
  void aStreamWhoseFilterFailsAsItClosesLetsGoOfTheFile() throws IOException {
    Path file = Files.writeString(root.resolve("file"), "old");
    Files.setAttribute(file, "filter:write", "digest(expect=" + "0".repeat(64) + ")");
    OutputStream out = Files.newOutputStream(file);
    out.write(Data.utf8("bad"));
    Files.setLastModifiedTime(file, TIME);
    assertThatThrownBy(out::close).hasMessageContaining("digest");
    Files.setAttribute(file, "filter:write", "");
    assertThat(Files.readString(file)).isEqualTo("old");
    Files.writeString(file, "new");
    assertThat(other.resolve("file")).hasContent("new");
  }

  @Test
  void withoutItTheLaterOfTwoChannelsFails() throws IOException {
    Path file = Files.writeString(other.resolve("file"), "OLD CONTENT, LONGER");
    FileChannel first = FileChannel.open(file, WRITE);
    first.write(bytes("hello"));
    try (FileChannel second = FileChannel.open(file, WRITE)) {
      second.truncate(5);
    }
    assertThatThrownBy(first::close).hasMessageContaining("another writer");
  }

  @Test
  void attributesOfAnOpenFileGoUpWithItsBytes() throws IOException {
    Path file = root.resolve("file");
    try (FileChannel channel =
        FileChannel.open(file, Set.of(CREATE_NEW, WRITE), permissions("rw-r-----"))) {
      channel.write(bytes("abc"));
      Files.setLastModifiedTime(file, TIME);
      Files.setAttribute(file, "user:colour", Data.utf8("blue"));
      assertThat(mode(file)).isEqualTo("rw-r-----");
      assertThat(Files.readAttributes(file, "s3:*")).containsEntry("etag", null);
      assertThat(other.resolve("file")).doesNotExist();
      relay().reset();
    }
    assertThat(relay().methods()).containsOnlyOnce("PUT");
    assertThat(metadata("file"))
        .containsAllEntriesOf(
            Map.of("mode", "100640", "mtime", "1000000000.005000000", "colour", "blue"));
    assertThat(Files.readAttributes(file, "user:*")).containsOnlyKeys("colour");
    assertThat(Files.getLastModifiedTime(file)).isEqualTo(TIME);
  }

  @Test
  void aLargeFileIsSentWhileItIsWrittenAndCanStillBeRenamed() throws IOException {
    byte[] content = Data.random(6 * Data.MIB);
    for (String name : List.of("first", "renamed")) {
      try (OutputStream out = Files.newOutputStream(root.resolve("first"))) {
        out.write(content);
        assertThat(
                S3Server.shared()
                    .sdk
                    .listMultipartUploads(request -> request.bucket(bucket()))
                    .uploads())
            .hasSize(1);
        Files.move(root.resolve("first"), root.resolve(name), ATOMIC_MOVE);
        Files.setLastModifiedTime(chmod(root.resolve(name), "rwx------"), TIME);
      }
      assertThat(metadata(name))
          .containsEntry("mode", "100700")
          .containsEntry("mtime", "1000000000.005000000");
    }
    assertThat(Data.names(other)).containsExactly("renamed");
    assertThat(Files.readAllBytes(other.resolve("renamed"))).isEqualTo(content);
    relay().reset();
    Files.writeString(root.resolve("renamed"), "more", APPEND);
    assertThat(relay().bytes()).isLessThan(Data.MIB);
    assertThat(mode(root.resolve("renamed"))).isEqualTo("rwx------");
    assertThat(Files.getLastModifiedTime(root.resolve("renamed"))).isGreaterThan(TIME);
  }

  @Test
  void othersSeeTheOldTargetUntilARenamedFileIsClosed() throws IOException {
    Path target = Files.writeString(root.resolve("target"), "old");
    try (FileChannel channel = FileChannel.open(root.resolve("tmp"), CREATE_NEW, WRITE)) {
      channel.write(bytes("new"));
      channel.force(true);
      Files.move(root.resolve("tmp"), target, ATOMIC_MOVE);
      assertThat(Files.readString(target)).isEqualTo("new");
      assertThat(Files.readString(other.resolve("target"))).isEqualTo("old");
    }
    assertThat(Data.names(other)).containsExactly("target");
    assertThat(Files.readString(other.resolve("target"))).isEqualTo("new");
  }

  @Test
  void anAbandonedChannelKeepsTheOldObjectAndFailsItsPartners() throws IOException {
    Path file = Files.writeString(root.resolve("file"), "old");
    FileChannel partner = FileChannel.open(file, WRITE);
    try (OutputStream out = Files.newOutputStream(file)) {
      partner.write(bytes("new"));
      Spillway.abandon(out);
    }
    assertThatThrownBy(partner::close).hasMessageContaining("nothing was stored");
    assertThat(Files.readString(file)).isEqualTo("old");
  }

  @Test
  void aChangeInPlaceDoesNotOverwriteAnotherClient() throws IOException {
    FileChannel channel = FileChannel.open(Files.writeString(root.resolve("file"), "old"), WRITE);
    channel.write(bytes("O"));
    Files.writeString(other.resolve("file"), "theirs");
    assertThatThrownBy(channel::close).hasMessageContaining("another writer");
    assertThat(Files.readString(root.resolve("file"))).isEqualTo("theirs");
  }

  @Test
  void aReaderOutlivesTheDeleteOfALargeObject() throws IOException {
    byte[] content = Data.random(Data.MIB);
    try (InputStream in = Files.newInputStream(Files.write(root.resolve("file"), content))) {
      Files.delete(root.resolve("file"));
      assertThat(in.readAllBytes()).isEqualTo(content);
    }
  }

  @Test
  void locksHoldBetweenConnectionsOfThisJvm() throws IOException {
    Path file = Files.createFile(root.resolve("lock"));
    try (FileChannel second = FileChannel.open(s3("emulateDisk", true).resolve("lock"), WRITE)) {
      try (FileChannel first = FileChannel.open(file, WRITE)) {
        assertThat(first.lock().isValid()).isTrue();
        assertThatThrownBy(second::tryLock).isInstanceOf(OverlappingFileLockException.class);
      }
      assertThat(second.tryLock().isValid()).isTrue();
    }
  }

  @Test
  void closingAFileSystemFreesItsLocks() throws IOException {
    FileChannel channel = FileChannel.open(Files.createFile(root.resolve("lock")), WRITE);
    assertThat(channel.lock().isValid()).isTrue();
    root.getFileSystem().close();
    try (FileChannel next = FileChannel.open(s3("emulateDisk", true).resolve("lock"), WRITE)) {
      assertThat(next.tryLock().isValid()).isTrue();
    }
  }

  @Test
  void aTimeCanBeGivenAtCreation() throws IOException {
    FileAttribute<FileTime> time =
        new FileAttribute<>() {
          @Override
          public String name() {
            return "basic:lastModifiedTime";
          }

          @Override
          public FileTime value() {
            return TIME;
          }
        };
    try (FileChannel channel =
        FileChannel.open(root.resolve("file"), Set.of(CREATE, WRITE), time)) {
      channel.write(bytes("abc"));
    }
    assertThat(Files.getLastModifiedTime(root.resolve("file"))).isEqualTo(TIME);
    assertThat(Files.getLastModifiedTime(Files.createDirectory(root.resolve("d"), time)))
        .isEqualTo(TIME);
  }

  @Test
  void aMountOfAnEmptyPrefixHasPermissions() throws IOException {
    try (FileSystem mount =
        FileSystems.newFileSystem(
            URI.create("mount://" + Data.uniqueName()), Map.of("root", root.resolve("nothing")))) {
      assertThat(mode(mount.getPath("/"))).isEqualTo("rwxr-xr-x");
    }
  }

  @Test
  void aMovedDirectoryKeepsModesAndTimes() throws IOException {
    Files.setLastModifiedTime(
        Files.createDirectory(root.resolve("d"), permissions("rwxr-x---")), TIME);
    long stored = Files.getLastModifiedTime(put("d/theirs", "colour", "blue")).to(TimeUnit.SECONDS);
    Path moved = Files.move(root.resolve("d"), root.resolve("e"), ATOMIC_MOVE);
    assertThat(mode(moved)).isEqualTo("rwxr-x---");
    assertThat(Files.getLastModifiedTime(moved)).isEqualTo(TIME);
    assertThat(metadata("e/theirs"))
        .containsEntry("mtime", Long.toString(stored))
        .containsEntry("colour", "blue");
    assertThatThrownBy(() -> chmod(root, "rwx------")).hasMessageContaining("the root");
  }

  @ParameterizedTest
  @CsvSource({
    "f, 100640, rw-r-----",
    "f, 0100755, rwxr-xr-x",
    "f, 33184, rw-r-----",
    "f, 33261, rwxr-xr-x",
    "f, 666, rw-rw-rw-",
    "f, 400, r--------",
    "f, 420, rw-r--r--",
    "f, 384, rw-------",
    "f, rwx, rw-r--r--",
    "f, 99999999999, rw-r--r--",
    "d/, 40750, rwxr-x---",
    "d/, 16872, rwxr-x---",
    "d/, 448, rwx------",
    "d/, 511, rwxrwxrwx",
    "d/, 700, rwx------"
  })
  void aModeIsReadAsRcloneOrS3fsSpellsIt(String key, String spelling, String expected)
      throws IOException {
    assertThat(mode(put(key, "mode", spelling))).isEqualTo(expected);
  }

  @Test
  void aModeFromS3fsStaysDecimalAndOwnersAreNumbers() throws IOException {
    Path file = chmod(put("f", "mode", "33188"), "rwx------");
    UserPrincipalLookupService names = root.getFileSystem().getUserPrincipalLookupService();
    assertThat(Files.getOwner(Files.setOwner(file, names.lookupPrincipalByName("1234"))).getName())
        .isEqualTo("1234");
    assertThat(metadata("f")).containsEntry("mode", "33216").containsEntry("uid", "1234");
    assertThatThrownBy(() -> Files.setOwner(file, names.lookupPrincipalByName("no-number")))
        .hasMessageContaining("is a number");
  }

  @ParameterizedTest
  @CsvSource({
    "1000000000, 2001-09-09T01:46:40Z",
    "1000000000.5, 2001-09-09T01:46:40.5Z",
    "-1.25, 1969-12-31T23:59:58.75Z",
    "2001-09-09T03:46:40+02:00, 2001-09-09T01:46:40Z"
  })
  void aTimeIsReadInEachSpelling(String spelling, Instant expected) throws IOException {
    assertThat(Files.getLastModifiedTime(put("f", "mtime", spelling)).toInstant())
        .isEqualTo(expected);
  }

  @Test
  void rcloneAndSpillwayReadEachOthersModesAndTimes() throws Exception {
    assumeTrue(Programs.isLinux() && Programs.isInstalled("rclone"));
    Path up = Files.createDirectory(scratch.resolve("up"));
    Files.setLastModifiedTime(
        chmod(Files.writeString(up.resolve("theirs"), "1"), "rwxr-x---"), TIME);
    rclone(up, "store:" + bucket());
    assertThat(mode(root.resolve("theirs"))).isEqualTo("rwxr-x---");
    assertThat(Files.getLastModifiedTime(root.resolve("theirs"))).isEqualTo(TIME);

    Files.setLastModifiedTime(
        chmod(Files.writeString(root.resolve("ours"), "2"), "rwx---r--"), TIME);
    rclone("store:" + bucket(), scratch.resolve("down"));
    assertThat(mode(scratch.resolve("down/ours"))).isEqualTo("rwx---r--");
    assertThat(Files.getLastModifiedTime(scratch.resolve("down/ours"))).isEqualTo(TIME);
  }

  private void rclone(Object source, Object target) throws Exception {
    Path config =
        Files.writeString(
            scratch.resolve("rclone.conf"),
            String.join(
                "\n",
                "[store]",
                "type = s3",
                "provider = Other",
                "env_auth = false",
                "no_check_bucket = true",
                "endpoint = " + S3Server.shared().endpoint,
                "region = " + S3Server.REGION,
                "access_key_id = " + S3Server.ACCESS_KEY,
                "secret_access_key = " + S3Server.SECRET));
    ProcessBuilder command =
        Programs.command(
            "rclone",
            "--config",
            config,
            "--cache-dir",
            scratch.resolve("cache"),
            "--retries",
            1,
            "--metadata",
            "copy",
            source,
            target);
    command.environment().keySet().removeIf(name -> name.matches("(?i)RCLONE_.*|.*_proxy"));
    Programs.run(command, new byte[0]).succeeded();
  }
}
