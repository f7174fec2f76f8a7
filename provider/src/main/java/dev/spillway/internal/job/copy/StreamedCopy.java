package dev.spillway.internal.job.copy;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.channel.Holes;
import dev.spillway.internal.bytes.channel.SparseOutputStream;
import dev.spillway.internal.filter.layer.FilteringStorage;
import dev.spillway.internal.storage.Aliases;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.KeptAttributes;
import dev.spillway.internal.storage.KeyedObjects;
import dev.spillway.internal.storage.Links;
import dev.spillway.internal.storage.Nesting;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.SpareNames;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.Storage;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.internal.storage.Traits;
import dev.spillway.internal.storage.VersionedDelete;
import dev.spillway.internal.storage.WholeFileStorage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One copy or move that reads and writes the bytes. The old target stays until the new one is
 * whole, and the source until then.
 */
final class StreamedCopy {
  /** Transfers an entry of a directory. */
  interface Mover {
    void run(StoragePath source, StoragePath target, CopyMode mode) throws IOException;
  }

  private final StoragePath source;
  private final StoragePath target;
  private final CopyMode mode;
  private final Mover mover;
  private final Storage from;
  private final Storage to;
  private boolean changedTarget;

  StreamedCopy(StoragePath source, StoragePath target, CopyMode mode, Mover mover) {
    this.source = source;
    this.target = target;
    this.mode = mode;
    this.mover = mover;
    this.from = source.storage();
    this.to = target.storage();
  }

  boolean hasChangedTarget() {
    return changedTarget;
  }

  void run() throws IOException {
    mode.refuseAtomic(source.path(), target.path(), "the bytes must be copied");
    BasicFileAttributes what =
        mode.source() != null ? mode.source() : from.stat(source.path(), mode.follow());
    BasicFileAttributes existing = existingTarget();
    if (existing != null && source.isSameFile(target, mode.follow(), false)) {
      return;
    }
    if (existing != null && !mode.replace() && !existing.isOther()) {
      throw Failures.exists(target.path());
    }
    if (existing != null && (mode.move() || what.isDirectory())) {
      Aliases.refuseOneEntry(source, target);
    }
    if (existing != null && !existing.isSymbolicLink() && what.isSymbolicLink()) {
      Aliases.refuseLinkOntoItsFile(source, target);
    }
    String before = mode.move() && what.isRegularFile() ? fingerprint() : null;
    if (what.isDirectory() || what.isSymbolicLink()) {
      recreate(what, existing);
      if (mode.move() && what.isDirectory() && !moveEntries()) {
        return;
      }
    } else {
      copyFile(existing);
    }
    changedTarget = true;
    if (mode.attributes() && !what.isOther() && (existing == null || !existing.isOther())) {
      KeptAttributes.copy(source, what, target);
    }
    if (mode.move()) {
      deleteSource(before);
    }
  }

  private String fingerprint() throws IOException {
    return mode.source() instanceof Stat listed && !listed.version().isEmpty()
        ? listed.version()
        : source.fingerprint();
  }

  /** Deletes the source, unless another writer has changed it since it had that fingerprint. */
  private void deleteSource(@Nullable String before) throws IOException {
    StoragePath bottom = source.bottom(false);
    if (before != null && bottom.storage() instanceof VersionedDelete versioned) {
      try {
        versioned.delete(bottom.path(), before);
      } catch (FileChangedException e) {
        throw Failures.causedBy(changed(), e);
      }
      CopyRouter.forgetChains(source);
    } else if (before != null && !before.equals(source.fingerprint())) {
      throw changed();
    } else {
      from.delete(source.path());
    }
  }

  private IOException changed() {
    return Failures.of(
        source.path(),
        target.path(),
        "it changed while it was being copied, so it was not deleted");
  }

