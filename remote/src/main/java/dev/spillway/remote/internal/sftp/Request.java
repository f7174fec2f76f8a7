package dev.spillway.remote.internal.sftp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** One request, as its fields are added. A session gives it its length and number. */
final class Request {
  /** The requests of the protocol, and those of OpenSSH's extensions. */
  enum Command {
    OPEN(3),
    CLOSE(4),
    READ(5),
    WRITE(6),
    LSTAT(7),
    FSTAT(8),
    SETSTAT(9),
    OPENDIR(11),
    READDIR(12),
    REMOVE(13),
    MKDIR(14),
    RMDIR(15),
    REALPATH(16),
    STAT(17),
    RENAME(18),
    READLINK(19),
    SYMLINK(20),
    POSIX_RENAME("posix-rename@openssh.com"),
    HARDLINK("hardlink@openssh.com");

    private static final int EXTENDED = 200;

    private final int code;
    final String extension;

    Command(int code) {
      this.code = code;
      this.extension = "";
    }

    Command(String extension) {
      this.code = EXTENDED;
      this.extension = extension;
    }
  }

  /** The length, the type and the number. */
  private static final int HEAD = 9;

  final Command command;

  /** The path that a trace shows. */
  final String subject;

  private ByteBuffer packet = ByteBuffer.allocate(128).position(HEAD);
  private byte[] data = new byte[0];
  private int dataOffset;
  private int dataLength;

  Request(Command command, String subject) {
    this.command = command;
    this.subject = subject;
    if (!command.extension.isEmpty()) {
      string(command.extension.getBytes(US_ASCII));
    }
  }

  private ByteBuffer room(int needed) {
    if (packet.remaining() < needed) {
      int end = packet.position();
      packet = ByteBuffer.wrap(Arrays.copyOf(packet.array(), 2 * (end + needed))).position(end);
    }
    return packet;
  }

  Request uint32(long value) {
    room(4).putInt((int) value);
    return this;
  }

  Request uint64(long value) {
    room(8).putLong(value);
    return this;
  }

  Request string(byte[] bytes) {
    room(4 + bytes.length).putInt(bytes.length).put(bytes);
    return this;
  }

  /** Ends the request with a string that is not copied until it is sent. */
  Request data(byte[] bytes, int offset, int length) {
    data = bytes;
    dataOffset = offset;
    dataLength = length;
    return uint32(length);
  }

  void writeTo(OutputStream out, int number) throws IOException {
    packet
        .putInt(0, packet.position() - 4 + dataLength)
        .put(4, (byte) command.code)
        .putInt(5, number);
    out.write(packet.array(), 0, packet.position());
    out.write(data, dataOffset, dataLength);
  }
}
