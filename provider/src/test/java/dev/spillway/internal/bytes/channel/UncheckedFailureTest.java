package dev.spillway.internal.bytes.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.bytes.spill.SpillPool;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * A source that fails with an unchecked exception never leaves a part that passes for the whole.
 */
class UncheckedFailureTest {
  private final List<Long> storedSizes = new ArrayList<>();

  /** Gives some zeros, fails once, and then goes on. */
  private static InputStream failingAfter(int good) {
    return new BulkInputStream() {
      private int left = good;

      @Override
      protected int readSome(byte[] bytes, int offset, int length) {
        if (left == 0) {
          left = good;
          throw new ClosedFileSystemException();
        }
        int count = Math.min(left, length);
        left -= count;
        return count;
      }
    };
  }

  private static Content contentOf(InputStream in) {
    return new StreamContent("source", in, () -> in, () -> {});
  }

  private OutputStream target() {
    return new CollectingOutputStream() {
      @Override
      protected void store(SpillBuffer bytes) {
        storedSizes.add(bytes.size());
      }
    };
  }

  @Test
  void aTransferBetweenStreamsStoresNothing() throws IOException {
    Handles handles = new Handles();
    OutputStream out = new TrackedOutputStream(Path.of("target"), target(), handles);
    try (InputStream in = new TrackedInputStream(Path.of("source"), failingAfter(100), handles)) {
      assertThatThrownBy(() -> in.transferTo(out)).isInstanceOf(ClosedFileSystemException.class);
    }
    assertThatThrownBy(out::close).hasMessageContaining("nothing was stored");
    assertThat(storedSizes).isEmpty();
  }

  @Test
  void aChangeThatCouldNotCopyTheOldBytesStoresNothing() {
    Content old = contentOf(failingAfter(Contents.PIECE + 100));
    Content staged = new StagedContent("file", SpillPool.scratch(), old, this::target);
    assertThatThrownBy(() -> staged.write(ByteBuffer.allocate(1), 0))
        .isInstanceOf(ClosedFileSystemException.class);
    assertThatThrownBy(staged::close).isInstanceOf(IOException.class);
    assertThat(storedSizes).isEmpty();
  }

  @Test
  void aReadThatIsTriedAgainDoesNotSkipWhatTheFirstTook() throws IOException {
    try (Content content = contentOf(failingAfter(100))) {
      assertThatThrownBy(() -> content.read(ByteBuffer.allocate(200), 0))
          .isInstanceOf(ClosedFileSystemException.class);
      assertThatThrownBy(() -> content.read(ByteBuffer.allocate(50), 0))
          .isInstanceOf(IOException.class);
    }
  }
}
