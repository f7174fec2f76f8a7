package dev.spillway.it.benchmark;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.spillway.Spillway;
import dev.spillway.memory.MemoryFileSystems;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** An empty directory on one of the subjects. */
record Place(Path root) implements Closeable {
  static Place on(String subject) throws IOException {
    return new Place(
        switch (subject) {
          case "spillway" ->
              Files.createDirectory(MemoryFileSystems.mem(Map.of()).getPath("/work"));
          case "spilled" ->
              Files.createDirectory(MemoryFileSystems.temp(Map.of()).getPath("/work"));
          case "jimfs" ->
              Jimfs.newFileSystem(
                      Configuration.unix().toBuilder()
                          .setAttributeViews("basic", "owner", "posix", "unix")
                          .build())
                  .getPath("/work");
          case "tmpfs" -> Files.createTempDirectory(Path.of("/dev/shm"), "benchmark");
          default -> Files.createTempDirectory("benchmark");
        });
  }

  /** Returns the paths of {@code count} files, 100 to a directory, with the directories made. */
  List<Path> paths(int count) throws IOException {
    List<Path> paths = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      paths.add(root.resolve("d" + i / 100 + "/f" + i));
      if (i % 100 == 0) {
        Files.createDirectory(paths.get(i).getParent());
      }
    }
    return paths;
  }

  @Override
  public void close() throws IOException {
    if (root.getFileSystem().equals(FileSystems.getDefault())) {
      Spillway.deleteTree(root);
    } else {
      root.getFileSystem().close();
    }
  }
}
