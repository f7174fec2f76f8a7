package dev.spillway.internal.filter.layer;

import dev.spillway.filter.Codec;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Abandonable;
import dev.spillway.internal.bytes.channel.BulkOutputStream;
import dev.spillway.internal.bytes.channel.CollectingOutputStream;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.ContentOutputStream;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.filter.chain.InputPipeline;
import dev.spillway.internal.filter.chain.OutputPipeline;
import dev.spillway.internal.filter.chain.Step;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Stat;
import dev.spillway.internal.storage.Storage;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Appends through codecs so that the file always decodes whole.
 *
 * <p>What is there must decode, which is checked once and remembered until someone else changes the
 * file. Each new member goes in whole or not at all. On storage that shows writes at once, {@code
 * this} is held while checking or adding, so neither sees half a member.
 */
final class FilteredAppends {
  private static final int REMEMBERED = 1024;

  private final Map<Path, String> checked = new ConcurrentHashMap<>();

  OutputStream open(FilteredFile named, OpenMode mode) throws IOException {
    Storage raw = named.raw();
    raw.checkWritable(named.path());
    String name =
        mode.createNew()
            ? named.name()
            : named
                .chains()
                .nameForAppend(
                    named.label(), named.name(), () -> raw.read(named.path(), mode.forReading()));
    FilteredFile file = new FilteredFile(raw, named.path(), name, named.chains());
    List<Step> decoders = file.chains().decoding(file.name(), true);
    for (Step step : decoders) {
      if (!((Codec) step.filter()).concatenates()) {
        throw Failures.of(
            file.path(),
            "filter "
                + step.name()
                + ": what it stores cannot be appended to; rewrite the file instead");
      }
    }
    if (decoders.isEmpty()) {
      return file.writing(file.raw().write(file.path(), mode));
    }
    if (!file.showsOpenWrites()) {
      check(file, mode, decoders);
      return file.writing(file.raw().write(file.path(), mode));
    }
    synchronized (this) {
      String state = check(file, mode, decoders);
      Members members = new Members(file, file.raw().open(file.path(), mode));
      try {
        if (state.isEmpty()) {
          remember(file, state(file));
        }
      } catch (Throwable e) {
        Failures.cleanUp(e, members::abandon);
        throw e;
      }
      return OutputPipeline.of(file.label(), file.chains().beforeEncoding(file.name()), members);
    }
  }

  private String check(FilteredFile file, OpenMode mode, List<Step> decoders) throws IOException {
    String state = mode.createNew() ? "" : state(file);
    if (!state.isEmpty() && !state.equals(checked.get(file.path()))) {
      try (InputStream in =
          new InputPipeline(
              file.label(), decoders, file.raw().read(file.path(), mode.forReading()))) {
        Contents.copy(in, OutputStream.nullOutputStream());
      } catch (NoSuchFileException e) {
        // It has just been moved or deleted, and whether that is an error is for the open to say.
        return "";
      }
      remember(file, state);
    }
    return state;
  }

  private String state(FilteredFile file) throws IOException {
    BasicFileAttributes stored = file.raw().statIfExists(file.path(), true);
    return stored == null || !stored.isRegularFile()
        ? ""
        : file.chains().codec() + " " + Stat.fingerprint(stored);
  }

  private void remember(FilteredFile file, String state) {
    if (checked.size() >= REMEMBERED) {
      checked.clear();
    }
    checked.put(file.path(), state);
  }

  private synchronized void add(FilteredFile file, Content stored, SpillBuffer member)
      throws IOException {
    boolean known = state(file).equals(checked.get(file.path()));
    long before = stored.size();
    try {
      Contents.copy(Contents.reader(member), new ContentOutputStream(stored, true, false));
    } catch (IOException e) {
      Failures.cleanUp(e, () -> stored.truncate(before));
      throw e;
    }
    if (known) {
      remember(file, state(file));
    }
  }

  /** Makes a member of what is written between flushes. The pipeline in front of it guards it. */
  private final class Members extends BulkOutputStream implements Abandonable {
    private final FilteredFile file;
    private final Content stored;
    private @Nullable OutputStream member;
    private boolean started;

    Members(FilteredFile file, Content stored) {
      this.file = file;
      this.stored = stored;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      if (member == null) {
        started = true;
        member =
            OutputPipeline.of(
                file.label(),
                file.chains().encoding(file.name()),
                new CollectingOutputStream() {
                  @Override
                  protected void store(SpillBuffer encoded) throws IOException {
                    add(file, stored, encoded);
                  }
                });
      }
      member.write(bytes, offset, length);
    }

    /** A character set's member could end inside a character, so only others end at a flush. */
    @Override
    public void flush() throws IOException {
      if (!file.splitsCharacters()) {
        endMember();
      }
    }

    private void endMember() throws IOException {
      OutputStream finished = member;
      member = null;
      if (finished != null) {
        finished.close();
      }
    }

    @Override
    public boolean isPending() {
      return stored.isPending();
    }

    @Override
    public void abandon() throws IOException {
      try (Closeable last = stored::abandon) {
        if (member != null) {
          Abandonable.abandon(member);
        }
      }
    }

    @Override
    public void close() throws IOException {
      try {
        if (!started && stored.size() == 0) {
          write(new byte[0], 0, 0);
        }
        endMember();
      } catch (Throwable e) {
        Failures.cleanUp(e, stored::abandon);
        throw e;
      }
      stored.close();
    }
  }
}
