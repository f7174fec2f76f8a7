package dev.spillway.internal.network.emulation;

import static dev.spillway.internal.nio.SlashPath.keyOf;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.storage.AttributeSource;
import dev.spillway.internal.storage.AttributeTarget;
import dev.spillway.internal.storage.BulkWork;
import dev.spillway.internal.storage.CarriesOptions;
import dev.spillway.internal.storage.ChangeListener;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.Identity;
import dev.spillway.internal.storage.KeyedObjects;
import dev.spillway.internal.storage.Layer;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Owners;
import dev.spillway.internal.storage.PrefixListing;
import dev.spillway.internal.storage.SettableTimes;
import dev.spillway.internal.storage.Space;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.Storage;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.internal.storage.Traits;
import dev.spillway.internal.storage.Volume;
import dev.spillway.internal.storage.Watching;
import dev.spillway.internal.storage.WholeFileStorage;
import dev.spillway.internal.storage.open.OpenIdentity;
import dev.spillway.internal.storage.open.SharedContent;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.AccessMode;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An object store that imitates a disk.
 *
 * <p>It is no {@link Layer}, which copies and deletes of trees would go past: it must hear of every
 * name that changes, for the sake of the files that are open.
 */
public final class EmulatedDisk
    implements Storage,
        AttributeSource,
        AttributeTarget,
        BulkWork,
        CarriesOptions,
        Identity,
        OpenIdentity,
        PrefixListing,
        SettableTimes,
        Volume,
        Watching {
  private final WholeFileStorage store;
  private final KeyedObjects objects;
  private final EmulatedFiles files;
  private final EmulatedAttributes attributes;

  public <S extends WholeFileStorage & KeyedObjects> EmulatedDisk(S store) {
    this(store, store, new EmulatedFiles(store));
  }

  private EmulatedDisk(WholeFileStorage store, KeyedObjects objects, EmulatedFiles files) {
    this.store = store;
    this.objects = objects;
    this.files = files;
    this.attributes = new EmulatedAttributes(store, objects, files);
  }

  @Override
  public Storage with(List<OpenOption> options) {
    Storage twin = store instanceof CarriesOptions able ? able.with(options) : store;
    return new EmulatedDisk((WholeFileStorage) twin, (KeyedObjects) twin, files);
  }

  @Override
  public Storage keeper() {
    return store;
  }

  @Override
  public Content open(Path path, OpenMode mode) throws IOException {
    if (mode.changes()) {
      checkWritable(path);
    } else if (!mode.extra().stream().allMatch(StandardOpenOption.class::isInstance)) {
      // The option may select another version than the one that channels share.
      return store.open(path, mode.with(List.of()));
    }
    if (mode.changes()) {
      return files.holding(List.of(path), () -> openToChange(path, mode));
    }
    Map.Entry<EmulatedOpen, SharedContent> opened =
        files.holding(
            List.of(path),
            () -> {
              EmulatedOpen open = new EmulatedOpen(attributes, path, mode);
              return Map.entry(open, open.join());
            });
    return opened.getKey().finishReading(path, opened.getValue());
  }

  private Content openToChange(Path path, OpenMode mode) throws IOException {
    EmulatedOpen open = new EmulatedOpen(attributes, path, mode);
    Content channel =
        mode.write()
            ? open.finishWriting(path, open.join())
            : open.finishReading(path, open.join());
    try {
      // As on Linux, the name goes at once.
      if (mode.deleteOnClose() && channel instanceof SharedContent) {
        delete(path);
      }
      return channel;
    } catch (Throwable e) {
      Failures.cleanUp(e, channel::abandon);
      throw e;
    }
  }

  @Override
  public @Nullable Object openFileAt(Path path) {
    return files.at(path);
  }

  @Override
  public void detach(Path path) throws IOException {
    files.whileStill(path, () -> files.unlink(path, () -> {}));
  }

  @Override
  public BasicFileAttributes stat(Path path, boolean follow) throws IOException {
    return attributes.stat(path);
  }

  @Override
  public boolean isKnownDirectory(Path path) {
    return files.draftAt(path) == null
        && (store.isKnownDirectory(path) || files.hasDraftsBelow(path));
  }

  /** Nothing is enforced, so the answers are those that root gets. */
  @Override
  public void checkAccess(Path path, List<AccessMode> modes) throws IOException {
    BasicFileAttributes what = attributes.plain(path);
    if ((modes.contains(AccessMode.WRITE) && traits(path).readOnly())
        || (modes.contains(AccessMode.EXECUTE)
            && !what.isDirectory()
            && (attributes.metadata(path, what).mode() & 0111) == 0)) {
      throw Failures.denied(path);
    }
  }

  @Override
  public Path realPath(Path path, boolean follow) throws IOException {
    attributes.plain(path);
    return canonical(path, follow);
  }

  @Override
  public Listing list(Path directory) throws IOException {
    return DraftListing.of(files, directory, () -> store.list(directory));
  }

  @Override
  public Listing listStartingWith(Path directory, String start) throws IOException {
    return DraftListing.of(
        files, directory, () -> PrefixListing.list(new StoragePath(store, directory), start));
  }

  @Override
  public void createDirectory(Path path, List<FileAttribute<?>> initial) throws IOException {
    checkWritable(path);
    Map<String, String> metadata = PosixMetadata.initial(path, initial, true);
    metadata.putIfAbsent(PosixMetadata.MTIME, PosixMetadata.timeText(Instant.now()));
    files.holding(
        List.of(path),
        () -> {
          if (files.draftAt(path) != null || files.hasDraftsBelow(path)) {
            throw Failures.exists(path);
          }
          files.refuseBelowDraft(path);
          if (keyOf(path).isEmpty()) {
            store.createDirectory(path, List.of());
          } else {
            objects.writeMarker(path, (present, time) -> metadata, true);
          }
          return path;
        });
  }

  @Override
  public void delete(Path path) throws IOException {
    checkWritable(path);
    files.whileStill(
        path,
        () -> {
          Draft draft = files.draftAt(path);
          boolean drafted = draft != null;
          if (!drafted && files.hasDraftsBelow(path)) {
            throw Failures.notEmpty(path);
          }
          files.unlink(
              path,
              () -> {
                try {
                  // An object under the name of a file that must be new is another client's.
                  if (draft == null || draft.mayReplace()) {
                    store.delete(path);
                  }
                } catch (NoSuchFileException e) {
                  if (!drafted) {
                    throw e;
                  }
                }
              });
        });
  }

  @Override
  public boolean deleteTree(Path directory, Batch batch) throws IOException {
    return files.below(directory).isEmpty()
        && store.as(BulkWork.class).deleteTree(directory, batch);
  }

  @Override
  public boolean copyDirectly(Path source, StoragePath target, CopyMode mode) throws IOException {
    if (target.storage() instanceof EmulatedDisk same && same.files.equals(files)) {
      return new EmulatedCopy(this, attributes, source, target.path(), mode).run();
    }
    mode.refuseAtomic(source, target.path(), "the target is on another file system");
    boolean emulated = target.storage() instanceof EmulatedDisk;
    if (isOpen(source)
        || (target.storage() instanceof EmulatedDisk other && other.isOpen(target.path()))) {
      return false;
    }
    return store
        .as(BulkWork.class)
        .copyDirectly(
            source,
            new StoragePath(target.storage().keeper(), target.path()),
            emulated && !holdsSameObject(source, target) ? EmulatedCopy.onServer(mode) : mode);
  }

  private boolean holdsSameObject(Path source, StoragePath target) {
    return holdsSameFiles(target.storage()) && keyOf(source).equals(keyOf(target.path()));
  }

  private boolean isOpen(Path tree) {
    return files.at(tree) != null || !files.below(tree).isEmpty();
  }

  @Override
  public @Nullable Object fileKey(Path path, boolean follow) throws IOException {
    return attributes.plain(path).fileKey();
  }

  @Override
  public String fingerprint(Path path) throws IOException {
    return files.draftAt(path) != null || files.hasDraftsBelow(path)
        ? Stat.fingerprint(attributes.plain(path))
        : store.as(Identity.class).fingerprint(path);
  }

  @Override
  public boolean holdsSameFiles(Storage other) {
    return store.as(Identity.class).holdsSameFiles(other.keeper());
  }

  @Override
  public Map<String, @Nullable Object> attributes(
      Path path, String view, Predicate<String> wanted, boolean follow) throws IOException {
    return attributes.read(path, view, wanted);
  }

  @Override
  public void setAttribute(
      Path path, String view, String name, @Nullable Object value, boolean follow)
      throws IOException {
    attributes.set(path, view, name, value);
  }

  /**
   * An object has one time, so as on a disk that is mounted {@code noatime} the others are not
   * kept.
   */
  @Override
  public void setTimes(
      Path path,
      @Nullable FileTime modified,
      @Nullable FileTime accessed,
      @Nullable FileTime created,
      boolean follow)
      throws IOException {
    attributes.setModified(path, modified);
  }

  @Override
  public Space space(Path path) throws IOException {
    return store.as(Volume.class).space(path);
  }

  @Override
  public UserPrincipalLookupService principals(Path path) {
    return new Owners();
  }

  /** Polls the store, since polling this would ask for the metadata of every entry each time. */
  @Override
  public Closeable watch(Path directory, ChangeListener changes) throws IOException {
    return store.as(Watching.class).watch(directory, changes);
  }

  @Override
  public Traits traits(Path path) {
    Traits stored = store.traits(path);
    return new Traits(
        stored.readOnly(),
        true,
        false,
        Stream.concat(stored.views().stream(), Stream.of("posix", "owner"))
            .collect(Collectors.toUnmodifiableSet()));
  }

  @Override
  public void close() throws IOException {
    store.close();
  }
}
