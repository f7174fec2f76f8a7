package dev.spillway.internal.scheme.io;

import static java.nio.file.StandardOpenOption.APPEND;

import dev.spillway.internal.base.thread.IoSupplier;
import dev.spillway.internal.bytes.channel.BulkInputStream;
import dev.spillway.internal.bytes.channel.BulkOutputStream;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.StreamContent;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.nio.channels.IllegalBlockingModeException;
import java.nio.channels.SelectableChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Something that bytes can be read from or written to, in order. Closing what it gives leaves the
 * stream behind it open.
 *
 * @param kept the bytes of an input that can be read again
 */
public record Device(
    @Nullable IoSupplier<InputStream> input,
    @Nullable IoSupplier<OutputStream> output,
    @Nullable Content kept) {
  static final Device NULL =
      new Device(InputStream::nullInputStream, OutputStream::nullOutputStream, null);

  /** Returns a device that asks for its streams at every read and write. */
  public static Device borrowing(
      @Nullable Supplier<InputStream> in, @Nullable Supplier<OutputStream> out) {
    return new Device(
        in == null ? null : () -> reader(in), out == null ? null : () -> writer(out), null);
  }

  public static Device rereadable(InputStream in) {
    return new Device(null, null, StreamContent.keeping("io:/stream", reader(() -> in)));
  }

  /**
   * Calls the channel directly: the JDK's adapters let a waiting read block a write on the same
   * socket.
   */
  public static Device of(ByteChannel channel) {
    if (channel instanceof SelectableChannel selectable && !selectable.isBlocking()) {
      throw new IllegalBlockingModeException();
    }
    InputStream in =
        new BulkInputStream() {
          @Override
          protected int readSome(byte[] bytes, int offset, int length) throws IOException {
            return channel.read(ByteBuffer.wrap(bytes, offset, length));
          }
        };
    OutputStream out =
        new BulkOutputStream() {
          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            for (ByteBuffer rest = ByteBuffer.wrap(bytes, offset, length); rest.hasRemaining(); ) {
              channel.write(rest);
            }
          }
        };
    return borrowing(() -> in, () -> out);
  }

  static Device descriptor(Path file) {
    // Opening it again must not truncate a file that the descriptor was redirected to.
    return new Device(
        () -> Files.newInputStream(file), () -> Files.newOutputStream(file, APPEND), null);
  }

  private static InputStream reader(Supplier<InputStream> in) {
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] bytes, int offset, int length) throws IOException {
        return in.get().read(bytes, offset, length);
      }

      @Override
      public int available() throws IOException {
        return in.get().available();
      }
    };
  }

  private static OutputStream writer(Supplier<OutputStream> out) {
    return new BulkOutputStream() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        OutputStream now = out.get();
        now.write(bytes, offset, length);
        if (now instanceof PrintStream printer && printer.checkError()) {
          throw new IOException("the stream does not accept data any more");
        }
      }

      @Override
      public void flush() throws IOException {
        out.get().flush();
      }

      @Override
      public void close() throws IOException {
        flush();
      }
    };
  }
}