  /** A store's options are the source's alone if only that is in a store. */
  private boolean optionsAreForSource() throws IOException {
    return !mode.extra().isEmpty()
        && source.bottom(true).storage().keeper() instanceof KeyedObjects
        && !(target.bottom(false).storage().keeper() instanceof KeyedObjects);
  }

  /** A role that may not list is denied whatever is missing; the write itself will tell. */
  private @Nullable BasicFileAttributes existingTarget() throws IOException {
    try {
      return mode.fresh() ? null : to.statIfExists(target.path(), false);
    } catch (AccessDeniedException e) {
      return null;
    }
  }

  private void recreate(BasicFileAttributes what, @Nullable BasicFileAttributes existing)
      throws IOException {
    if (what.isSymbolicLink() && !to.traits(target.path()).hasLinks()) {
      throw Failures.of(
          source.path(),
          target.path(),
          "a symbolic link cannot be stored there; cp -L copies what it points to");
    }
    if (mode.move() && what.isDirectory()) {
      Nesting.refuseNesting(source, target);
    }
    if (what.isSymbolicLink()) {
      copyLink(existing);
      return;
    } else if (existing != null) {
      to.delete(target.path());
    }
    if (mode.tree() != null) {
      mode.tree().create(source, target);
    } else {
      to.createDirectory(target.path(), KeptAttributes.atCreation(source, target, "rwx"));
    }
    changedTarget = true;
  }

  private void copyLink(@Nullable BasicFileAttributes existing) throws IOException {
    Path read = from.as(Links.class).readSymbolicLink(source.path());
    FileSystem there = target.path().getFileSystem();
    // The path as it was read keeps a final slash, and bytes that are no text.
    Path text = read.getFileSystem().equals(there) ? read : there.getPath(read.toString());
    // A spare link gets here if no rename could take it, and has shown that links can be made.
    if (existing != null && !existing.isDirectory() && !sourceIsSpare() && replaceByLink(text)) {
      return;
    } else if (existing != null) {
      to.delete(target.path());
    }
    to.as(Links.class).createSymbolicLink(target.path(), text, List.of());
  }

  private boolean sourceIsSpare() {
    return SpareNames.isSpare(String.valueOf(source.path().getFileName()));
  }

  /** Returns false if the link can be made, but may not be renamed. */
  private boolean replaceByLink(Path text) throws IOException {
    StoragePath spare = target.at(CopyRouter.spareName(target.path()));
    boolean made = false;
    try {
      to.as(Links.class).createSymbolicLink(spare.path(), text, List.of());
      made = true;
      mover.run(spare, target, CopyMode.forMove(REPLACE_EXISTING));
      return true;
    } catch (IOException e) {
      Failures.cleanUp(new IOException(), () -> to.delete(spare.path()));
      if (made && e instanceof AccessDeniedException) {
        return false;
      }
      throw Failures.renamed(e, Failures.label(target.path()));
    }
  }

  /** Returns false if some entries have stayed, which has been reported. */
  private boolean moveEntries() throws IOException {
    CopyMode inside = mode.intoNewDirectory().knowing(null);
    if (mode.tree() != null) {
      return mode.tree().moveEntries(source, target, inside);
    }
    for (Path entry : from.list(source.path()).toList()) {
      mover.run(source.at(entry), target.child(entry), inside);
    }
    return true;
  }

  private String ownersRights() {
    return mode.attributes() ? "rw-" : "---";
  }

  /**
   * Opens the target under its own name, or returns null if the copy needs another until it is
   * whole. A copy replaces a link or a read-only file, where a write follows or is refused.
   */
  private @Nullable OutputStream openInPlace(@Nullable BasicFileAttributes old, CopyMode writing)
      throws IOException {
    Path path = target.path();
    Traits traits = target.traits();
    boolean device = old != null && old.isOther();
    if (!device && (!traits.storesAtClose() || (old != null && old.isSymbolicLink()))) {
      return null;
    }
    OpenMode open =
        writing.forTarget(path, mode.replace() || old != null ? TRUNCATE_EXISTING : CREATE_NEW);
    if (device || !traits.hasLinks()) {
      return to.write(path, open);
    } else if (old == null) {
      return to.write(path, open.with(KeptAttributes.atCreation(source, target, ownersRights())));
    }
    try {
      return to.write(path, open);
    } catch (AccessDeniedException e) {
      return null;
    }
  }

