package dev.spillway.internal.filter.layer;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.ContentInputStream;
import dev.spillway.internal.filter.chain.Chain;
import dev.spillway.internal.filter.chain.Chains;
import dev.spillway.internal.filter.chain.Step;
import dev.spillway.internal.network.ReadThrough;
import dev.spillway.internal.storage.Anchor;
import dev.spillway.internal.storage.CarriesOptions;
import dev.spillway.internal.storage.ForwardingAttributes;
import dev.spillway.internal.storage.Layer;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.SettableTimes;
import dev.spillway.internal.storage.Storage;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.internal.storage.open.OpenIdentity;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Applies each path's chains above the stored bytes. Where none applies, a call passes straight on.
 */
public final class FilteringStorage extends Layer implements CarriesOptions, SettableTimes {
  private final Storage raw;
  private final ChainTable table;
  private final OpenFilteredFiles files;

  public FilteringStorage(Storage raw, Chains everywhere) {
    this(raw, new ChainTable(everywhere), new OpenFilteredFiles());
  }

  private FilteringStorage(Storage raw, ChainTable table, OpenFilteredFiles files) {
    this.raw = raw;
    this.table = table;
    this.files = files;
  }

  public Storage raw() {
    return raw;
  }

  @Override
  public Storage with(List<OpenOption> options) {
    return raw instanceof CarriesOptions below ? over(below.with(options)) : this;
  }

  public ChainTable table() {
    return table;
  }

  public Chains chains(Path path, boolean follow) {
    return table.isEmpty() ? Chains.UNSET : table.effective(raw.canonical(path, follow));
  }

