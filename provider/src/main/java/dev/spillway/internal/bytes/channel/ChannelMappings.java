package dev.spillway.internal.bytes.channel;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.spill.FileMapper;
import java.io.IOException;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel.MapMode;
import org.jspecify.annotations.Nullable;

/** Maps a {@link ContentChannel}, with the checks and errors of the JDK. */
final class ChannelMappings {
  private ChannelMappings() {}

  static MappedByteBuffer buffer(ContentChannel file, MapMode mode, long at, long size)
      throws IOException {
    return checked(
        file, mode, at, size, Integer.MAX_VALUE, () -> file.content().map(mode, at, size));
  }

  static Object segment(ContentChannel file, MapMode mode, long at, long size, Object arena)
      throws IOException {
    FileMapper mapper = SegmentChannels.mapper(requireNonNull(arena, "Arena is null"));
    return checked(
        file,
        mode,
        at,
        size,
        Long.MAX_VALUE,
        () -> file.content().mapSegment(mapper, mode, at, size));
  }

  private interface Mapping<T> {
    @Nullable T make() throws IOException;
  }

  private static <T> T checked(
      ContentChannel file, MapMode mode, long at, long size, long most, Mapping<T> mapping)
      throws IOException {
    ContentChannel.notNegative(at, "position");
    if (size < 0 || size > most || at + size < 0) {
      throw new IllegalArgumentException("Cannot map " + size + " bytes at " + at);
    }
    file.check(true, !mode.equals(MapMode.READ_ONLY));
    if (!file.access().write() && at + size > file.size()) {
      throw Failures.of(
          file.path(), "Channel not open for writing - cannot extend file to required size");
    }
    T mapped;
    try {
      mapped = mapping.make();
    } catch (IOException e) {
      throw file.translated(Failures.renamed(e, Failures.label(file.path())));
    }
    if (mapped == null) {
      throw Failures.unsupported(
          file.path(),
          "mem: maps nothing, and remote and filtered files only READ_ONLY; use a temp: file");
    }
    return mapped;
  }
}
