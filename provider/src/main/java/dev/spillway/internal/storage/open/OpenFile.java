package dev.spillway.internal.storage.open;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Abandonable;
import dev.spillway.internal.bytes.channel.BufferLimit;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.bytes.spill.SpillPool;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.attribute.FileTime;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/**
 * A file that is stored whole, as all its open channels see it.
 *
 * <p>The first change starts a draft, which every channel then reads and writes. It is stored when
 * any channel that changed it closes, and dropped when one of those is abandoned. Without a draft,
 * each channel reads the stored bytes by itself.
 *
 * <p>The draft is guarded by {@code lock}, which only this file's channels need. What attributes
 * show is volatile, so that asking for them never waits for an upload.
 */
public final class OpenFile {
  private final ReentrantReadWriteLock lock = new ReentrantReadWriteLock();
  private final Set<SharedContent> channels = ConcurrentHashMap.newKeySet();
  private final Set<SharedContent> changers = new HashSet<>();

  /** The changers that expect more, so that no other's closing stores the draft. */
  private final Set<SharedContent> keepers = new HashSet<>();

  private final AtomicLong replaced = new AtomicLong();
  private final AtomicLong grown = new AtomicLong();
  private volatile @Nullable Content draft;
  private @Nullable SharedContent drafter;
  private volatile boolean unlinked;
  private volatile long size;
  private volatile @Nullable FileTime chosenTime;
  private volatile long changedMillis = Long.MIN_VALUE;

  /** A change of a draft. */
  interface Change {
    void on(Content draft) throws IOException;
  }

  /**
   * Opens a channel, which takes over {@code backing} and runs {@code onClose} when it has ended.
   */
  public SharedContent join(String label, Backing backing, boolean writes, Runnable onClose) {
    SharedContent channel = new SharedContent(label, this, backing, writes, onClose);
    channels.add(channel);
    return channel;
  }

  /** Returns the changed bytes that are not stored yet, or null. */
  public @Nullable Content draft() {
    return draft;
  }

  /** Returns the size of the draft. */
  public long size() {
    return size;
  }

  /**
   * Returns whether a channel may write, or the draft of one that has closed is still being stored.
   */
  public boolean isOpenForWriting() {
    return channels.stream().anyMatch(channel -> channel.writes) || draft != null;
  }

  /** Returns the modified time that was set since the last change, which storing must keep. */
  public @Nullable FileTime chosenTime() {
    return chosenTime;
  }

  /** Returns the modified time, given that of the stored bytes, which lag behind the writes. */
  public FileTime modified(FileTime stored) {
    FileTime chosen = chosenTime;
    long changed = changedMillis;
    return chosen != null
        ? chosen
        : changed > stored.toMillis() ? FileTime.fromMillis(changed) : stored;
  }

  private void touch() {
    chosenTime = null;
    changedMillis = System.currentTimeMillis();
  }

  public void chooseTime(FileTime time) {
    chosenTime = time;
  }

  /** The stored bytes have been replaced or moved, so each channel must open them again. */
  public void storedWasReplaced() {
    replaced.incrementAndGet();
  }

  /** Bytes were added past the channels, which look for them once they reach the end. */
  public void storedHasGrown() {
    touch();
    grown.incrementAndGet();
  }

  long timesReplaced() {
    return replaced.get();
  }

  long timesGrown() {
    return grown.get();
  }

  /** Keeps the channels waiting until the result is closed, by the same thread. */
  public Closeable hold() {
    lock.writeLock().lock();
    return lock.writeLock()::unlock;
  }

  Closeable holdShared() {
    lock.readLock().lock();
    return lock.readLock()::unlock;
  }

  void change(SharedContent channel, boolean empty, Change change) throws IOException {
    try (Closeable held = hold()) {
      channel.checkUsable();
      Content changed = draft;
      if (changed != null) {
        channel.backing.checkDraft(changed);
        changers.add(channel);
        apply(change, changed);
        return;
      }
      changed = channel.backing.draft(empty);
      try {
        apply(change, changed);
      } catch (Throwable e) {
        Failures.cleanUp(e, changed::abandon);
        throw e;
      }
      draft = changed;
      drafter = channel;
      changers.add(channel);
    }
  }

