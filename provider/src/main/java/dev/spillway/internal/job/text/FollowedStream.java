package dev.spillway.internal.job.text;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Threads;
import dev.spillway.internal.bytes.channel.Contents;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Follows a stream, which a thread of its own waits for. */
public final class FollowedStream implements Followed {
  private final InputStream in;
  private final BlockingQueue<ByteBuffer> arrived = new ArrayBlockingQueue<>(4);
  private final LineDecoder decoder;
  private final Thread reader;
  private volatile @Nullable IOException failure;
  private volatile boolean ended;

  /** Starts reading; {@code wake} is called whenever there is something to poll. */
  public FollowedStream(InputStream in, Consumer<String> lines, Runnable wake) {
    this.in = in;
    this.decoder = new LineDecoder(lines);
    this.reader = Threads.daemons("follow").newThread(() -> read(wake));
    reader.start();
  }

  private void read(Runnable wake) {
    try {
      byte[] piece = new byte[Contents.PIECE];
      for (int count; (count = in.read(piece)) >= 0; wake.run()) {
        arrived.put(ByteBuffer.wrap(Arrays.copyOf(piece, count)));
      }
    } catch (IOException e) {
      failure = e;
    } catch (RuntimeException e) {
      failure = new IOException(Failures.describe(e), e);
    } catch (InterruptedException e) {
      failure = Failures.interrupted("follower");
    } finally {
      ended = true;
      wake.run();
    }
  }

  @Override
  public @Nullable ByteBuffer poll() throws IOException {
    boolean last = ended;
    ByteBuffer next = arrived.poll();
    if (next != null || !last) {
      return requireNonNullElse(next, ByteBuffer.allocate(0));
    }
    if (failure != null) {
      throw failure;
    }
    return null;
  }

  @Override
  public void decode(ByteBuffer bytes) {
    decoder.accept(bytes);
  }

  @Override
  public void close() throws IOException {
    decoder.finish();
    reader.interrupt();
    in.close();
  }
}
