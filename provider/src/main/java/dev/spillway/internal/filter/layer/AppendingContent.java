package dev.spillway.internal.filter.layer;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.storage.open.SharedContent;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The content of a channel that appends through a {@link DirectWrite}, which guards it. */
final class AppendingContent implements Content {
  private final DirectWrite stream;
  private final OpenFilteredFile open;

  AppendingContent(DirectWrite stream, OpenFilteredFile open) {
    this.stream = stream;
    this.open = open;
  }

  @Override
  public long size() throws IOException {
    SharedContent shared = stream.diverted();
    return shared != null ? shared.size() : open.streamedSize(stream.held());
  }

  @Override
  public void append(ByteBuffer source) throws IOException {
    Contents.drain(source, stream);
  }

  @Override
  public void truncate(long size) throws IOException {
    if (size < size()) {
      EncodedBacking.refuseUndoing(open.place());
      open.divertStreams();
      requireNonNull(stream.diverted()).truncate(size);
    }
  }

  @Override
  public void force(boolean metadata) throws IOException {
    stream.flush();
  }

  @Override
  public @Nullable Locks locks() {
    return (position, size, shared, wait) -> {
      Locks below = stream.held().locks();
      if (below == null) {
        throw Failures.unsupported(open.place().path(), "this file cannot be locked");
      }
      return below.acquire(position, size, shared, wait);
    };
  }

  @Override
  public boolean isPending() {
    return stream.isPending();
  }

  @Override
  public void abandon() throws IOException {
    stream.abandon();
  }

  @Override
  public void close() throws IOException {
    stream.close();
  }
}