  public void setChain(Path path, String name, String text, boolean follow) {
    Chain chain;
    try {
      chain = Chains.parse(name, text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(Failures.label(path) + ": " + e.getMessage(), e);
    }
    table.set(raw.canonical(path, follow), name, chain);
  }

  /** Ends the chains of a deleted directory and of everything that was below it. */
  public void forgetTree(Path path) {
    if (!table.isEmpty()) {
      table.removeTree(raw.canonical(path, false));
    }
  }

  /**
   * Lets attributes that were read earlier keep their size: the file or tree is about to be deleted
   * or replaced.
   */
  public static void beforeChange(StoragePath place) {
    DecodedAttributes.beforeChange(place, DecodedAttributes.Change.LOSES_ITS_NAME);
  }

  /**
   * Runs a move of stored bytes below all layers. Attributes that were read earlier follow them.
   */
  public static void moving(StoragePath source, StoragePath target, Closeable move)
      throws IOException {
    DecodedAttributes.beforeChange(source, DecodedAttributes.Change.MOVES);
    move.close();
    DecodedAttributes.moved(source, target);
  }

  /**
   * Parts the channels of an emulated disk from a target that a streamed copy is about to replace.
   */
  public static void detachReplaced(StoragePath source, StoragePath target) throws IOException {
    StoragePath from = source.bottom(true);
    StoragePath to = target.bottom(false);
    if (to.storage() instanceof OpenIdentity store) {
      Object open = store.openFileAt(to.path());
      if (open != null
          && !(from.storage() instanceof OpenIdentity other
              && open.equals(other.openFileAt(from.path())))) {
        store.detach(to.path());
      }
    }
  }

  /** Returns whether the stored bytes lag behind what a reader of the path gets. */
  public boolean isBeingWritten(Path path) {
    OpenFilteredFile open = openAt(path);
    return open != null && open.isBeingWritten();
  }

  /**
   * Runs a move of stored bytes between two canonical paths, while no writer is opening either. The
   * open files follow it.
   */
  public void move(Path from, Path to, Closeable move) throws IOException {
    files.betweenOpens(
        List.of(from, to),
        () -> {
          move.close();
          moved(from, to);
        });
  }

  /** Tells the open files at or below a canonical path that it has been renamed. */
  private void moved(Path from, Path to) {
    for (OpenFilteredFile open : files.all()) {
      FilteredFile file = open.place();
      Path old = raw.canonical(file.path(), true);
      if (old.startsWith(from)) {
        open.seenAt(
            new FilteredFile(raw, to.resolve(from.relativize(old)), file.name(), file.chains()));
      }
    }
  }

  private @Nullable OpenFilteredFile openAt(Path path) {
    Chains chains = files.isEmpty() ? Chains.UNSET : chains(path, true);
    return chains.filtersWrites() ? files.find(file(path, chains)) : null;
  }

  private FilteredFile file(Path path, Chains chains) {
    String name = String.valueOf(raw.canonical(path, true).getFileName());
    List<Step> steps = chains.measuring(name);
    Storage from =
        steps.isEmpty()
            ? raw
            : new ReadThrough(steps.get(0).name()).from(new StoragePath(raw, path));
    return new FilteredFile(from, path, name, chains);
  }

  @Override
  public Content open(Path path, OpenMode mode) throws IOException {
    Chains chains = chainsToOpen(path, mode);
    if (!(mode.read() && chains.filtersReads()) && !(mode.write() && chains.filtersWrites())) {
      return raw.open(path, mode);
    }
    return mode.write()
        ? files.channel(file(path, chains), mode)
        : files.reader(file(path, chains), mode);
  }

  @Override
  public InputStream read(Path path, OpenMode mode) throws IOException {
    boolean shared = isBeingWritten(path);
    Chains chains = chainsToOpen(path, mode);
    if (!chains.filtersReads()) {
      return raw.read(path, mode);
    }
    FilteredFile file = file(path, chains);
    return shared
        ? new ContentInputStream(files.reader(file, mode))
        : new BufferedInputStream(file.reading(file.raw().read(path, mode)));
  }

  @Override
  public OutputStream write(Path path, OpenMode mode) throws IOException {
    Chains chains = chainsToOpen(path, mode);
    return chains.filtersWrites() ? files.stream(file(path, chains), mode) : raw.write(path, mode);
  }

  /** Writes {@code path} with the filters of {@code finalName}, to which it will be renamed. */
  public OutputStream writeAs(Path path, Path finalName, OpenMode mode) throws IOException {
    return new FilteredFile(
            raw, finalName, String.valueOf(finalName.getFileName()), chains(finalName, false))
        .writing(raw.write(path, mode));
  }

  private Chains chainsToOpen(Path path, OpenMode mode) {
    if (mode.changes() && !mode.createNew()) {
      DecodedAttributes.beforeChange(
          new StoragePath(raw, path),
          mode.append() && !mode.deleteOnClose()
              ? DecodedAttributes.Change.GROWS
              : DecodedAttributes.Change.IS_REWRITTEN);
    }
    Chains chains = chains(path, true);
    if (mode.deleteOnClose() && !table.isEmpty()) {
      checkWritable(path);
      table.put(raw.canonical(path, false), Chains.UNSET);
    }
    return chains;
  }

  @Override
  public BasicFileAttributes stat(Path path, boolean follow) throws IOException {
    BasicFileAttributes stored = raw.stat(path, follow);
    Chains chains = stored.isRegularFile() ? chains(path, follow) : Chains.UNSET;
    if (!chains.filtersReads() && (files.isEmpty() || !chains.filtersWrites())) {
      return stored;
    }
    FilteredFile file = file(path, chains);
    OpenFilteredFile open = files.find(file);
    if (open == null || !open.isBeingWritten()) {
      return chains.filtersReads() ? DecodedAttributes.of(file, stored) : stored;
    }
    boolean oneWay = !chains.read().isEmpty() || !chains.write().isEmpty();
    long size = oneWay ? -1 : open.knownSize();
    if (size < 0 && chains.filtersReads()) {
      open.makeReadable();
      stored = raw.stat(path, follow);
    }
    FileTime modified = open.shared.modified(stored.lastModifiedTime());
    BasicFileAttributes present =
        new ForwardingAttributes(stored) {
          @Override
          public long size() {
            return size < 0 ? super.size() : size;
          }

          @Override
          public FileTime lastModifiedTime() {
            return modified;
          }
        };
    return size < 0 && chains.filtersReads() ? DecodedAttributes.of(file, present) : present;
  }

  @Override
  public void setTimes(
      Path path,
      @Nullable FileTime modified,
      @Nullable FileTime accessed,
      @Nullable FileTime created,
      boolean follow)
      throws IOException {
    new StoragePath(raw, path).setTimes(modified, accessed, created, follow);
    OpenFilteredFile open = modified == null ? null : openAt(path);
    if (open != null && modified != null && (follow || !raw.stat(path, false).isSymbolicLink())) {
      open.shared.chooseTime(modified);
    }
  }

  @Override
  public Listing list(Path directory) throws IOException {
    Listing listing = raw.list(directory);
    Anchor below = listing.anchor();
    return below == null ? listing : new AnchoredListing(listing, below, this);
  }

  /** Returns these filters and open files above another way to the same stored bytes. */
  FilteringStorage over(Storage way) {
    return new FilteringStorage(way, table, files);
  }

  @Override
  public void delete(Path path) throws IOException {
    Path key = table.isEmpty() ? null : raw.canonical(path, false);
    beforeChange(new StoragePath(raw, path));
    if (key == null) {
      raw.delete(path);
    } else {
      files.betweenOpens(List.of(key), () -> raw.delete(path));
      table.put(key, Chains.UNSET);
    }
  }

  @Override
  public Path canonical(Path path, boolean follow) {
    return raw.canonical(path, follow);
  }

  @Override
  public StoragePath below(Path path, boolean follow) {
    return new StoragePath(raw, path);
  }

  @Override
  protected StoragePath anywhereBelow(Path path) {
    return new StoragePath(raw, path);
  }

  @Override
  public void close() throws IOException {
    raw.close();
  }
}
