package dev.spillway.it.release.v0_2_0;

import static dev.spillway.it.release.Checks.check;
import static dev.spillway.it.release.Checks.holds;
import static dev.spillway.it.release.Checks.same;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.spillway.it.release.Samples;
import dev.spillway.it.release.Stage;
import dev.spillway.settings.Settings;
import dev.spillway.store.FileDetails;
import dev.spillway.store.FileInfo;
import dev.spillway.store.Store;
import dev.spillway.store.StoreProvider;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** docs/extending.md: a store of the program's own with links, modes, times and handles. */
final class StoreUse {
  private StoreUse() {}

  static void run(Stage stage) {
    check("a store that is like a disk", () -> use(stage.scratch()));
  }

  private static void use(Path disk) throws IOException {
    StoreProvider provider =
        new StoreProvider("like", StoreProvider.Addressing.HOST) {
          @Override
          protected Store open(String host, Settings settings) {
            return new DiskStore(disk);
          }
        };
    try (FileSystem like = provider.newFileSystem(URI.create("like://host/"), Map.of())) {
      Set<PosixFilePermission> mode = PosixFilePermissions.fromString("rwx------");
      Path draft = Files.writeString(like.getPath("/draft"), "text");
      Files.setLastModifiedTime(Files.setPosixFilePermissions(draft, mode), FileTime.fromMillis(5));
      Path file = Files.move(draft, like.getPath("/file"), ATOMIC_MOVE);
      Path link = Files.createSymbolicLink(like.getPath("/link"), file.getFileName());
      Files.createLink(like.getPath("/second"), file);

      same(Samples.tree(like.getPath("/")), List.of("file", "link", "second"));
      holds(Files.isSymbolicLink(link), "it is no link");
      same(Files.readSymbolicLink(link), file.getFileName());
      same(Files.readString(link), "text");
      PosixFileAttributes found = Files.readAttributes(link, PosixFileAttributes.class);
      same(found.permissions(), mode);
      same(found.lastModifiedTime(), FileTime.fromMillis(5));
      same(found.owner().getName() + ":" + found.group().getName(), "me:us");
    }
  }

  private record DiskStore(Path disk) implements Store {
    @Override
    public FileInfo stat(String path) throws IOException {
      FileDetails found = details(path, true);
      return found == null
          ? null
          : new FileInfo(
              found.kind() == FileDetails.Kind.DIRECTORY, found.size(), found.modified());
    }

    @Override
    public FileDetails details(String path, boolean followLink) throws IOException {
      LinkOption[] how = followLink ? new LinkOption[0] : new LinkOption[] {NOFOLLOW_LINKS};
      if (!Files.exists(disk.resolve(path), how)) {
        return null;
      }
      PosixFileAttributes found =
          Files.readAttributes(disk.resolve(path), PosixFileAttributes.class, how);
      FileDetails.Kind kind =
          found.isSymbolicLink()
              ? FileDetails.Kind.LINK
              : found.isDirectory() ? FileDetails.Kind.DIRECTORY : FileDetails.Kind.FILE;
      return FileDetails.of(path, kind, found.size(), found.lastModifiedTime().toInstant())
          .withAccessed(found.lastAccessTime().toInstant())
          .withPermissions(found.permissions())
          .withOwners("me", "us");
    }

    @Override
    public Iterable<String> list(String directory) {
      return List.of(disk.resolve(directory).toFile().list());
    }

    @Override
    public InputStream read(String path) throws IOException {
      throw new IOException("the handle was passed over");
    }

    @Override
    public Handle openHandle(FileDetails file) throws IOException {
      byte[] bytes = Files.readAllBytes(disk.resolve(file.path()));
      return new Handle() {
        @Override
        public FileDetails details() {
          return file;
        }

        @Override
        public InputStream read(long offset) {
          return new ByteArrayInputStream(bytes, (int) offset, bytes.length);
        }

        @Override
        public void close() {}
      };
    }

    @Override
    public void write(String path, InputStream content) throws IOException {
      Files.write(disk.resolve(path), content.readAllBytes());
    }

    @Override
    public boolean renameAtomically(String source, String target) throws IOException {
      Files.move(disk.resolve(source), disk.resolve(target), ATOMIC_MOVE);
      return true;
    }

    @Override
    public boolean canSetTimes() {
      return true;
    }

    @Override
    public boolean setTimes(String path, Instant modified, Instant accessed) throws IOException {
      Files.setLastModifiedTime(disk.resolve(path), FileTime.from(modified));
      return true;
    }

    @Override
    public boolean hasLinks() {
      return true;
    }

    @Override
    public String linkTarget(String path) throws IOException {
      Path link = disk.resolve(path);
      return Files.isSymbolicLink(link) ? Files.readSymbolicLink(link).toString() : null;
    }

    @Override
    public void createSymbolicLink(String path, String target) throws IOException {
      Files.createSymbolicLink(disk.resolve(path), Path.of(target));
    }

    @Override
    public void createHardLink(String path, String existing) throws IOException {
      Files.createLink(disk.resolve(path), disk.resolve(existing));
    }

    @Override
    public boolean hasPermissions() {
      return true;
    }

    @Override
    public void setPermissions(String path, Set<PosixFilePermission> permissions)
        throws IOException {
      Files.setPosixFilePermissions(disk.resolve(path), permissions);
    }
  }
}
