package dev.spillway.internal.job.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.ContentInputStream;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.channel.StreamContent;
import dev.spillway.internal.filter.compression.AutoCodec;
import dev.spillway.internal.filter.encoding.TextEncoding;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.StoragePath;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.MalformedInputException;
import java.nio.charset.UnmappableCharacterException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Finds the lines of a file from its end, reading only the blocks that they lie in. Used by one
 * thread at a time.
 */
public final class BackwardReader implements Closeable {
  /** The longest line or record, in bytes or characters. */
  static final int MAX_LINE = 64 << 20;

  private static final int BLOCK = 64 << 10;
  private static final byte EBCDIC_NL = 0x15;
  private static final byte EBCDIC_LF = 0x25;

  private final String label;
  private final Content content;
  private final TextEncoding encoding;
  private final int unit;
  private final boolean bigEndian;
  private final boolean ebcdic;
  private final boolean bytesOnly;
  private final ByteBuffer block = ByteBuffer.allocate(BLOCK).limit(0);
  private final long size;
  private long blockStart;

  /** Where the line found last starts, and where it ends before its line break. */
  private long start;

  private long end;

  private BackwardReader(
      String label, Content content, @Nullable Charset charset, boolean bytesOnly)
      throws IOException {
    this.label = label;
    this.content = content;
    this.bytesOnly = bytesOnly;
    this.encoding =
        bytesOnly ? new TextEncoding(ISO_8859_1, 0) : encodingOf(label, content, charset);
    this.unit = encoding.unit();
    this.bigEndian = "\n".getBytes(encoding.charset())[0] == 0;
    this.ebcdic = unit == 1 && "\n".getBytes(encoding.charset())[0] != '\n';
    this.size = content.size();
    this.start = size;
    if (size % unit != 0) {
      throw new FileSystemException(
          label, null, "it ends inside a " + encoding.charset() + " character");
    }
  }

  /**
   * Opens text, whose lines end in LF, CRLF or CR. Without a charset, the file's first bytes
   * decide.
   */
  public static BackwardReader text(Path path, @Nullable Charset charset) throws IOException {
    return open(path, charset, false);
  }

  /** Opens bytes, whose lines end in LF. */
  public static BackwardReader bytes(Path path) throws IOException {
    return open(path, null, true);
  }

  private static TextEncoding encodingOf(String label, Content content, @Nullable Charset charset)
      throws IOException {
    byte[] head = headOf(content);
    try {
      return TextEncoding.detect(charset == null ? AutoCodec.requirePlain(head) : head, charset);
    } catch (IOException e) {
      throw Failures.renamed(e, label);
    }
  }

  /** Reads nothing past the size, where a server's file may have grown. */
  static byte[] headOf(Content content) throws IOException {
    return new ContentInputStream(content, 0, Math.min(TextEncoding.HEAD, content.size()), () -> {})
        .readAllBytes();
  }

  private static BackwardReader open(Path path, @Nullable Charset charset, boolean bytesOnly)
      throws IOException {
    Content content = StoragePath.of(path).storage().open(path, OpenMode.READING);
    try {
      // Pipes, and the files of /proc, claim to be empty.
      if (content.size() == 0) {
        content = StreamContent.keeping(Failures.label(path), new ContentInputStream(content));
      }
      return new BackwardReader(Failures.label(path), content, charset, bytesOnly);
    } catch (IOException | RuntimeException e) {
      Failures.cleanUp(e, content);
      throw e;
    }
  }

  /** Moves to the line before, and returns false if there is none. */
  public boolean previous() throws IOException {
    long first = encoding.markLength();
    if (start <= first) {
      return false;
    }
    end = start;
    if (unitBefore(end) == '\n') {
      end -= unit;
    }
    if (!bytesOnly && end > first && unitBefore(end) == '\r') {
      end -= unit;
    }
    for (start = end; start > first; start -= unit) {
      int before = unitBefore(start);
      if (before == '\n' || (before == '\r' && !bytesOnly)) {
        break;
      }
      if (end - start >= MAX_LINE && !bytesOnly) {
        throw new FileSystemException(label, null, "a line is longer than " + MAX_LINE + " bytes");
      }
    }
    return true;
  }

  private int unitBefore(long position) throws IOException {
    if (position - unit < blockStart || position > blockStart + block.limit()) {
      blockStart = Math.max(0, position - BLOCK);
      fill(block.clear().limit((int) (position - blockStart)), blockStart);
    }
    int value = 0;
    for (int i = 0; i < unit; i++) {
      value =
          value << 8
              | (block.get((int) (position - blockStart) - (bigEndian ? unit - i : i + 1)) & 0xff);
    }
    if (ebcdic) {
      return value == EBCDIC_NL || value == EBCDIC_LF ? '\n' : value == '\n' ? 0 : value;
    }
    return value;
  }

  private void fill(ByteBuffer target, long position) throws IOException {
    content.read(target, position);
    if (target.hasRemaining()) {
      throw new FileSystemException(label, null, "it was shortened while it was being read");
    }
    target.flip();
  }

  /** Returns the line found last, without its line break. */
  public String line() throws IOException {
    CharsetDecoder decoder = encoding.charset().newDecoder();
    LongText line = new LongText(label, "a line");
    for (long at = start; at < end; ) {
      int length = (int) Math.min(BLOCK, end - at);
      boolean last = at + length == end;
      ByteBuffer bytes = bytesAt(at, length);
      CharBuffer text =
          CharBuffer.allocate((int) Math.ceil(length * (double) decoder.maxCharsPerByte()) + 2);
      CoderResult result = decoder.decode(bytes, text, last);
      if (result.isError()) {
        throw invalid(at + bytes.position(), result);
      } else if (last) {
        decoder.flush(text);
        return line.end(text.flip().toString());
      }
      line.add(text.flip().toString());
      at += bytes.position();
    }
    return "";
  }

  private IOException invalid(long offset, CoderResult result) {
    return Failures.causedBy(
        new FileSystemException(
            label,
            null,
            "the byte at offset "
                + offset
                + " is not valid "
                + encoding.charset()
                + "; pass the file's charset, such as windows-1252 or, for UTF-16 without a mark,"
                + " UTF-16LE"),
        result.isMalformed()
            ? new MalformedInputException(result.length())
            : new UnmappableCharacterException(result.length()));
  }

  private ByteBuffer bytesAt(long position, int length) throws IOException {
    if (position >= blockStart && position + length <= blockStart + block.limit()) {
      return block.slice((int) (position - blockStart), length);
    }
    ByteBuffer bytes = ByteBuffer.allocate(length);
    fill(bytes, position);
    return bytes;
  }

  /** Writes the bytes from the line found last to the end, and returns the offset of that end. */
  public long copyRest(OutputStream out) throws IOException {
    Contents.copy(new ContentInputStream(content, start, size, () -> {}), out);
    return size;
  }

  @Override
  public void close() throws IOException {
    content.close();
  }
}
