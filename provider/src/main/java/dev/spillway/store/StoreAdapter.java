package dev.spillway.store;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.SinkContent;
import dev.spillway.internal.network.cache.StreamedFiles;
import dev.spillway.internal.storage.AttributeSource;
import dev.spillway.internal.storage.AttributeTarget;
import dev.spillway.internal.storage.BulkWork;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.Identity;
import dev.spillway.internal.storage.Links;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.LookDenied;
import dev.spillway.internal.storage.Nesting;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Owners;
import dev.spillway.internal.storage.SettableTimes;
import dev.spillway.internal.storage.Space;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.internal.storage.Traits;
import dev.spillway.internal.storage.Volume;
import dev.spillway.internal.storage.WholeFileStorage;
import dev.spillway.store.FileDetails.Kind;
import dev.spillway.store.StoreLookup.Place;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.NotLinkException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A store as a storage: every check that a file system makes is made here. */
final class StoreAdapter extends WholeFileStorage
    implements AttributeSource, AttributeTarget, BulkWork, Identity, Links, SettableTimes, Volume {
  private final Store store;
  private final StoreLookup lookup;
  private final StoreAttributes attributes;
  private final StoreRenames renames;
  private final StoreWrites writes;

  /** Null unless the store is a server of the library's own. */
  private final @Nullable StreamedFiles files;

  StoreAdapter(Store store) {
    this.store = store;
    this.files = store instanceof StreamedFiles.Owner owner ? owner.files() : null;
    this.lookup = new StoreLookup(store, files);
    this.renames = new StoreRenames(store, lookup);
    this.attributes = new StoreAttributes(store, lookup);
    this.writes = new StoreWrites(store, lookup, attributes, renames);
  }

  @Override
  public BasicFileAttributes stat(Path path, boolean follow) throws IOException {
    return StoreLookup.statOf(path, lookup.recall(path, follow));
  }

  @Override
  public Path realPath(Path path, boolean follow) throws IOException {
    return follow
        ? path.getFileSystem().getPath("/" + lookup.realKey(path))
        : super.realPath(path, false);
  }

  @Override
  public @Nullable Object fileKey(Path path, boolean follow) throws IOException {
    return follow || (store.hasLinks() && !stat(path, false).isSymbolicLink())
        ? realPath(path, true)
        : stat(path, false).fileKey();
  }

  @Override
  public String fingerprint(Path path) throws IOException {
    return Stat.fingerprint(StoreLookup.statOf(path, lookup.require(path, true)));
  }

  @Override
  public void checkAccess(Path path, List<AccessMode> modes) throws IOException {
    FileDetails file = lookup.recall(path, true);
    if ((modes.contains(AccessMode.WRITE) && store.isReadOnly())
        || !modes.stream().allMatch(mode -> attributes.allows(file, mode))) {
      throw Failures.denied(path);
    }
  }

  @Override
  public boolean isKnownDirectory(Path path) {
    try {
      return lookup.wasListedAsDirectory(path);
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public Listing list(Path directory) throws IOException {
    return lookup.list(directory);
  }

  @Override
  protected Content reader(Path path, OpenMode mode) throws IOException {
    FileDetails file = lookup.require(path, mode.follow() || !store.hasLinks());
    requireFile(path, file);
    return new StoreReader(store, lookup, files, path, file);
  }

  /** Opening a pipe would make a server wait, and with it every other call. */
  private static void requireFile(Path path, FileDetails found) throws IOException {
    if (found.kind() != Kind.FILE) {
      throw Failures.of(
          path,
          found.kind() == Kind.DIRECTORY
              ? Failures.IS_DIRECTORY
              : found.kind() == Kind.LINK
                  ? "it is a symbolic link, and NOFOLLOW_LINKS was given"
                  : "it is a pipe, a socket or a device, which cannot be opened here");
    }
  }

  @Override
  protected void checkAttributes(Path path, List<FileAttribute<?>> initial) {
    Set<PosixFilePermission> unused = attributes.initial(path, initial);
  }

  @Override
  protected void checkOpen(Path path, OpenMode mode) throws IOException {
    mode.refuseExtras(path);
    if (mode.write()) {
      Place unused = writable(path, mode);
    }
  }

  /** A stream's upload starts at once, so the store is not asked the same before. */
  @Override
  public OutputStream write(Path path, OpenMode mode) throws IOException {
    if (!mode.startsEmpty() || mode.deleteOnClose()) {
      return super.write(path, mode);
    }
    checkWritable(path);
    checkAttributes(path, mode.attributes());
    mode.refuseExtras(path);
    return upload(path, mode, null);
  }

  /** Refuses a write as a disk would: to a directory, without a parent, or against the options. */
  private Place writable(Path path, OpenMode mode) throws IOException {
    String key = lookup.keyOf(path);
    Place place;
    try {
      place = new Place(key, lookup.ask(path, !store.hasLinks()));
      if (place.existing() == null && mode.create()) {
        return new Place(lookup.inDirectory(path, key), null);
      }
    } catch (AccessDeniedException e) {
      if (e.getCause() instanceof LookDenied
          && mode.create()
          && mode.truncate()
          && !mode.createNew()) {
        return new Place(key, null);
      }
      throw e;
    }
    if (place.existing() != null && place.existing().kind() == Kind.LINK && mode.follow()) {
      place = lookup.follow(path);
    }
    FileDetails existing = place.existing();
    if (existing == null && !mode.create()) {
      throw Failures.missing(path);
    } else if (existing == null) {
      return new Place(lookup.inDirectory(path, place.key()), null);
    } else if (mode.createNew()) {
      throw Failures.exists(path);
    }
    requireFile(path, existing);
    return new Place(existing.path(), existing);
  }

  /** Returns the key of a name that must be free. */
  private String free(Path path) throws IOException {
    checkWritable(path);
    if (lookup.ask(path, false) != null) {
      throw Failures.exists(path);
    }
    return lookup.inDirectory(path, lookup.keyOf(path));
  }

  @Override
  protected OutputStream upload(Path path, OpenMode mode, @Nullable Content basis)
      throws IOException {
    return writes.upload(path, writable(path, mode), mode, basis);
  }

  @Override
  protected SinkContent appender(Path path, OpenMode mode) throws IOException {
    return writes.appender(
        path, store.hasLinks() ? lookup.follow(path) : new Place(lookup.keyOf(path), null), mode);
  }

  @Override
  public void createDirectory(Path path, List<FileAttribute<?>> initial) throws IOException {
    checkWritable(path);
    Set<PosixFilePermission> permissions = attributes.initial(path, initial);
    String key = free(path);
    lookup.change(
        path,
        key,
        permissions == null
            ? () -> store.createDirectory(key)
            : () -> store.createDirectory(key, permissions));
  }

  @Override
  public Path readSymbolicLink(Path link) throws IOException {
    String target = stat(link, false).isSymbolicLink() ? lookup.linkTarget(link) : null;
    if (target == null) {
      throw new NotLinkException(Failures.label(link));
    }
    return link.getFileSystem().getPath(target);
  }

  @Override
  public void createSymbolicLink(Path link, Path target, List<FileAttribute<?>> initial)
      throws IOException {
    requireLinks(link);
    OpenMode.refuseAttributes(link, initial);
    String key = free(link);
    lookup.change(link, key, () -> store.createSymbolicLink(key, target.toString()));
  }

  @Override
  public void createLink(Path link, Path existing) throws IOException {
    requireLinks(link);
    FileDetails file = lookup.require(existing, false);
    String key = free(link);
    lookup.change(link, key, () -> store.createHardLink(key, file.path()));
  }

  private void requireLinks(Path link) {
    checkWritable(link);
    if (!store.hasLinks()) {
      throw Failures.unsupported(link, "links cannot be made here");
    }
  }

  @Override
  public void delete(Path path) throws IOException {
    checkWritable(path);
    String key = lookup.keyOf(path);
    if (key.isEmpty()) {
      throw Failures.of(path, "the root cannot be deleted");
    }
    Nesting.refuseNamedTop(path);
    if (lookup.recall(path, false).kind() == Kind.DIRECTORY) {
      lookup.requireEmpty(path);
    }
    lookup.change(path, key, () -> store.delete(key));
  }

  @Override
  public boolean deleteTree(Path directory, Batch batch) throws IOException {
    Nesting.refuseNamedTop(directory);
    return false;
  }

  @Override
  public boolean copyDirectly(Path source, StoragePath target, CopyMode mode) throws IOException {
    if (mode.move()) {
      Nesting.refuseNamedTop(source);
    }
    return mode.move() && equals(target.storage()) && renames.move(source, target, mode);
  }

  @Override
  public Map<String, @Nullable Object> attributes(
      Path path, String view, Predicate<String> wanted, boolean follow) throws IOException {
    return attributes.read(path, view, follow);
  }

  @Override
  public void setAttribute(
      Path path, String view, String name, @Nullable Object value, boolean follow)
      throws IOException {
    attributes.set(path, view, name, value, follow);
  }

  @Override
  public void setTimes(
      Path path,
      @Nullable FileTime modified,
      @Nullable FileTime accessed,
      @Nullable FileTime created,
      boolean follow)
      throws IOException {
    if (!keepsTimes() || !attributes.setTimes(path, modified, accessed, follow)) {
      fallback(SettableTimes.class).setTimes(path, modified, accessed, created, follow);
    }
  }

  @Override
  public boolean keepsTimes() {
    return store.canSetTimes();
  }

  @Override
  public Space space(Path path) {
    return Space.UNLIMITED;
  }

  @Override
  public UserPrincipalLookupService principals(Path path) {
    return store.hasPermissions() ? new Owners() : fallback(Volume.class).principals(path);
  }

  @Override
  public Traits traits(Path path) {
    return new Traits(store.isReadOnly(), true, store.hasLinks(), attributes.views());
  }

  @Override
  public void close() throws IOException {
    store.close();
  }
}
