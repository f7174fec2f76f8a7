package dev.spillway.remote.internal.sftp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.internal.base.error.Failures;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One packet from the server, whose fields one thread reads in order. */
final class Reply {
  static final int VERSION = 2;
  static final int HANDLE = 102;
  static final int DATA = 103;
  static final int NAME = 104;
  static final int ATTRS = 105;
  private static final int STATUS = 101;

  private static final int OK = 0;
  private static final int EOF = 1;
  private static final int NO_SUCH_FILE = 2;
  private static final int DENIED = 3;
  private static final int FAILURE = 4;
  private static final int UNSUPPORTED = 8;

  // Codes of later versions, which some servers send all the same.
  private static final int NO_SUCH_PATH = 10;
  private static final int EXISTS = 11;
  private static final int NO_SPACE = 14;
  private static final int NOT_EMPTY = 18;
  private static final int NOT_DIRECTORY = 19;

  /** How gateways to other storage say "missing" under the code for any failure. */
  private static final Pattern MISSING =
      Pattern.compile("(?i)no such file|(file|path|object) (was )?not found|does not exist");

  private static final int LONGEST_MESSAGE = 200;

  final int type;

  /** The number of its request; in the first reply, the protocol's version. */
  final int number;

  private final ByteBuffer body;
  private final int status;
  private final String message;

  Reply(byte[] packet) throws IOException {
    this.body = ByteBuffer.wrap(packet);
    this.type = need(1).get() & 0xff;
    this.number = need(4).getInt();
    this.status = type == STATUS ? need(4).getInt() : OK;
    this.message = status != OK && hasMore() ? printable(string()) : "";
  }

  static String printable(byte[] text) {
    return new String(text, 0, Math.min(text.length, LONGEST_MESSAGE), UTF_8)
        .replaceAll("\\p{Cc}", " ")
        .strip();
  }

  private ByteBuffer need(long bytes) throws IOException {
    if (bytes > body.remaining()) {
      throw new FileSystemException(null, null, "the server sent a malformed reply");
    }
    return body;
  }

  boolean hasMore() {
    return body.hasRemaining();
  }

  long uint32() throws IOException {
    return Integer.toUnsignedLong(need(4).getInt());
  }

  long uint64() throws IOException {
    return need(8).getLong();
  }

  /** Returns the next string without copying it. */
  ByteBuffer data() throws IOException {
    long length = uint32();
    ByteBuffer data = need(length).slice(body.position(), (int) length);
    body.position(body.position() + (int) length);
    return data;
  }

  byte[] string() throws IOException {
    ByteBuffer data = data();
    byte[] bytes = new byte[data.remaining()];
    data.get(bytes);
    return bytes;
  }

  /** Returns the answer to a REALPATH or a READLINK, or null if that failed. */
  byte @Nullable [] firstName() throws IOException {
    return type == NAME && uint32() > 0 ? string() : null;
  }

  boolean isOk() {
    return type == STATUS && status == OK;
  }

  boolean isEnd() {
    return status == EOF;
  }

  boolean isMissing() {
    return status == NO_SUCH_FILE
        || status == NO_SUCH_PATH
        || (status == FAILURE && MISSING.matcher(message).find());
  }

  boolean isDenied() {
    return status == DENIED;
  }

  boolean isUnsupported() {
    return status == UNSUPPORTED;
  }

  /** Returns HTTP's code for the outcome, which is how a trace tells it. */
  int traceStatus() {
    if (status == OK || isEnd()) {
      return 200;
    }
    return isMissing() ? 404 : isDenied() ? 403 : isUnsupported() ? 501 : 500;
  }

  /** Returns this reply if it has the type, and otherwise throws the {@link #refusal}. */
  Reply expect(int wanted, String action) throws IOException {
    if (type != wanted) {
      throw refusal(action);
    }
    return this;
  }

  void expectOk(String action) throws IOException {
    if (!isOk()) {
      throw refusal(action);
    }
  }

  /** Returns the failure of a request to do something, such as "open it". */
  FileSystemException refusal(String action) {
    if (isMissing()) {
      return new NoSuchFileException(null);
    }
    String reason =
        "the server would not "
            + action
            + ": "
            + (message.isEmpty() ? "it sent type " + type + ", status " + status : message);
    return switch (status) {
      case DENIED -> new AccessDeniedException(null, null, reason);
      case EXISTS -> new FileAlreadyExistsException(null);
      case NOT_EMPTY -> new DirectoryNotEmptyException(null);
      case NOT_DIRECTORY -> new NotDirectoryException(null);
      default ->
          new FileSystemException(null, null, status == NO_SPACE ? Failures.NO_SPACE : reason);
    };
  }
}
