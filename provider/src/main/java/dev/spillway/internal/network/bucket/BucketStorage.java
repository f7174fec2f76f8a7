package dev.spillway.internal.network.bucket;

import static dev.spillway.internal.network.bucket.Lookups.checkedKey;
import static dev.spillway.internal.nio.SlashPath.keyOf;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.SinkContent;
import dev.spillway.internal.bytes.spill.SpillPool;
import dev.spillway.internal.network.RangeReader;
import dev.spillway.internal.network.cache.DiskCache;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.AttributeSource;
import dev.spillway.internal.storage.AttributeTarget;
import dev.spillway.internal.storage.BulkWork;
import dev.spillway.internal.storage.CarriesOptions;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.Identity;
import dev.spillway.internal.storage.KeyedObjects;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.MetadataEdit;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.PrefixListing;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.Storage;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.internal.storage.Traits;
import dev.spillway.internal.storage.VersionedDelete;
import dev.spillway.internal.storage.WholeFileStorage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A bucket as a storage. */
public final class BucketStorage extends WholeFileStorage
    implements AttributeSource,
        AttributeTarget,
        BulkWork,
        CarriesOptions,
        Identity,
        KeyedObjects,
        PrefixListing,
        VersionedDelete {
  final Bucket bucket;
  final Lookups lookups;
  private final BucketClient client;
  private final KnownKeys knownKeys;
  private final Directories directories;
  private final @Nullable CachedObjects cached;

  public BucketStorage(BucketClient client, BucketSettings settings) {
    this(new Bucket(client, settings, new KnownKeys(settings.cacheTtl())));
  }

  private BucketStorage(Bucket bucket) {
    this.bucket = bucket;
    this.client = bucket.client();
    this.knownKeys = bucket.knownKeys();
    this.lookups = new Lookups(bucket);
    this.directories = new Directories(bucket);
    DiskCache cache = bucket.settings().cache();
    this.cached = cache == null ? null : new CachedObjects(bucket, cache);
  }

  @Override
  public BucketStorage with(List<OpenOption> options) {
    return options.isEmpty() ? this : new BucketStorage(bucket.with(options));
  }

  public BucketClient client() {
    return client;
  }

  @Override
  public Stat stat(Path path, boolean follow) throws IOException {
    return lookups.stat(path);
  }

  @Override
  public boolean isKnownDirectory(Path path) {
    return ((SlashPath) path).listed() instanceof ObjectListing.Listed listed
        ? listed.fact.stat().isDirectory()
        : knownKeys.seemsDirectory(keyOf(path));
  }

  @Override
  public Listing list(Path directory) throws IOException {
    String key = checkedKey(directory);
    ObjectListing listing = new ObjectListing(bucket, (SlashPath) directory, key, "");
    if (!listing.exists() && !lookups.ask(directory).stat().isDirectory()) {
      throw new NotDirectoryException(Failures.label(directory));
    }
    return listing;
  }

  @Override
  public Listing listStartingWith(Path directory, String start) throws IOException {
    return client.isOrdered()
        ? new ObjectListing(bucket, (SlashPath) directory, checkedKey(directory), start)
        : list(directory);
  }

  @Override
  protected void checkOpen(Path path, OpenMode mode) throws IOException {
    client.checkOptions(path, mode);
    String key = checkedKey(path);
    if (key.isEmpty()) {
      throw Failures.of(path, Failures.IS_DIRECTORY);
    }
    if (mode.write() && bucket.settings().strict()) {
      with(mode.extra()).checkAsOnDisk(path, mode);
    }
    if (mode.truncate() && !mode.create() && bucket.with(mode.extra()).find(key) == null) {
      throw Failures.missing(path);
    }
  }

  @Override
  protected ObjectReader reader(Path path, OpenMode mode) throws IOException {
    return cached == null
        ? ObjectReader.of(bucket, request(path, mode), mode)
        : cached.open((SlashPath) path, keyOf(path), mode, () -> request(path, mode));
  }

  private BucketClient.Opened request(Path path, OpenMode mode) throws IOException {
    String key = keyOf(path);
    BucketClient.Opened opened;
    try {
      opened = client.open(key, RangeReader.FIRST_RANGE, mode.extra());
    } catch (NoSuchFileException e) {
      Stat known = lookups.known(path, key);
      boolean directory =
          bucket.settings().strict()
              ? with(mode.extra()).directories.exists(key)
              : known != null && known.isDirectory();
      throw directory ? Failures.of(path, Failures.IS_DIRECTORY) : e;
    }
    try {
      if (opened.info().bareMarker()) {
        throw Failures.of(path, Failures.IS_DIRECTORY);
      }
      client.checkSource(opened.info(), mode.extra(), false);
    } catch (IOException e) {
      knownKeys.changed(key);
      Failures.cleanUp(e, opened.body());
      throw e;
    }
    return opened;
  }

  @Override
  protected OutputStream upload(Path path, OpenMode mode, @Nullable Content basis)
      throws IOException {
    ObjectInfo old = basis == null ? null : ((ObjectReader) basis).info;
    return new ObjectUpload(
        bucket,
        ObjectWrite.to(keyOf(path), mode.extra())
            .onCondition(mode.createNew() || (old == null && !mode.truncate()), old)
            .modelledOn(old),
        null);
  }

  @Override
  protected SinkContent appender(Path path, OpenMode mode) throws IOException {
    ObjectReader old;
    try {
      // Past the cache, where a version that was fetched ahead may not be the latest.
      old = ObjectReader.of(bucket, request(path, mode.forReading()), mode.forReading());
    } catch (NoSuchFileException e) {
      if (!mode.create()) {
        throw e;
      }
      return new SinkContent(Failures.label(path), upload(path, mode, null), () -> 0L);
    }
    // Until it is read on, the reader holds neither a connection nor any of the budget.
    ObjectWrite put = ObjectWrite.changing(old.info, mode.extra());
    return new SinkContent(Failures.label(path), new ObjectUpload(bucket, put, old), old::size);
  }

  @Override
  protected SpillPool pool() {
    return bucket.network().pool().withMaxMemory(SpillPool.DEFAULT_MAX_MEMORY);
  }

  @Override
  public void createDirectory(Path path, List<FileAttribute<?>> attributes) throws IOException {
    checkWritable(path);
    OpenMode.refuseAttributes(path, attributes);
    createMarker(path, List.of());
  }

  private void createMarker(Path path, List<OpenOption> options) throws IOException {
    String key = checkedKey(path);
    if (statIfExists(path, false) != null) {
      throw Failures.exists(path);
    }
    if (bucket.settings().strict() && !key.isEmpty()) {
      requireParent(path);
    }
    directories.create(path, ObjectWrite.to(Bucket.prefixOf(key), options).ifAbsent());
  }

  @Override
  public Map<String, @Nullable Object> markerMetadata(Path directory) throws IOException {
    ObjectInfo marker = lookups.marker(checkedKey(directory));
    return marker == null ? Map.of() : client.attributes(marker, "user", name -> true);
  }

  @Override
  public void writeMarker(Path directory, MetadataEdit edit, boolean create) throws IOException {
    checkWritable(directory);
    if (create) {
      createMarker(directory, List.of(edit));
      return;
    }
    String key = checkedKey(directory);
    bucket.putMarker(
        ObjectWrite.to(key + "/", List.of(edit)).modelledOn(client.head(key + "/", List.of())));
    knownKeys.changed(key);
  }

  @Override
  public Object fileKeyOf(Path path) {
    return lookups.fileKey(keyOf(path));
  }

  @Override
  public void delete(Path path) throws IOException {
    checkWritable(path);
    Stat what = lookups.statAmongSiblings(path);
    if (what.isDirectory()) {
      directories.delete(path, keyOf(path), what);
    } else if (((SlashPath) path).listed() instanceof ObjectListing.Listed listed
        && listed.readEarly != null
        && knownKeys.isUntouched(keyOf(path), listed.fact.moment())) {
      // This is how the JDK ends a move to another provider.
      bucket.delete(keyOf(path), listed.readEarly, List.of());
    } else if (what.size() < BucketSettings.MIN_PART) {
      bucket.delete(keyOf(path), null, List.of(BucketClient.Hint.SMALL));
    } else {
      bucket.delete(keyOf(path), null, List.of());
    }
  }

  @Override
  public void delete(Path path, String fingerprint) throws IOException {
    checkWritable(path);
    ObjectInfo object = lookups.described(path);
    if (object == null || !Stat.fingerprint(lookups.statOf(object)).equals(fingerprint)) {
      throw bucket.changed(keyOf(path));
    }
    bucket.delete(object.key(), object, List.of());
  }

  /** Deletes what the options select, such as one version. */
  public void delete(Path path, List<OpenOption> options) throws IOException {
    checkWritable(path);
    bucket.delete(checkedKey(path), null, options);
  }

  public List<String> versions(Path path) throws IOException {
    return client.versions(checkedKey(path));
  }

  @Override
  public boolean deleteTree(Path directory, Batch batch) throws IOException {
    directories.deleteTree(directory, keyOf(directory), stat(directory, false), batch);
    return true;
  }

  @Override
  public boolean copyDirectly(Path source, StoragePath target, CopyMode mode) throws IOException {
    mode.refuseAtomic(
        source,
        target.path(),
        "an object store can only copy and then delete; set emulateDisk=true to accept that");
    return target.storage().keeper() instanceof BucketStorage other
        && BucketCopy.run(this, source, other, target.path(), mode);
  }

  @Override
  public String fingerprint(Path path) throws IOException {
    Stat now = lookups.ask(path).stat();
    return now.isDirectory() ? "" : Stat.fingerprint(now);
  }

  @Override
  public @Nullable Object fileKey(Path path, boolean follow) throws IOException {
    return stat(path, follow).fileKey();
  }

  @Override
  public boolean holdsSameFiles(Storage other) {
    return other.keeper() instanceof BucketStorage objects
        && client.server().equals(objects.client.server())
        && client.bucket().equals(objects.client.bucket());
  }

  /** A directory's attributes are those of an object without any. */
  @Override
  public Map<String, @Nullable Object> attributes(
      Path path, String view, Predicate<String> wanted, boolean follow) throws IOException {
    return client.attributes(
        requireNonNullElse(
            lookups.described(path), new ObjectInfo("", 0, Instant.EPOCH, "", Map.of())),
        view,
        wanted);
  }

  @Override
  public void setAttribute(
      Path path, String view, String name, @Nullable Object value, boolean follow)
      throws IOException {
    checkWritable(path);
    ObjectInfo object = lookups.withHeaders(path, lookups.ask(path).object());
    if (object == null) {
      throw Failures.of(path, "a directory has no " + view + " attributes");
    }
    ObjectWrite rewrite = client.rewriteFor(object, view, name, value);
    if (rewrite != null) {
      new ObjectCopies(bucket, bucket, count -> {}).copy(rewrite);
      return;
    }
    try {
      client.setAttribute(object, view, name, value);
    } finally {
      knownKeys.changed(object.key());
    }
  }

  @Override
  public Traits traits(Path path) {
    return new Traits(bucket.settings().readOnly(), true, false, client.views());
  }

  @Override
  public void close() throws IOException {
    bucket.network().close();
    DiskCache cache = bucket.settings().cache();
    if (cache != null) {
      cache.close();
    }
    client.close();
  }
}
