package dev.spillway.internal.filter.layer;

import dev.spillway.internal.base.thread.Threads;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.storage.open.OpenFile;
import dev.spillway.internal.storage.open.SharedContent;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.attribute.FileTime;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A filtered file that is open: the channels that share its decoded bytes, and the streams that
 * encode straight into it for as long as they are alone.
 */
final class OpenFilteredFile {
  final OpenFile shared = new OpenFile();
  final Set<DirectWrite> streams = ConcurrentHashMap.newKeySet();

  /** What the streams have written in all. */
  final AtomicLong streamed = new AtomicLong();

  /** Null for a file that no other channel can find. */
  final OpenFilteredFiles.@Nullable Key key;

  /** Guarded by the table that holds this. */
  int users;

  private final OpenFilteredFiles table;
  private volatile FilteredFile place;

  /** The size without what the streams wrote, or null until it is needed. */
  private volatile @Nullable Long sizeBefore;

  OpenFilteredFile(
      OpenFilteredFiles table, OpenFilteredFiles.@Nullable Key key, FilteredFile place) {
    this.table = table;
    this.key = key;
    this.place = place;
  }

  /** Returns where the file was last seen. */
  FilteredFile place() {
    return place;
  }

  void seenAt(FilteredFile file) {
    place = file;
  }

  /** Another program may have moved or deleted it. */
  boolean isInPlace() {
    return key != null && key.equals(OpenFilteredFiles.keyOf(place));
  }

  boolean isBeingWritten() {
    return shared.draft() != null || !streams.isEmpty();
  }

  /** Opens a channel, which takes over {@code stored}. */
  SharedContent join(FilteredFile file, Content stored, boolean writes, boolean startedEmpty) {
    table.retain(this);
    if (!writes) {
      streams.forEach(DirectWrite::pin);
    }
    return shared.join(
        file.label(), new EncodedBacking(file, stored, this, startedEmpty), writes, this::release);
  }

  void add(DirectWrite stream) {
    table.retain(this);
    if (!stream.append) {
      sizeBefore = -streamed.get();
      shared.storedWasReplaced();
      shared.storedHasGrown();
    } else if (streams.isEmpty()) {
      sizeBefore = null;
    }
    streams.add(stream);
    if (shared.hasChannels() || streams.size() > 1) {
      streams.forEach(DirectWrite::pin);
    }
  }

  void release() {
    table.release(this);
  }

  /** Makes the stored bytes decode to all that the streams have written. */
  void makeReadable() throws IOException {
    for (DirectWrite stream : streams) {
      undisturbed(stream::makeReadable);
    }
  }

  /** Makes the streams write to the shared bytes, which another writer is about to change. */
  void divertStreams() throws IOException {
    // The first must not start a draft before the last has ended its encoder.
    try (Closeable held = shared.hold()) {
      for (DirectWrite stream : streams) {
        undisturbed(stream::divert);
      }
    }
  }

  /** An interrupt of the thread that needs a stream's bytes must not close that stream's file. */
  private static void undisturbed(Closeable step) throws IOException {
    Threads.uninterruptibly(
        () -> {
          step.close();
          return step;
        });
  }

  /** Returns the size if that is known without decoding, or else -1. */
  long knownSize() {
    Long before = sizeBefore;
    return shared.draft() != null
        ? shared.size()
        : before == null || streams.isEmpty() ? -1 : before + streamed.get();
  }

  /** Returns the size of a file that only streams are writing. */
  long streamedSize(Content stored) throws IOException {
    Long before = sizeBefore;
    if (before == null) {
      makeReadable();
      before = place.withCodecOnly().measure(Contents.reader(stored)) - streamed.get();
      sizeBefore = before;
    }
    return before + streamed.get();
  }

  /** An encoder writes after the caller's last write, and so after the time was set. */
  void restoreTime() throws IOException {
    FileTime chosen = shared.chosenTime();
    if (chosen != null && isInPlace()) {
      place.stored().setTimes(chosen, null, null, true);
    }
  }
}
