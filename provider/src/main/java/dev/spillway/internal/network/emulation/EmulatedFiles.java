package dev.spillway.internal.network.emulation;

import static dev.spillway.internal.nio.SlashPath.keyOf;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.IoSupplier;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.KeyedObjects;
import dev.spillway.internal.storage.open.NameLocks;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The open objects of one file system, by key.
 *
 * <p>Whatever opens, renames or deletes holds the names that it works on, then the files. Changes
 * to the table are guarded by {@code this}.
 */
final class EmulatedFiles {
  private final NavigableMap<String, EmulatedFile> files = new ConcurrentSkipListMap<>();
  private final NameLocks names = new NameLocks();
  private final KeyedObjects objects;

  EmulatedFiles(KeyedObjects objects) {
    this.objects = objects;
  }

  static String prefixOf(Path directory) {
    String key = keyOf(directory);
    return key.isEmpty() ? key : key + "/";
  }

  <T> T holding(Collection<Path> paths, IoSupplier<T> work) throws IOException {
    return names.holding(paths.stream().map(SlashPath::keyOf).toList(), work);
  }

  /** Runs {@code change} while no channel of the path can start, change or store a draft. */
  void whileStill(Path path, Closeable change) throws IOException {
    holding(
        List.of(path),
        () -> {
          EmulatedFile file = at(path);
          try (Closeable held = file == null ? null : file.shared.hold()) {
            change.close();
          }
          return path;
        });
  }

  @Nullable EmulatedFile at(Path path) {
    return files.isEmpty() ? null : files.get(keyOf(path));
  }

  @Nullable Draft draftAt(Path path) {
    EmulatedFile file = at(path);
    return file == null ? null : file.draft();
  }

  /** Returns the open files at any depth below a directory. */
  List<EmulatedFile> below(Path directory) {
    String prefix = prefixOf(directory);
    // '0' follows '/'.
    return List.copyOf(
        (prefix.isEmpty() ? files : files.subMap(prefix, keyOf(directory) + '0')).values());
  }

  /**
   * Returns the entries of a directory that are drafts or lead to some; the store may know neither.
   */
  Set<String> draftNames(Path directory) {
    String prefix = prefixOf(directory);
    return below(directory).stream()
        .filter(file -> file.draft() != null)
        .map(file -> keyOf(file.path))
        .filter(key -> key.startsWith(prefix))
        .map(key -> key.substring(prefix.length()).split("/", 2)[0])
        .collect(Collectors.toCollection(TreeSet::new));
  }

  boolean hasDraftsBelow(Path directory) {
    return !draftNames(directory).isEmpty();
  }

  void refuseBelowDraft(Path path) throws FileSystemException {
    for (Path above = path.toAbsolutePath().normalize().getParent();
        above != null;
        above = above.getParent()) {
      if (draftAt(above) != null) {
        throw Failures.of(path, Failures.NOT_DIRECTORY);
      }
    }
  }

  synchronized EmulatedFile retain(Path path) {
    EmulatedFile file =
        files.computeIfAbsent(keyOf(path), key -> new EmulatedFile(path, objects.fileKeyOf(path)));
    file.users++;
    return file;
  }

  synchronized void release(EmulatedFile file) {
    if (--file.users == 0) {
      files.remove(keyOf(file.path), file);
    }
  }

  synchronized void rename(EmulatedFile file, Path path) {
    if (files.remove(keyOf(file.path), file)) {
      file.path = path;
      files.put(keyOf(path), file);
      JvmLocks.move(file, objects.fileKeyOf(path));
      file.shared.storedWasReplaced();
    }
  }

  /** Runs {@code removal}, which deletes or replaces a file. Its channels keep the old bytes. */
  void unlink(Path path, Closeable removal) throws IOException {
    EmulatedFile file = at(path);
    if (file == null) {
      removal.close();
      return;
    }
    file.shared.unlink(removal);
    synchronized (this) {
      files.remove(keyOf(path), file);
      JvmLocks.move(file, file);
    }
  }
}
