package dev.spillway.filter;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/**
 * A pair of filters of which one undoes the other, as {@code filter:codec} takes. Used as a plain
 * filter, it encodes on a write and decodes on a read.
 *
 * @param encoder turns data into its stored form
 * @param decoder turns the stored form back
 * @param concatenates whether two stored forms, one after the other, decode to both data; {@code
 *     APPEND} needs this
 */
public record Codec(Filter encoder, Filter decoder, boolean concatenates) implements Filter {
  @Override
  public InputStream reading(InputStream source) throws IOException {
    return decoder.reading(source);
  }

  @Override
  public OutputStream writing(OutputStream sink) throws IOException {
    return encoder.writing(sink);
  }
}
