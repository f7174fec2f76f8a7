package dev.spillway.internal.job.sync;

import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.filter.chain.Chains;
import dev.spillway.internal.job.tree.Pace;
import dev.spillway.internal.network.ChecksumKind;
import dev.spillway.internal.storage.KeyedObjects;
import dev.spillway.internal.storage.Links;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.SettableTimes;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;

/** Tells whether a file or link of the source must replace the one in the target. */
final class Comparison {
  enum Verdict {
    SAME,
    DIFFERENT,
    /** The listings do not tell; {@link #looksSame} does. */
    OPEN
  }

  /** The part size of Spillway and of the AWS command line. */
  private static final long USUAL_PART = 8 << 20;

  private final StoragePath from;
  private final StoragePath to;
  private final boolean byContent;
  private final boolean targetKeepsTimes;

  Comparison(StoragePath from, StoragePath to, boolean byContent) throws IOException {
    this.from = from;
    this.to = to;
    this.byContent = byContent;
    this.targetKeepsTimes = keepsTimes(to);
  }

  /** Where this does not hold, a file's time is that of its upload, in whole seconds. */
  static boolean keepsTimes(StoragePath place) throws IOException {
    return !Pace.isRemote(place)
        || (place.bottom(false).storage() instanceof SettableTimes times && times.keepsTimes());
  }

  /** Of the servers that keep times, only an emulated disk is known to keep parts of a second. */
  static boolean keepsFineTimes(StoragePath place) throws IOException {
    return !Pace.isRemote(place)
        || (keepsTimes(place) && place.bottom(false).storage().keeper() instanceof KeyedObjects);
  }

  Verdict of(Entry source, Entry target) throws IOException {
    if (source.kind() != target.kind()) {
      return Verdict.DIFFERENT;
    }
    if (source.kind() == Stat.Kind.LINK) {
      return Verdict.OPEN;
    }
    if (source.size() != target.size()
        && source.size() >= 0
        && target.size() >= 0
        && storedAlike(source.in(from), target.in(to))) {
      return Verdict.DIFFERENT;
    }
    if (byContent) {
      return Verdict.OPEN;
    }
    boolean seconds = target.millis() % 1000 == 0;
    long time = seconds ? Math.floorDiv(source.millis(), 1000) * 1000 : source.millis();
    if (time != target.millis()) {
      return time > target.millis() ? Verdict.DIFFERENT : Verdict.SAME;
    }
    // A local file with the very time of the object is its download.
    boolean download = source.millis() == target.millis() && source.etag().isEmpty();
    return targetKeepsTimes || download ? Verdict.SAME : Verdict.OPEN;
  }

  private static boolean storedAlike(StoragePath source, StoragePath target) throws IOException {
    List<Chains> a = Pace.chains(source);
    List<Chains> b = Pace.chains(target);
    String name = String.valueOf(source.path().getFileName());
    return a.size() == b.size()
        && IntStream.range(0, a.size()).allMatch(i -> a.get(i).storesLike(b.get(i), name, name));
  }

  /**
   * Settles an open verdict. Unless content is compared, the file was changed in the second of its
   * upload, and only an ETag can spare it another.
   */
  boolean looksSame(Entry source, Entry target) throws IOException {
    StoragePath a = source.in(from);
    StoragePath b = target.in(to);
    if (source.kind() == Stat.Kind.LINK) {
      return linkText(a).equals(linkText(b));
    }
    if (storedAlike(a, b)) {
      // An ETag that differs proves nothing: under KMS, or with other parts, it is no MD5.
      if ((!source.etag().isEmpty() && source.etag().equals(target.etag()))
          || hasEtag(a, source, target.etag())
          || hasEtag(b, target, source.etag())) {
        return true;
      }
    }
    return byContent && haveSameBytes(a, b);
  }

  private static String linkText(StoragePath link) throws IOException {
    return link.storage().as(Links.class).readSymbolicLink(link.path()).toString();
  }

  private static boolean hasEtag(StoragePath file, Entry entry, String etag) throws IOException {
    long parts = (entry.size() + USUAL_PART - 1) / USUAL_PART;
    boolean whole = etag.length() == 32;
    if (Pace.isRemote(file) || !(whole || etag.endsWith("-" + parts))) {
      return false;
    }
    StoragePath stored = file.bottom(true);
    MessageDigest bytes = ChecksumKind.MD5.newDigest();
    MessageDigest ofParts = ChecksumKind.MD5.newDigest();
    try (InputStream in = stored.storage().read(stored.path(), OpenMode.READING)) {
      byte[] piece = new byte[Contents.PIECE];
      long total = 0;
      for (int count; (count = in.readNBytes(piece, 0, piece.length)) > 0; ) {
        bytes.update(piece, 0, count);
        total += count;
        if (!whole && (total % USUAL_PART == 0 || count < piece.length || total == entry.size())) {
          ofParts.update(bytes.digest());
        }
      }
    }
    return etag.equalsIgnoreCase(
        whole
            ? HexFormat.of().formatHex(bytes.digest())
            : HexFormat.of().formatHex(ofParts.digest()) + "-" + parts);
  }

  /** A side that cannot be read counts as different; if that is the source, its copy says why. */
  private static boolean haveSameBytes(StoragePath a, StoragePath b) throws IOException {
    try (InputStream one = a.storage().read(a.path(), OpenMode.READING);
        InputStream other = b.storage().read(b.path(), OpenMode.READING)) {
      while (true) {
        byte[] piece = one.readNBytes(Contents.PIECE);
        if (!Arrays.equals(piece, other.readNBytes(Contents.PIECE))) {
          return false;
        }
        if (piece.length == 0) {
          return true;
        }
      }
    } catch (IOException e) {
      if (Thread.currentThread().isInterrupted()) {
        throw e;
      }
      return false;
    }
  }
}
