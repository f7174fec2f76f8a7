package dev.spillway.internal.scheme.io;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.IoSupplier;
import dev.spillway.internal.base.thread.Threads;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.ContentInputStream;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.Files;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Devices as files that always exist, have no size and cannot seek. */
final class IoStorage implements Storage {
  private static final String LENT = "stream";
  private static final List<String> STANDARD = List.of("stdin", "stdout", "stderr", "null");
  private static final Set<String> DIRECTORIES = Set.of("", "fd", LENT);

  private final Map<String, WeakReference<Device>> lent = new ConcurrentHashMap<>();

  Path lend(SlashPath root, Device device) {
    // Not guessable, so that a URI from outside cannot name another request's stream.
    String name = UUID.randomUUID().toString();
    Content kept = device.kept();
    lent.put(LENT + "/" + name, new WeakReference<>(device));
    Threads.whenUnreachable(
        device,
        () -> {
          lent.remove(LENT + "/" + name);
          if (kept != null) {
            kept.close();
          }
        });
    return ((SlashPath) root.resolve(LENT)).entry(name, device);
  }

  /** Returns the path in a form that keeps a lent device alive. */
  Path holding(SlashPath path) {
    Device device = findLent(SlashPath.keyOf(path));
    return device == null
        ? path
        : ((SlashPath) requireNonNull(path.getParent()))
            .entry(String.valueOf(path.getFileName()), device);
  }

  private @Nullable Device findLent(String key) {
    WeakReference<Device> reference = lent.get(key);
    return reference == null ? null : reference.get();
  }

  private Device find(Path path) throws IOException {
    String key = SlashPath.keyOf(path);
    Device found =
        switch (key) {
          case "stdin", "fd/0" -> Device.borrowing(() -> System.in, null);
          case "stdout", "fd/1" -> Device.borrowing(null, () -> System.out);
          case "stderr", "fd/2" -> Device.borrowing(null, () -> System.err);
          case "null" -> Device.NULL;
          default ->
              key.matches("fd/\\d{1,9}") && Files.exists(Path.of("/dev", key))
                  ? Device.descriptor(Path.of("/dev", key))
                  : findLent(key);
        };
    if (found == null) {
      throw DIRECTORIES.contains(key)
          ? Failures.of(path, Failures.IS_DIRECTORY)
          : Failures.missing(path);
    }
    return found;
  }

  @Override
  public InputStream read(Path path, OpenMode mode) throws IOException {
    mode.refuseExtras(path);
    Device device = find(path);
    if (device.kept() != null) {
      return new ContentInputStream(open(path, mode));
    }
    if (device.input() == null) {
      throw new AccessDeniedException(Failures.label(path), null, "it can only be written");
    }
    return device.input().get();
  }

  @Override
  public OutputStream write(Path path, OpenMode mode) throws IOException {
    mode.refuseExtras(path);
    IoSupplier<OutputStream> output = find(path).output();
    if (output == null) {
      throw new AccessDeniedException(Failures.label(path), null, "it can only be read");
    }
    return output.get();
  }

  @Override
  public Content open(Path path, OpenMode mode) throws IOException {
    Content kept = find(path).kept();
    if (kept != null && !mode.write()) {
      mode.refuseExtras(path);
      return Contents.borrow(kept);
    }
    OutputStream out = mode.write() ? write(path, mode) : OutputStream.nullOutputStream();
    return new Pipe(
        path,
        mode.read() ? read(path, mode) : InputStream.nullInputStream(),
        out,
        mode.read() && mode.write());
  }

  @Override
  public BasicFileAttributes stat(Path path, boolean follow) throws IOException {
    if (DIRECTORIES.contains(SlashPath.keyOf(path))) {
      return Stat.of(Stat.Kind.DIRECTORY, 0, Stat.UNKNOWN_TIME, canonical(path, follow));
    }
    Content kept = find(path).kept();
    return Stat.of(
        kept == null ? Stat.Kind.OTHER : Stat.Kind.FILE,
        kept == null ? 0 : kept.size(),
        Stat.UNKNOWN_TIME,
        canonical(path, follow));
  }

  @Override
  public boolean isKnownDirectory(Path path) {
    return DIRECTORIES.contains(SlashPath.keyOf(path));
  }

  @Override
  public void checkAccess(Path path, List<AccessMode> modes) throws IOException {
    if (isKnownDirectory(path)) {
      return;
    }
    Device device = find(path);
    if ((modes.contains(AccessMode.READ) && device.input() == null && device.kept() == null)
        || (modes.contains(AccessMode.WRITE) && device.output() == null)
        || modes.contains(AccessMode.EXECUTE)) {
      throw Failures.denied(path);
    }
  }

  @Override
  public Listing list(Path directory) throws IOException {
    if (!isKnownDirectory(directory)) {
      find(directory);
      throw new NotDirectoryException(Failures.label(directory));
    }
    return Listing.of(directory, SlashPath.keyOf(directory).isEmpty() ? STANDARD : List.of());
  }

  /**
   * Frees a lent input. An output stays, because {@code Files.copy} deletes its target before it
   * writes.
   */
  @Override
  public void delete(Path path) throws IOException {
    Device device = find(path);
    if (device.output() == null && lent.remove(SlashPath.keyOf(path)) == null) {
      throw Failures.denied(path);
    }
    if (device.kept() != null) {
      device.kept().close();
    }
  }

  /** A read returns what has arrived. Each direction is guarded by its own stream. */
  private static final class Pipe implements Content {
    private final Path path;
    private final InputStream in;
    private final OutputStream out;
    private final boolean duplex;
    private final AtomicLong moved = new AtomicLong();

    Pipe(Path path, InputStream in, OutputStream out, boolean duplex) {
      this.path = path;
      this.in = in;
      this.out = out;
      this.duplex = duplex;
    }

    private void checkInOrder(long position) throws IOException {
      if (position != moved.get() && !duplex) {
        throw Failures.of(path, "Illegal seek");
      }
    }

    @Override
    public int read(ByteBuffer target, long position) throws IOException {
      checkInOrder(position);
      int count = Contents.readSome(in, target);
      moved.addAndGet(Math.max(count, 0));
      return count;
    }

    @Override
    public void write(ByteBuffer source, long position) throws IOException {
      checkInOrder(position);
      append(source);
    }

    @Override
    public void append(ByteBuffer source) throws IOException {
      moved.addAndGet(source.remaining());
      Contents.drain(source, out);
    }

    @Override
    public long size() {
      return 0;
    }

    @Override
    public void truncate(long size) {}

    @Override
    public void force(boolean metadata) throws IOException {
      out.flush();
    }

    @Override
    public void close() throws IOException {
      try (in) {
        out.close();
      }
    }
  }
}