  void expectChange(SharedContent channel) throws IOException {
    try (Closeable held = hold()) {
      FileTime chosen = chosenTime;
      change(channel, false, Content::expectChange);
      keepers.add(channel);
      chosenTime = chosen;
    }
  }

  /** Stores the draft if the channel has a part in it. */
  void store(SharedContent channel) throws IOException {
    try (Closeable held = hold()) {
      channel.checkUsable();
      if (!unlinked && changers.contains(channel)) {
        endDraft(true);
      }
    }
  }

  private void apply(Change change, Content changed) throws IOException {
    touch();
    change.on(changed);
    size = changed.size();
  }

  /** Ends a channel. Only one that has changed the file can store or drop the draft. */
  void leave(SharedContent channel, boolean store) throws IOException {
    try (Closeable held = channel.writes ? hold() : holdShared()) {
      channels.remove(channel);
      channel.dropStored();
      boolean changed = channel.writes && changers.remove(channel);
      if (changed) {
        keepers.remove(channel);
      }
      if (changed && !unlinked && (keepers.isEmpty() || !store)) {
        boolean drafted = channel.equals(drafter);
        try {
          endDraft(store);
        } catch (Throwable e) {
          Failures.cleanUp(e, channel.backing::abandon);
          throw e;
        }
        if (!drafted) {
          Abandonable.end(channel.backing, store);
        }
      } else if (!channel.equals(drafter)) {
        Abandonable.end(channel.backing, store);
      }
      Content kept = draft;
      if (unlinked && kept != null && channels.isEmpty()) {
        kept.close();
      }
    }
  }

  private void endDraft(boolean store) throws IOException {
    SharedContent owner = requireNonNull(drafter);
    boolean stored = false;
    try {
      Abandonable.end(requireNonNull(draft), store);
      if (store) {
        owner.backing.draftWasClosed();
      }
      if (!store || !channels.contains(owner)) {
        Abandonable.end(owner.backing, store);
      }
      stored = store;
    } catch (Throwable e) {
      Failures.cleanUp(e, owner.backing::abandon);
      throw e;
    } finally {
      if (!stored) {
        changers.forEach(
            other ->
                other.lose("another channel that had changed the file failed or was abandoned"));
      }
      changers.clear();
      keepers.clear();
      storedWasReplaced();
      draft = null;
      drafter = null;
    }
  }

  /**
   * Lets {@code removal} take the file's name. The channels go on with a copy of its bytes, which
   * is never stored. If there can be no copy, the name goes all the same and they fail.
   */
  public void unlink(Closeable removal) throws IOException {
    try (Closeable held = hold()) {
      SpillBuffer copy = SpillPool.scratch().newBuffer();
      IOException failure = copyTo(copy);
      try {
        removal.close();
      } catch (Throwable e) {
        copy.close();
        throw e;
      }
      Content old = draft;
      SharedContent owner = drafter;
      unlinked = true;
      draft = Contents.owning(copy);
      drafter = null;
      if (failure != null) {
        channels.forEach(
            channel ->
                channel.lose(
                    "it was deleted or replaced, and no copy could be kept: "
                        + Failures.describe(failure)));
      }
      if (failure != null || channels.isEmpty()) {
        copy.close();
      }
      try (Closeable last =
          owner == null || channels.contains(owner) ? null : owner.backing::abandon) {
        if (old != null) {
          old.abandon();
        }
      }
    }
  }

  private @Nullable IOException copyTo(SpillBuffer copy) {
    SharedContent any = channels.stream().filter(SharedContent::isUsable).findAny().orElse(null);
    try {
      if (any != null) {
        BufferLimit.current().check(any.label, any.size());
        Contents.copy(Contents.reader(any), Contents.writer(copy));
      }
      return null;
    } catch (IOException e) {
      return e;
    }
  }

  public boolean hasChannels() {
    return !channels.isEmpty();
  }
}
