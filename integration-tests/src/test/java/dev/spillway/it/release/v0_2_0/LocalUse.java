package dev.spillway.it.release.v0_2_0;

import static dev.spillway.it.release.Checks.check;
import static dev.spillway.it.release.Checks.holds;
import static dev.spillway.it.release.Checks.refused;
import static dev.spillway.it.release.Checks.same;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.spillway.Spillway;
import dev.spillway.it.release.Samples;
import dev.spillway.it.release.Stage;
import dev.spillway.memory.MemoryFileSystems;
import java.io.IOException;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;

/** What is new in docs/memory.md, docs/windows.md, docs/archive.md and docs/filters.md. */
final class LocalUse {
  private LocalUse() {}

  static void run(Stage stage) {
    check("the settings that come from Jimfs", LocalUse::settings);
    check("Windows' rules", LocalUse::windows);
    check("an archive's encoding and modes", () -> archive(stage.scratch()));
    check("mapping a filtered file", () -> map(stage.scratch()));
    check("the parameters of text and auto", () -> parameters(stage.scratch()));
    check("the flight recorder's event of a spill", () -> spill(stage.scratch()));
  }

  private static void parameters(Path folder) throws IOException {
    Path raw = folder.resolve("a.gz");
    Files.write(Spillway.filtered(raw, "gzip"), "да\r\n".getBytes(Charset.forName("IBM866")));
    Files.writeString(raw, "junk", APPEND);
    String codec = "filter:codec=auto(lenient=true,memoryLimit=64MiB)";
    same(
        Files.readString(Spillway.path(codec + "/read=text(fallback=IBM866)/resource=" + raw)),
        "да\n");
  }

  private static void spill(Path folder) throws IOException {
    try (Recording recording = new Recording();
        FileSystem temp = MemoryFileSystems.temp(Map.of("maxMemory", "1KiB"))) {
      recording.start();
      Files.write(temp.getPath("/large"), Samples.random(200_000));
      recording.dump(folder.resolve("job.jfr"));
    }
    holds(
        RecordingFile.readAllEvents(folder.resolve("job.jfr")).stream()
            .anyMatch(
                event ->
                    event.getEventType().getName().equals("dev.spillway.Spill")
                        && event.hasField("size")
                        && event.hasField("directory")),
        "there is none");
  }

  private static String modeOf(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }

  private static void settings() throws IOException {
    try (FileSystem memory =
        MemoryFileSystems.mem(
            Map.of(
                "workingDirectory", "/work",
                "umask", "077",
                "caseSensitive", false,
                "timeResolution", "2s"))) {
      Files.setLastModifiedTime(Files.createFile(memory.getPath("Ä")), FileTime.fromMillis(3999));
      Path file = memory.getPath("/work/ä");
      same(modeOf(file), "rw-------");
      same(Files.getLastModifiedTime(file), FileTime.fromMillis(2000));
    }
  }

  private static void windows() throws Exception {
    try (FileSystem memory =
        MemoryFileSystems.mem(
            Map.of("platform", "windows", "strict", true, "roots", "C:\\,D:\\"))) {
      Path file = Files.writeString(memory.getPath("D:\\notes."), "text");
      same(Samples.tree(memory.getPath("D:\\")), List.of("notes"));
      refused(FileSystemException.class, () -> Files.createFile(memory.getPath("D:\\NUL.txt")));
      try (FileChannel channel = FileChannel.open(file, WRITE)) {
        channel.lock();
        refused(IOException.class, () -> Files.readString(file));
      }
    }
  }

  private static void archive(Path folder) throws IOException {
    Path zip = folder.resolve("old.zip");
    try (ZipOutputStream out =
        new ZipOutputStream(Files.newOutputStream(zip), Charset.forName("IBM866"))) {
      out.putNextEntry(new ZipEntry("файл"));
      out.write('x');
    }
    try (FileSystem archive =
        FileSystems.newFileSystem(
            URI.create("archive:" + zip.toUri() + "!/"),
            Map.of("encoding", "IBM866", "memoryLimit", "64MiB"))) {
      same(Files.readString(archive.getPath("/файл")), "x");
      same(modeOf(archive.getPath("/файл")), "rw-r--r--");
    }
  }

  private static void map(Path folder) throws IOException {
    Path file = Files.writeString(Spillway.filtered(folder.resolve("a.gz"), "gzip"), "mapped");
    try (FileChannel channel = FileChannel.open(file)) {
      same(UTF_8.decode(channel.map(FileChannel.MapMode.READ_ONLY, 1, 3)).toString(), "app");
    }
  }
}
