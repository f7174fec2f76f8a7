package dev.spillway.internal.filter.layer;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Threads;
import dev.spillway.internal.bytes.channel.CollectingOutputStream;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.ContentOutputStream;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.channel.StagedContent;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.bytes.spill.SpillPool;
import dev.spillway.internal.storage.open.Backing;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** The stored form of a filtered file, through one channel of the storage below, which it owns. */
final class EncodedBacking implements Backing {
  private final FilteredFile file;
  private final Content stored;
  private final OpenFilteredFile open;
  private final boolean startedEmpty;

  EncodedBacking(FilteredFile file, Content stored, OpenFilteredFile open, boolean startedEmpty) {
    this.file = file;
    this.stored = stored;
    this.open = open;
    this.startedEmpty = startedEmpty;
  }

  private Content decoded() {
    return file.withCodecOnly().decoded(stored, () -> {});
  }

  @Override
  public Content stored() throws IOException {
    open.makeReadable();
    return DecodedSizes.sized(file, stored, decoded());
  }

  @Override
  public Content draft(boolean empty) throws IOException {
    DecodedAttributes.beforeChange(open.place().stored(), DecodedAttributes.Change.IS_REWRITTEN);
    if (file.chains().write().isEmpty()) {
      open.divertStreams();
    }
    boolean nothingToLose = stored.size() == 0;
    boolean afresh = empty || nothingToLose;
    if (!afresh) {
      refuseUndoing(file);
    }
    stored.expectChange();

    return new StagedContent(
        file.label(),
        SpillPool.scratch(),
        afresh ? null : decoded(),
        () -> file.writing(nothingToLose ? overwriting(stored) : new Replacement(stored)));
  }

  static void refuseUndoing(FilteredFile file) {
    if (!file.chains().write().isEmpty()) {
      throw Failures.unsupported(
          file.path(),
          "filter:write cannot be undone, so the file cannot be changed in place; use"
              + " TRUNCATE_EXISTING or APPEND");
    }
  }

  @Override
  public Content.@Nullable Locks locks() {
    return stored.locks();
  }

  @Override
  public boolean isPending() {
    return !startedEmpty || stored.isPending();
  }

  @Override
  public void abandon() throws IOException {
    stored.abandon();
  }

  @Override
  public void close() throws IOException {
    stored.close();
  }

  @Override
  public void draftWasClosed() throws IOException {
    open.restoreTime();
    stored.storeShared();
  }

  private static OutputStream overwriting(Content stored) throws IOException {
    stored.truncate(0);
    return new ContentOutputStream(stored, false, false);
  }

  /** Collects the whole new stored form first, so that a filter's failure leaves the old one. */
  private static final class Replacement extends CollectingOutputStream {
    private final Content stored;

    Replacement(Content stored) {
      this.stored = stored;
    }

    @Override
    protected void store(SpillBuffer bytes) throws IOException {
      if (stored.isPending()) {
        Contents.copy(Contents.reader(bytes), overwriting(stored));
      } else {
        // An interrupt would close the file between its two encodings.
        Threads.uninterruptibly(
            () -> {
              overwrite(bytes);
              return bytes;
            });
      }
    }

    private void overwrite(SpillBuffer bytes) throws IOException {
      long before = stored.size();
      // The part that needs new space goes first: if the disk is full, the old bytes are still
      // there.
      try {
        Contents.copy(
            Contents.reader(Contents.of(bytes), before, Long.MAX_VALUE),
            new ContentOutputStream(stored, before));
      } catch (IOException e) {
        Failures.cleanUp(e, () -> stored.truncate(before));
        throw e;
      }
      Contents.copy(
          Contents.reader(Contents.of(bytes), 0, before), new ContentOutputStream(stored, 0));
      stored.truncate(bytes.size());
    }
  }
}
