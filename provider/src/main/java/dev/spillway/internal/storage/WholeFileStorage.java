package dev.spillway.internal.storage;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.ForwardingContent;
import dev.spillway.internal.bytes.channel.SinkContent;
import dev.spillway.internal.bytes.channel.StagedContent;
import dev.spillway.internal.bytes.spill.SpillPool;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A storage whose files are written whole, as a stream. This class gives it every way of opening
 * one.
 */
public abstract class WholeFileStorage implements Storage {
  /** Opens a file for reading, and so finds out whether it exists. */
  protected abstract Content reader(Path path, OpenMode mode) throws IOException;

  /**
   * Starts a stream that replaces the file when it is closed.
   *
   * @param basis what {@link #reader} gave for the bytes being changed, or null if the file starts
   *     empty
   */
  protected abstract OutputStream upload(Path path, OpenMode mode, @Nullable Content basis)
      throws IOException;

  /** Opens a file for adding to its end. */
  protected abstract SinkContent appender(Path path, OpenMode mode) throws IOException;

  /** Refuses an open that could not succeed, before anything is written. */
  protected abstract void checkOpen(Path path, OpenMode mode) throws IOException;

  /** Refuses a write as a disk would: to a directory, without a parent, or against the options. */
  protected final void checkAsOnDisk(Path path, OpenMode mode) throws IOException {
    BasicFileAttributes existing = statIfExists(path, true);
    if (existing == null && !mode.create()) {
      throw Failures.missing(path);
    } else if (existing == null) {
      requireParent(path);
    } else if (mode.createNew() || existing.isDirectory()) {
      throw mode.createNew() ? Failures.exists(path) : Failures.of(path, Failures.IS_DIRECTORY);
    }
  }

  public final void requireParent(Path path) throws IOException {
    BasicFileAttributes parent =
        statIfExists(requireNonNull(canonical(path, false).getParent()), true);
    if (parent == null || !parent.isDirectory()) {
      throw parent == null ? Failures.missing(path) : Failures.of(path, Failures.NOT_DIRECTORY);
    }
  }

  /** Refuses the attributes that a new file cannot be given. */
  protected void checkAttributes(Path path, List<FileAttribute<?>> attributes) {
    OpenMode.refuseAttributes(path, attributes);
  }

  /** Returns what stands in for an ability, for a storage that has it only in some cases. */
  protected final <A> A fallback(Class<A> ability) {
    return ability.cast(new Fallbacks(this));
  }

  protected SpillPool pool() {
    return SpillPool.scratch();
  }

  @Override
  public final Content open(Path path, OpenMode mode) throws IOException {
    check(path, mode);
    // Such a file is never stored, so no condition of the store would refuse it.
    if (mode.deleteOnClose() && mode.createNew() && statIfExists(path, false) != null) {
      throw Failures.exists(path);
    }
    Content content = mode.write() ? writer(path, mode) : reader(path, mode);
    if (!mode.deleteOnClose()) {
      return content;
    }
    return new ForwardingContent(content) {
      @Override
      public boolean isPending() {
        return false;
      }

      @Override
      public void abandon() throws IOException {
        close();
      }

      @Override
      public void close() throws IOException {
        inner.abandon();
        if (!mode.createNew() && statIfExists(path, false) != null) {
          delete(path);
        }
      }
    };
  }

  /** Refuses what {@link #open} would refuse before it reads or writes. */
  public final void check(Path path, OpenMode mode) throws IOException {
    if (mode.changes()) {
      checkWritable(path);
    }
    checkAttributes(path, mode.attributes());
    checkOpen(path, mode);
  }

  /** Opens the version of a file that {@link #replace} can then take as its basis. */
  public final Content openBasis(Path path, OpenMode mode) throws IOException {
    return reader(path, mode);
  }

  /**
   * Starts a write that {@link #check} has passed. With a basis, it fails if the file has changed
   * since.
   */
  public final OutputStream replace(Path path, OpenMode mode, @Nullable Content basis)
      throws IOException {
    return upload(path, mode, basis);
  }

  /** Returns the pool in which changes wait. */
  public final SpillPool staging() {
    return pool();
  }

  private Content writer(Path path, OpenMode mode) throws IOException {
    if (mode.append() && !mode.createNew()) {
      return appender(path, mode);
    }
    Content basis = mode.startsEmpty() ? null : basis(path, mode);
    return new StagedContent(Failures.label(path), pool(), basis, () -> upload(path, mode, basis));
  }

  private @Nullable Content basis(Path path, OpenMode mode) throws IOException {
    try {
      return reader(path, mode);
    } catch (NoSuchFileException e) {
      if (mode.create()) {
        return null;
      }
      throw e;
    }
  }

  @Override
  public OutputStream write(Path path, OpenMode mode) throws IOException {
    if (!mode.startsEmpty() || mode.deleteOnClose()) {
      return Storage.super.write(path, mode);
    }
    check(path, mode);
    return upload(path, mode, null);
  }

  @Override
  public abstract Traits traits(Path path);
}
