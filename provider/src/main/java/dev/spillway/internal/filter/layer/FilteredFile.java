package dev.spillway.internal.filter.layer;

import dev.spillway.filter.Codec;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.channel.StreamContent;
import dev.spillway.internal.filter.chain.Chains;
import dev.spillway.internal.filter.chain.IndexedChain;
import dev.spillway.internal.filter.chain.InputPipeline;
import dev.spillway.internal.filter.chain.KeptHead;
import dev.spillway.internal.filter.chain.OutputPipeline;
import dev.spillway.internal.filter.chain.SeekingContent;
import dev.spillway.internal.filter.chain.Step;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Storage;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.internal.storage.open.OpenIdentity;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A file and the chains that apply to it.
 *
 * @param raw the storage that holds its stored bytes
 * @param name the name by which {@code auto} picks an encoder
 */
record FilteredFile(Storage raw, Path path, String name, Chains chains) {
  String label() {
    return Failures.label(path);
  }

  StoragePath stored() {
    return new StoragePath(raw, path);
  }

  /** Returns the file as its channels share it: without the filters that work one way. */
  FilteredFile withCodecOnly() {
    return new FilteredFile(raw, path, name, Chains.UNSET.with("codec", chains.codec()));
  }

  FilteredFile withReadChainOnly() {
    return new FilteredFile(raw, path, name, Chains.UNSET.with("read", chains.read()));
  }

  InputStream reading(InputStream stored) {
    return new InputPipeline(label(), chains.reading(name), stored);
  }

  OutputStream writing(OutputStream stored) throws IOException {
    return OutputPipeline.of(label(), chains.writing(name), stored);
  }

  /** Returns how many bytes a reader gets from {@code stored}, which this closes. */
  long measure(InputStream stored) throws IOException {
    try (InputStream in = new InputPipeline(label(), chains.measuring(name), stored)) {
      return Contents.copy(in, OutputStream.nullOutputStream());
    }
  }

  long measure() throws IOException {
    return measure(raw.read(path, OpenMode.READING));
  }

  /** Returns random access to the decoded bytes; closing it closes {@code onClose}. */
  Content decoded(Content bytes, Closeable onClose) {
    KeptHead stored = new KeptHead(bytes);
    Content stream =
        new StreamContent(
            label(),
            reading(Contents.reader(stored)),
            () -> reading(Contents.reader(stored)),
            onClose);
    List<Step> steps = chains.reading(name);
    return IndexedChain.isPossible(steps)
        ? new SeekingContent(label(), steps, stored, this::sidecar, stream)
        : stream;
  }

  /**
   * Returns the size if an index gives it and {@code stored} has that {@code length}, or else -1.
   */
  long indexedSize(Content stored, long length) throws IOException {
    try (Content indexed =
        IndexedChain.find(label(), chains.measuring(name), stored, this::sidecar)) {
      return indexed == null || stored.size() != length ? -1 : indexed.size();
    }
  }

  /**
   * A server may refuse a name that it does not have in any way, and a scheme may have no siblings.
   */
  private @Nullable InputStream sidecar(String suffix) throws IOException {
    try {
      return raw.read(path.resolveSibling(path.getFileName() + suffix), OpenMode.READING);
    } catch (FileSystemException | IllegalArgumentException | UnsupportedOperationException e) {
      return null;
    }
  }

  /** Returns whether more can be added to the stored bytes after any byte. */
  boolean continuesAnywhere() {
    return !splitsCharacters()
        && chains.decoding(name, true).stream()
            .allMatch(step -> ((Codec) step.filter()).concatenates());
  }

  /** A character set's encoder cannot be ended inside a character. */
  boolean splitsCharacters() {
    return chains.codec().steps().stream().anyMatch(step -> step.name().equals("charset"));
  }

  /** Returns whether the storage shows a write to the other channels of the file before it ends. */
  boolean showsOpenWrites() throws IOException {
    return !raw.traits(path).storesAtClose()
        || stored().bottom(true).storage() instanceof OpenIdentity;
  }
}
