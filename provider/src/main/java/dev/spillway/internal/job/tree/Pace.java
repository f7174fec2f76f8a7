package dev.spillway.internal.job.tree;

import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.base.uri.ServerPaths;
import dev.spillway.internal.filter.chain.Chains;
import dev.spillway.internal.filter.layer.FilteringStorage;
import dev.spillway.internal.network.bucket.BucketTrees;
import dev.spillway.internal.storage.LazilySized;
import dev.spillway.internal.storage.Nesting;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;

/** How much of a job on many files goes on at once. */
public final class Pace {
  /** Small objects cost a round trip each, and little else. */
  private static final int BUCKETS = 64;

  /** Each encoder has buffers of its own, and an unknown server may not bear more. */
  private static final int OTHERS = 16;

  /** FTP servers often allow one client no more than five to eight logins. */
  private static final int FTP = 4;

  private Pace() {}

  /** Returns the number of threads that is asked for, or else the one that suits. */
  public static int threads(StoragePath from, StoragePath to, OptionalInt asked)
      throws IOException {
    // An archive can give one place several names, and its links are made in their order.
    if (to.traits().hasLinks() && Nesting.isInArchive(from)) {
      return 1;
    }
    if (asked.isPresent()) {
      return asked.getAsInt();
    }
    return isRemote(from) || isRemote(to) ? Math.min(limit(from), limit(to)) : 1;
  }

  private static int limit(StoragePath place) throws IOException {
    if (ServerPaths.isFtp(place.bottom(false).path())) {
      return FTP;
    }
    return answersSlowly(place) || !chains(place).isEmpty() ? OTHERS : BUCKETS;
  }

  public static boolean isRemote(StoragePath place) {
    return place.traits().storesAtClose();
  }

  /** Returns whether the attributes of an entry that was just listed may cost a request. */
  public static boolean answersSlowly(StoragePath place) throws IOException {
    return isRemote(place) && !BucketTrees.holds(place);
  }

  /** Returns a file's size for {@link Batch#submit}; one that would have to be read is large. */
  public static long weight(BasicFileAttributes file) {
    return file instanceof LazilySized ? Long.MAX_VALUE : file.size();
  }

  /** Returns the chains that stand between a path and its stored bytes, outermost first. */
  public static List<Chains> chains(StoragePath place) throws IOException {
    List<Chains> all = new ArrayList<>();
    for (StoragePath at = place; at != null; at = at.storage().below(at.path(), false)) {
      Chains own =
          at.storage() instanceof FilteringStorage layer
              ? layer.chains(at.path(), false)
              : Chains.UNSET;
      if (own.filtersReads() || own.filtersWrites()) {
        all.add(own);
      }
    }
    return all;
  }
}
