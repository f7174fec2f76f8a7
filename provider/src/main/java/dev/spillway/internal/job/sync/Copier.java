package dev.spillway.internal.job.sync;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.job.copy.CopyRouter;
import dev.spillway.internal.job.tree.Pace;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.job.SyncListener;
import dev.spillway.job.SyncOptions;
import java.io.IOException;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Copies single files and links so that the next sync can tell from their times what has changed.
 */
final class Copier {
  private static final int ATTEMPTS = 2;

  private final SyncOptions options;
  private final SyncListener listener;
  private final boolean bucket;

  /** Makes a copier for a target that is, or is not, in a {@code bucket}. */
  Copier(SyncOptions options, boolean bucket) {
    this.options = options;
    this.listener = options.listener();
    this.bucket = bucket;
  }

  void copy(Entry entry, StoragePath source, StoragePath target, boolean creating)
      throws IOException {
    boolean keepsTimes = Comparison.keepsTimes(target);
    boolean fineTimes = Comparison.keepsFineTimes(source) && Comparison.keepsFineTimes(target);
    boolean remote = Pace.isRemote(source);
    BasicFileAttributes what =
        remote
            ? Stat.of(entry.kind(), entry.size(), FileTime.fromMillis(entry.millis()), null)
            : source.storage().stat(source.path(), options.followsLinks());
    for (int attempt = 1; ; attempt++) {
      FileTime time = what.lastModifiedTime();
      if (what.isRegularFile() && !fineTimes) {
        awaitEndOfSecond(time, source);
      }
      CopyMode.Progress progress =
          keepsTimes || remote ? listener::transferred : watching(source, entry.size(), time);
      boolean stored = true;
      try {
        CopyRouter.run(source, target, mode(creating && attempt == 1, progress).knowing(what));
      } catch (Outdated e) {
        stored = false;
      }
      if (keepsTimes && what.isRegularFile() && (!remote || !time.equals(Stat.UNKNOWN_TIME))) {
        keepsTimes = setTime(target, time);
      }
      if (keepsTimes || remote) {
        return;
      }
      // An upload is younger than a change that was made during it, so no later run would see that.
      what = source.storage().stat(source.path(), options.followsLinks());
      if (stored && what.lastModifiedTime().equals(time)) {
        return;
      }
      if (attempt == ATTEMPTS) {
        throw Failures.of(source.path(), "it kept changing while it was being copied");
      }
    }
  }

  /** Returns false for a server that only now shows that it sets none. */
  private static boolean setTime(StoragePath target, FileTime time) throws IOException {
    try {
      target.setTimes(time, null, null, true);
      return true;
    } catch (UnsupportedOperationException e) {
      if (Comparison.keepsTimes(target)) {
        throw e;
      }
      return false;
    }
  }

  private CopyMode mode(boolean creating, CopyMode.Progress progress) {
    // Of two names that a disk takes for one, the second must fail. A bucket has no such names.
    CopyMode mode =
        creating && !bucket
            ? CopyMode.forCopy(progress).intoNewDirectory()
            : CopyMode.forCopy(progress, REPLACE_EXISTING).withFresh(bucket);
    return mode.following(options.followsLinks()).staging();
  }

  /** Ends an upload before it is stored. */
  private static final class Outdated extends RuntimeException {}

  /**
   * Returns a listener that looks at the source again once it has been read, so that the old copy
   * keeps its old time.
   */
  private CopyMode.Progress watching(StoragePath source, long size, FileTime time) {
    AtomicLong left = new AtomicLong(size);
    return count -> {
      listener.transferred(count);
      try {
        if (left.addAndGet(-count) <= 0
            && !source
                .storage()
                .stat(source.path(), options.followsLinks())
                .lastModifiedTime()
                .equals(time)) {
          throw new Outdated();
        }
      } catch (IOException e) {
        throw new Outdated();
      }
    };
  }

  /** With times in whole seconds, only a copy from a later second is known to be the later. */
  private static void awaitEndOfSecond(FileTime time, StoragePath file) throws IOException {
    // A little more, because a disk's clock lags behind by a tick.
    long left = Math.floorDiv(time.toMillis(), 1000) * 1000 + 1020 - System.currentTimeMillis();
    try {
      if (left > 0 && left <= 1020) {
        Thread.sleep(left);
      }
    } catch (InterruptedException e) {
      throw Failures.interrupted(Failures.label(file.path()));
    }
  }
}
