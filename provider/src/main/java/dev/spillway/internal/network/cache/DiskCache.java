package dev.spillway.internal.network.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.network.ChecksumKind;
import dev.spillway.settings.Settings;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The cache as one file system sees it: a directory that others may share, and a limit. Safe for
 * many threads.
 */
public final class DiskCache implements Closeable {
  private static final long DEFAULT_SIZE = 10L << 30;

  final CacheDirectory directory;
  private final long limit;
  private volatile boolean closed;

  private DiskCache(CacheDirectory directory, long limit) {
    this.directory = directory;
    this.limit = limit;
  }

  /** Reads the settings {@code cacheDirectory} and {@code cacheSize}; null if there is no cache. */
  public static @Nullable DiskCache of(Settings settings) {
    long limit = settings.size("cacheSize", DEFAULT_SIZE);
    if (settings.value("cacheDirectory") instanceof String text
        && text.strip().equalsIgnoreCase("none")) {
      return null;
    }
    String expected = "none, or a directory on a local disk that this user may write to";
    Path given = settings.value("cacheDirectory", Path.class, expected, DiskCache::parse);
    if (given == null) {
      return null;
    } else if (!given.getFileSystem().equals(FileSystems.getDefault())) {
      throw settings.invalid("cacheDirectory", expected);
    }
    try {
      return new DiskCache(CacheDirectory.in(given), limit);
    } catch (IOException e) {
      throw Failures.causedBy(settings.invalid("cacheDirectory", expected + " (" + e + ")"), e);
    }
  }

  /** No shell expands the tilde in a system property. */
  private static @Nullable Path parse(String text) {
    if (text.isEmpty() || text.matches("\\w\\w+:/.*")) {
      return null;
    }
    return text.equals("~") || text.startsWith("~/")
        ? Path.of(System.getProperty("user.home"), text.substring(1))
        : Path.of(text);
  }

  /**
   * Looks a file up, to open it. If nothing is known and another thread is opening it, that is
   * waited for, so that they share the first range.
   *
   * @param name the server and the file. It may hold secrets: only its digest is stored.
   */
  public CacheEntry open(String label, String... name) throws IOException {
    String id = digest(name);
    CacheRecord known = CacheRecord.read(directory, id);
    Claims.Claim opening = known == null ? directory.claims.takeOrAwait(id, 0, 1, label) : null;
    return new CacheEntry(
        this, label, id, known == null ? CacheRecord.read(directory, id) : known, opening);
  }

  /** Drops what is kept of a file. */
  public void forget(String... name) {
    CacheRecord known = CacheRecord.read(directory, digest(name));
    if (known != null) {
      known.delete(directory);
    }
  }

  /** Returns whether headers, by lower-case name, show an object under a customer's own key. */
  public static boolean namesCustomerKey(Map<String, String> headers) {
    return headers.keySet().stream()
        .anyMatch(
            name -> name.contains("-encryption-customer-") || name.contains("-encryption-key"));
  }

  /** Returns 32 hexadecimal digits that stand for the texts, and do not give them away. */
  public static String digest(String... texts) {
    MessageDigest digest = ChecksumKind.SHA256.newDigest();
    for (String text : texts) {
      digest.update((text.length() + " " + text).getBytes(UTF_8));
    }
    return HexFormat.of().formatHex(digest.digest(), 0, 16);
  }

  /** Takes the right to write, which a closed cache never gets. */
  Ledger lockLedger() throws IOException {
    return Ledger.lock(directory, limit, this::isClosed);
  }

  public boolean isClosed() {
    return closed;
  }

  /**
   * Waits for a write that is under way. Fetches that outlive their file system add nothing after
   * that, so the caller may delete the directory.
   */
  @Override
  public void close() {
    directory.writing.lock();
    try {
      closed = true;
    } finally {
      directory.writing.unlock();
    }
  }
}
