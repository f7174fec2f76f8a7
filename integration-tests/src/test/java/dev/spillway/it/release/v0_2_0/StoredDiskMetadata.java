package dev.spillway.it.release.v0_2_0;

import static dev.spillway.it.release.Checks.check;
import static dev.spillway.it.release.Checks.holds;
import static dev.spillway.it.release.Checks.refused;
import static dev.spillway.it.release.Checks.same;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.spillway.it.release.Samples;
import dev.spillway.it.release.Stored;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The modes, times and owners of {@code emulateDisk}, seen with it and without. */
record StoredDiskMetadata(Path root, Path plain) implements Stored {
  private static final FileTime TIME = FileTime.from(Instant.ofEpochSecond(1_000_000_000, 5));
  private static final Map<String, byte[]> FILES =
      Map.of("directory/small", Samples.random(100), "directory/large", Samples.random(6 << 20));

  @Override
  public void store() throws IOException {
    Files.createDirectory(root);
    Path directory = Files.createDirectory(root.resolve("directory"));
    for (Map.Entry<String, byte[]> file : FILES.entrySet()) {
      Path path = root.resolve(file.getKey());
      try (OutputStream out = Files.newOutputStream(path, CREATE_NEW)) {
        out.write(file.getValue());
        out.flush();
        describe(path, "rw-r-----");
      }
    }
    describe(directory, "rwx--x---");
  }

  private static void describe(Path path, String mode) throws IOException {
    UserPrincipalLookupService names = path.getFileSystem().getUserPrincipalLookupService();
    PosixFileAttributeView view = Files.getFileAttributeView(path, PosixFileAttributeView.class);
    view.setPermissions(PosixFilePermissions.fromString(mode));
    view.setOwner(names.lookupPrincipalByName("1234"));
    view.setGroup(names.lookupPrincipalByGroupName("56"));
    view.setTimes(TIME, null, null);
  }

  private static FileTime isDescribed(Path path, String mode) throws IOException {
    PosixFileAttributes found = Files.readAttributes(path, PosixFileAttributes.class);
    same(PosixFilePermissions.toString(found.permissions()), mode);
    same(found.owner().getName() + ":" + found.group().getName(), "1234:56");
    return found.lastModifiedTime();
  }

  @Override
  public void read() {
    FILES.forEach(
        (key, content) ->
            check(
                "the attributes of " + root.toUri() + key,
                () -> {
                  same(isDescribed(root.resolve(key), "rw-r-----"), TIME);
                  same(Files.readAllBytes(root.resolve(key)), content);
                  same(Files.readAllBytes(plain.resolve(key)), content);
                  List<String> metadata = new ArrayList<>();
                  for (String name : List.of("mode", "mtime", "uid", "gid")) {
                    Object value = Files.getAttribute(plain.resolve(key), "user:" + name);
                    metadata.add(new String((byte[]) value, UTF_8));
                  }
                  same(metadata, List.of("100640", "1000000000.000000005", "1234", "56"));
                }));
    check(
        "the attributes of a directory in " + root.toUri(),
        () -> same(isDescribed(root.resolve("directory"), "rwx--x---"), TIME));
  }

  @Override
  public void change() {
    FILES.forEach(
        (key, content) ->
            check(
                "renaming, locking and changing " + root.toUri() + key,
                () -> {
                  Path file = Files.move(root.resolve(key), root.resolve(key + "2"), ATOMIC_MOVE);
                  same(isDescribed(file, "rw-r-----"), TIME);
                  try (FileChannel channel = FileChannel.open(file, READ, WRITE);
                      FileChannel other = FileChannel.open(file, WRITE)) {
                    channel.lock();
                    refused(OverlappingFileLockException.class, other::tryLock);
                    channel.write(ByteBuffer.wrap(Samples.utf8("!")), content.length);
                    same(other.size(), content.length + 1L);
                  }
                  holds(isDescribed(file, "rw-r-----").compareTo(TIME) > 0, "the time stayed");
                  same(
                      Files.readAllBytes(plain.resolve(key + "2")),
                      Samples.join(content, Samples.utf8("!")));
                }));
  }
}
