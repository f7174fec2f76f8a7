package dev.spillway.internal.scheme.archive;

import dev.spillway.filter.Filter;
import dev.spillway.internal.base.thread.IoSupplier;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.channel.StreamContent;
import dev.spillway.internal.filter.chain.InputPipeline;
import dev.spillway.internal.filter.chain.Step;
import dev.spillway.internal.filter.compression.AutoCodec;
import dev.spillway.internal.filter.compression.EndOfData;
import dev.spillway.internal.filter.compression.NamedFilter;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.List;

/**
 * The file of an archive, as a format's reader gets it.
 *
 * @param resources where to put what must be closed with the archive
 */
record Source(String label, Content bytes, ArchiveSettings settings, Deque<Closeable> resources) {
  /** Returns up to {@code length} bytes, in the byte order of zip and 7z; none before the start. */
  ByteBuffer read(long position, int length) throws IOException {
    return Contents.bytesAt(bytes, Math.max(position, 0), position < 0 ? 0 : length);
  }

  /** Returns a stream that decodes whichever compression {@code stored} is in. */
  InputStream decoding(InputStream stored) {
    Filter auto = ((NamedFilter) AutoCodec.decoder(settings.memoryLimit())).forFile(label, false);
    return new InputPipeline(label, List.of(new Step("auto", auto)), stored);
  }

  /** Returns whether the compression shows that the {@code length} decoded bytes are all. */
  boolean provesEnd(long length) throws IOException {
    byte[] tail = read(bytes.size() - EndOfData.TAIL, EndOfData.TAIL).array();
    return EndOfData.isProven(Contents.reader(bytes), tail, length, settings.memoryLimit());
  }

  /** Returns random access to a stream that all entries share. */
  Content shared(IoSupplier<InputStream> decoded) throws IOException {
    Content data = new StreamContent(label, decoded.get(), decoded, () -> {});
    resources.push(data);
    return data;
  }
}
