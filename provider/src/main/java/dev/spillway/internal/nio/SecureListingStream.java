package dev.spillway.internal.nio;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.uri.ServerPaths;
import dev.spillway.internal.bytes.channel.ContentChannel;
import dev.spillway.internal.job.copy.CopyRouter;
import dev.spillway.internal.nio.attribute.AttributeViews;
import dev.spillway.internal.nio.attribute.NamedAttributes;
import dev.spillway.internal.storage.Anchor;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.Layer;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Storage;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.ProviderMismatchException;
import java.nio.file.SecureDirectoryStream;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.FileOwnerAttributeView;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A directory stream whose entries can be worked on without any link above them being followed. */
final class SecureListingStream extends ListingStream implements SecureDirectoryStream<Path> {
  private static final Set<Class<?>> VIEWS =
      Set.of(
          BasicFileAttributeView.class, PosixFileAttributeView.class, FileOwnerAttributeView.class);

  private final SpillwayFileSystem fileSystem;
  private final Path directory;
  private final Anchor anchor;

  private SecureListingStream(
      SpillwayFileSystem fileSystem,
      Path directory,
      Listing listing,
      DirectoryStream.Filter<? super Path> filter,
      Anchor anchor) {
    super(directory, listing, filter, fileSystem.handles());
    this.fileSystem = fileSystem;
    this.directory = directory;
    this.anchor = anchor;
  }

  /** Returns a stream of the listing, which is a secure one wherever that is true. */
  static DirectoryStream<Path> of(
      SpillwayFileSystem fileSystem,
      Path directory,
      Listing listing,
      DirectoryStream.Filter<? super Path> filter)
      throws IOException {
    Anchor anchor = listing.anchor();
    try {
      if (anchor == null && pathsAreSafe(directory)) {
        anchor = (name, follow) -> StoragePath.of(directory.resolve(name));
      }
    } catch (IOException | RuntimeException e) {
      Failures.cleanUp(e, listing);
      throw e;
    }
    return anchor == null
        ? new ListingStream(directory, listing, filter, fileSystem.handles())
        : new SecureListingStream(fileSystem, directory, listing, filter, anchor);
  }

  /** Nobody can swap a directory for a link where there are no links, or nothing changes. */
  private static boolean pathsAreSafe(Path directory) throws IOException {
    StoragePath stored = StoragePath.of(directory).bottom(true);
    // FTP cannot make links, but its servers have them and follow them.
    boolean links = stored.traits().hasLinks() || ServerPaths.isFtp(stored.path());
    return !links || stored.traits().readOnly();
  }

  private StoragePath entry(Path name, boolean follow) throws IOException {
    if (!name.getFileSystem().equals(fileSystem)) {
      throw ((SpillwayPath) directory).mismatch(name);
    }
    checkOpen();
    return name.getRoot() != null ? StoragePath.of(name) : anchor.entry(name, follow);
  }

  @Override
  public SecureDirectoryStream<Path> newDirectoryStream(Path name, LinkOption... options)
      throws IOException {
    boolean follow = OperationsProvider.follows(options);
    StoragePath entry = entry(name, follow);
    if (!follow
        && entry.traits().hasLinks()
        && entry.storage().stat(entry.path(), false).isSymbolicLink()) {
      throw Failures.of(entry.path(), Failures.LINK_LOOP);
    }
    DirectoryStream<Path> stream =
        of(fileSystem, entry.path(), entry.storage().list(entry.path()), any -> true);
    if (stream instanceof SecureDirectoryStream<Path> secure) {
      return secure;
    }
    stream.close();
    throw Failures.of(entry.path(), "it cannot be opened securely");
  }

  @Override
  public SeekableByteChannel newByteChannel(
      Path name, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
      throws IOException {
    OpenMode mode = OpenMode.forChannel(options, attributes);
    StoragePath entry = entry(name, mode.follow());
    return ContentChannel.open(
        entry.path(),
        entry.storage().open(entry.path(), mode),
        new ContentChannel.Access(mode.read(), mode.write(), mode.append(), true),
        fileSystem.handles());
  }

  @Override
  public void deleteFile(Path name) throws IOException {
    delete(name, false);
  }

  @Override
  public void deleteDirectory(Path name) throws IOException {
    delete(name, true);
  }

  private void delete(Path name, boolean directory) throws IOException {
    StoragePath entry = entry(name, false);
    if (entry.storage().stat(entry.path(), false).isDirectory() != directory) {
      throw Failures.of(entry.path(), directory ? Failures.NOT_DIRECTORY : Failures.IS_DIRECTORY);
    }
    entry.storage().delete(entry.path());
  }

  @Override
  public void move(Path name, SecureDirectoryStream<Path> targetDirectory, Path targetName)
      throws IOException {
    if (!(requireNonNull(targetDirectory) instanceof SecureListingStream other)) {
      throw new ProviderMismatchException(
          Failures.label(directory) + ": the other directory is of another provider");
    }
    CopyRouter.run(
        entry(name, false), other.entry(targetName, false), CopyMode.forMove(ATOMIC_MOVE));
  }

  @Override
  public <V extends FileAttributeView> @Nullable V getFileAttributeView(Class<V> type) {
    return getFileAttributeView(fileSystem.getPath("."), type);
  }

  @Override
  public <V extends FileAttributeView> @Nullable V getFileAttributeView(
      Path name, Class<V> type, LinkOption... options) {
    boolean follow = OperationsProvider.follows(options);
    Path path = directory.resolve(name);
    // A view finds its file anew for each call, and fails once this stream is closed.
    Storage through =
        new Layer() {
          @Override
          public StoragePath below(Path ignored, boolean follows) throws IOException {
            return entry(name, follow);
          }

          @Override
          protected StoragePath anywhereBelow(Path any) {
            return StoragePath.of(any);
          }
        };
    return VIEWS.contains(type)
        ? AttributeViews.view(new NamedAttributes(() -> through, path, follow), type)
        : null;
  }
}
