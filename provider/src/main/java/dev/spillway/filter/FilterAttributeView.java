package dev.spillway.filter;

import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttributeView;

/**
 * The {@code filter} view, which every Spillway path has.
 *
 * <p>A chain belongs to a path in the open file system and is never stored with the data. The path
 * need not exist. A directory's chain applies to everything below that has none of its own; {@code
 * ""} removes a chain and {@code none} opts out of an inherited one. The getters return the chain
 * in effect, and the setters throw {@link IllegalArgumentException} for one that is not valid.
 */
public interface FilterAttributeView extends FileAttributeView {
  /** Returns {@code filter:codec}: how the data is stored. */
  String codec() throws IOException;

  /** Sets the codecs. Encoders run left to right on a write, decoders right to left on a read. */
  void setCodec(String chain) throws IOException;

  /** Returns {@code filter:read}: the filters that run after the decoders. */
  String read() throws IOException;

  /** Sets the filters for reads. */
  void setRead(String chain) throws IOException;

  /** Returns {@code filter:write}: the filters that run before the encoders. */
  String write() throws IOException;

  /** Sets the filters for writes. */
  void setWrite(String chain) throws IOException;

  /** Returns {@code filter:raw}: a path to the stored bytes, unfiltered. */
  Path raw();
}