  private void copyFile(@Nullable BasicFileAttributes existing) throws IOException {
    Path path = target.path();
    boolean forSource = optionsAreForSource();
    if (forSource && mode.move()) {
      refuseOtherVersion();
    }
    CopyMode writing = forSource ? CopyMode.forCopy() : mode;
    OpenMode reading = forSource ? mode.forTarget(path, CREATE_NEW).forReading() : OpenMode.READING;
    try (InputStream in = from.read(source.path(), reading)) {
      if (existing != null && existing.isDirectory()) {
        to.delete(path);
      }
      boolean replaces = existing != null && !existing.isDirectory();
      OutputStream inPlace = openInPlace(replaces ? existing : null, writing);
      if (inPlace != null) {
        Contents.store(in, inPlace, mode.progress());
        return;
      }
      boolean renames = replaces || mode.staged();
      if (renames && isLastStepOfACopy()) {
        throw Failures.of(path, SpareNames.NOT_NAMED);
      }
      Path written = renames ? CopyRouter.spareName(path) : path;
      // As with cp, a file that is replaced keeps its mode; as with tar, not when unpacking.
      boolean keepsMode =
          existing != null
              && existing.isRegularFile()
              && !mode.attributes()
              && !Nesting.isInArchive(source);
      OpenMode creating =
          writing
              .forTarget(path, CREATE_NEW)
              .with(KeptAttributes.atCreation(keepsMode ? target : source, target, ownersRights()));
      StoragePath raw =
          to instanceof FilteringStorage layer
              ? new StoragePath(layer.raw(), written)
              : target.at(written);
      OutputStream out = create(written, creating);
      try {
        Holes.store(in, out, mode.progress());
        if (keepsMode) {
          KeptAttributes.copyPermissions(target, raw);
        }
        if (renames) {
          giveName(raw, replaces);
        }
      } catch (Throwable e) {
        Failures.cleanUp(e, () -> raw.storage().delete(written));
        throw e;
      }
    }
  }

  /** Returns whether a rename of a finished file has failed, and would again for a second one. */
  private boolean isLastStepOfACopy() {
    return mode.move()
        && sourceIsSpare()
        && Objects.equals(source.path().getParent(), target.path().getParent());
  }

  /** Moves the finished file to the target, and names the target if that fails. */
  private void giveName(StoragePath finished, boolean replaces) throws IOException {
    try {
      mover.run(
          finished,
          finished.at(target.path()),
          replaces ? CopyMode.forMove(REPLACE_EXISTING) : CopyMode.forMove());
    } catch (FileSystemException e) {
      throw Failures.renamed(e, Failures.label(target.path()));
    }
  }

  /** Opens the file that is to become the target, and names the target if that fails. */
  private OutputStream create(Path written, OpenMode creating) throws IOException {
    try {
      return to instanceof FilteringStorage layer
          ? layer.writeAs(written, target.path(), creating)
          : written.getFileSystem().equals(FileSystems.getDefault())
              ? new SparseOutputStream(to.open(written, creating))
              : to.write(written, creating);
    } catch (FileSystemException e) {
      throw written.equals(target.path()) ? e : Failures.renamed(e, Failures.label(target.path()));
    }
  }

  /**
   * A move changes its source, and a store refuses a change under options that select a version.
   */
  private void refuseOtherVersion() throws IOException {
    StoragePath bottom = source.bottom(true);
    ((WholeFileStorage) bottom.storage().keeper())
        .check(bottom.path(), mode.forTarget(source.path(), TRUNCATE_EXISTING));
  }
}
