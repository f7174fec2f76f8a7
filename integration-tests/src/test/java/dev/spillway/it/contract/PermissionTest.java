package dev.spillway.it.contract;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.attribute.PosixFilePermissions.asFileAttribute;
import static java.nio.file.attribute.PosixFilePermissions.fromString;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PermissionTest extends Contract {
  private Path file;

  @BeforeEach
  void openFile() throws IOException {
    needs(Capability.PERMISSIONS);
    assumeTrue(scratch.getFileSystem().supportedFileAttributeViews().contains("posix"));
    file = open("file").resolve("file");
  }

  private static String mode(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }

  @Test
  void theyAreSetAndReadByTypeAndByName() throws IOException {
    FileTime time = FileTime.fromMillis(1_000_000_000_000L);
    Files.setPosixFilePermissions(Files.setLastModifiedTime(file, time), fromString("rwxr---w-"));
    assertThat(Files.getAttribute(file, "posix:permissions")).isEqualTo(fromString("rwxr---w-"));
    Files.setAttribute(file, "posix:permissions", fromString("rw--wxr-x"));
    PosixFileAttributes typed = Files.readAttributes(file, PosixFileAttributes.class);
    assertThat(typed.permissions()).isEqualTo(fromString("rw--wxr-x"));
    assertThat(typed.lastModifiedTime()).isEqualTo(time);
    assertThat(Files.readAttributes(file, "posix:*"))
        .containsEntry("size", 4L)
        .containsEntry("owner", Files.getOwner(file))
        .containsEntry("group", typed.group());
    assertThat(file.getFileSystem().supportedFileAttributeViews()).contains("posix", "owner");
    assertThatThrownBy(
            () -> Files.setPosixFilePermissions(root.resolve("missing"), typed.permissions()))
        .isInstanceOf(NoSuchFileException.class);
  }

  @Test
  void aNewFileOrDirectoryTakesThoseItIsGiven() throws IOException {
    assertThat(
            mode(Files.createFile(root.resolve("new"), asFileAttribute(fromString("rwx------")))))
        .isEqualTo("rwx------");
    assertThat(
            mode(
                Files.createDirectory(root.resolve("d"), asFileAttribute(fromString("rwx------")))))
        .isEqualTo("rwx------");
  }

  @Test
  void theyOutlastAWriteAMoveAndACopy() throws IOException {
    Files.setPosixFilePermissions(file, fromString("rwxrw----"));
    assertThat(mode(Files.writeString(file, "new"))).isEqualTo("rwxrw----");
    assertThat(mode(Files.writeString(file, "er", APPEND))).isEqualTo("rwxrw----");
    Path moved = Files.move(file, root.resolve("moved"));
    assertThat(mode(moved)).isEqualTo("rwxrw----");
    assertThat(mode(Files.copy(moved, file, COPY_ATTRIBUTES))).isEqualTo("rwxrw----");
  }
}
