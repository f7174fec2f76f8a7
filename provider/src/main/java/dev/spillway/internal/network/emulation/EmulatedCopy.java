package dev.spillway.internal.network.emulation;

import static dev.spillway.internal.nio.SlashPath.keyOf;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Abandonable;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.BulkWork;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.KeptAttributes;
import dev.spillway.internal.storage.MetadataEdit;
import dev.spillway.internal.storage.Nesting;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.internal.storage.WholeFileStorage;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.CopyOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One copy or rename within an emulated disk, which open files follow. */
record EmulatedCopy(
    EmulatedDisk disk, EmulatedAttributes attributes, Path source, Path target, CopyMode mode) {
  private static final MetadataEdit KEEP_TIME =
      (present, time) ->
          time == null || present.contains(PosixMetadata.MTIME)
              ? Map.of()
              : Map.of(
                  PosixMetadata.MTIME,
                  PosixMetadata.timeText(Instant.ofEpochSecond(time.getEpochSecond())));
  private static final MetadataEdit NEW_TIME =
      (present, time) -> Map.of(PosixMetadata.MTIME, PosixMetadata.timeText(Instant.now()));

  /** Returns the mode in which the store keeps the time, or gives a new one, as a disk would. */
  static CopyMode onServer(CopyMode mode) {
    List<CopyOption> options = new ArrayList<>(mode.extra());
    options.add(mode.attributes() ? KEEP_TIME : NEW_TIME);
    if (mode.replace() || mode.atomic()) {
      options.add(REPLACE_EXISTING);
    }
    CopyOption[] all = options.toArray(CopyOption[]::new);
    CopyMode plain = mode.move() ? CopyMode.forMove(all) : CopyMode.forCopy(all);
    return mode.fresh() ? plain.intoNewDirectory() : plain;
  }

  private EmulatedFiles files() {
    return attributes.files();
  }

  private WholeFileStorage store() {
    return attributes.store();
  }

  /** Returns false, having changed nothing, for what the general copy does as well. */
  boolean run() throws IOException {
    List<Path> names = new ArrayList<>(List.of(source, target));
    for (EmulatedFile file : mode.move() ? files().below(source) : List.<EmulatedFile>of()) {
      Path path = file.path;
      if (keyOf(path).startsWith(EmulatedFiles.prefixOf(source))) {
        names.addAll(List.of(path, renamed(path)));
      }
    }
    return files().holding(names, () -> transfer(names));
  }

  private Path renamed(Path path) {
    return target.resolve(keyOf(path).substring(keyOf(source).length()).replaceFirst("^/", ""));
  }

  private boolean transfer(List<Path> names) throws IOException {
    if (!mode.move() && !mode.extra().isEmpty() && files().draftAt(source) == null) {
      // An option can select a version that is not the present one, or decrypt it.
      refuseTarget(false);
      files().unlink(target, this::transferStored);
      return true;
    }
    BasicFileAttributes what = attributes.plain(source);
    if (keyOf(source).equals(keyOf(target))) {
      return true;
    }
    if (what.isDirectory() && !mode.move()) {
      return false;
    }
    boolean replaces = refuseTarget(what.isDirectory());
    if (what.isDirectory()) {
      Nesting.refuseNesting(new StoragePath(disk, source), new StoragePath(disk, target));
    }
    if (mode.move()) {
      move(what.isDirectory(), replaces, names);
    } else if (files().draftAt(source) == null) {
      files().unlink(target, this::transferStored);
    } else {
      copyDraft();
    }
    return true;
  }

  /** Refuses what the store cannot know of, and returns whether something is there to replace. */
  private boolean refuseTarget(boolean directory) throws IOException {
    files().refuseBelowDraft(target);
    BasicFileAttributes existing = mode.fresh() ? null : attributes.existing(target);
    if (existing == null || keyOf(source).equals(keyOf(target))) {
      return false;
    }
    if (!mode.replace() && !mode.atomic()) {
      throw Failures.exists(target);
    }
    if (mode.atomic() && existing.isDirectory() != directory) {
      throw Failures.of(source, target, directory ? Failures.NOT_DIRECTORY : Failures.IS_DIRECTORY);
    }
    if (existing.isDirectory() && files().hasDraftsBelow(target)) {
      throw Failures.notEmpty(target);
    }
    return true;
  }

  private void transferStored() throws IOException {
    if (!store()
        .as(BulkWork.class)
        .copyDirectly(source, new StoragePath(store(), target), onServer(mode))) {
      throw Failures.of(source, target, "the server cannot copy it");
    }
  }

  /** Makes room for a file that is not stored yet. An object there stays until the file is. */
  private void clearForDraft() throws IOException {
    BasicFileAttributes existing = attributes.existing(target);
    if (existing != null && existing.isDirectory()) {
      disk.delete(target);
    }
    store().check(target, OpenMode.REPLACING);
  }

  private void copyDraft() throws IOException {
    BasicFileAttributes what = attributes.stat(source);
    Set<PosixFilePermission> permissions = attributes.metadata(source, what).permissions();
    try (InputStream in = disk.read(source, OpenMode.READING)) {
      files().unlink(target, this::clearForDraft);
      OutputStream out = disk.write(target, mode.forTarget(target, TRUNCATE_EXISTING));
      try {
        attributes.set(target, "posix", "permissions", permissions);
        Contents.copy(in, out);
        if (mode.attributes()) {
          KeptAttributes.copy(new StoragePath(disk, source), what, new StoragePath(disk, target));
        }
      } catch (Throwable e) {
        Failures.cleanUp(e, () -> Abandonable.abandon(out));
        throw e;
      }
      out.close();
    }
  }

  private void move(boolean directory, boolean replaces, List<Path> names) throws IOException {
    Set<String> held = names.stream().map(SlashPath::keyOf).collect(Collectors.toSet());
    List<EmulatedFile> open =
        (directory ? files().below(source).stream() : Stream.ofNullable(files().at(source)))
            .filter(file -> held.contains(keyOf(file.path)))
            .toList();
    List<Closeable> holds = open.stream().map(file -> file.shared.hold()).toList();
    try (Closeable release = () -> Failures.closeAll(holds)) {
      Map<EmulatedFile, @Nullable String> versions = new HashMap<>();
      for (EmulatedFile file : open) {
        Draft draft = file.draft();
        versions.put(file, file.presentVersion());
        if (draft != null) {
          draft.prepareMove(versions.get(file));
        }
      }
      files().unlink(target, () -> moveStored(directory));
      open.forEach(file -> files().rename(file, renamed(file.path)));
      for (EmulatedFile file : open) {
        Draft draft = file.draft();
        if (draft == null || draft.hasBasis()) {
          file.follow(versions.get(file));
        }
        if (draft != null) {
          draft.moved(directory ? draft.mayReplace() : replaces || mode.replace() || mode.atomic());
        }
      }
    }
  }

  private void moveStored(boolean directory) throws IOException {
    Draft draft = files().draftAt(source);
    if (draft != null
        ? draft.hasBasis()
        : !directory || store().statIfExists(source, false) != null) {
      transferStored();
      return;
    }
    // The store holds nothing of it, or only bytes that the draft has thrown away.
    clearForDraft();
    if (draft != null && !draft.mayReplace()) {
      return;
    }
    Path discarded = directory ? target : source;
    BasicFileAttributes stored = store().statIfExists(discarded, false);
    if (stored != null && !stored.isDirectory()) {
      store().delete(discarded);
    }
  }
}
