package dev.spillway.internal.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;

/**
 * The names of files that are being written, and get their real name once they are whole.
 *
 * <p>A name is {@code .spillway-MACHINE-PROCESS-RANDOM-CHECK}, in hexadecimal. The check tells it
 * from a user's name, and the first two parts tell whether its writer still runs.
 */
public final class SpareNames {
  /** The reason where a file cannot leave its spare name. */
  public static final String NOT_NAMED = "the store refused to give the finished file its name";

  private static final String PREFIX = ".spillway-";
  private static final Pattern NAME =
      Pattern.compile(
          "(\\.spillway-([0-9a-f]{1,8})-([0-9a-f]{1,15})-[0-9a-f]{1,16})-([0-9a-f]{1,8})");

  /** A write that has added nothing for this long has ended, wherever it ran. */
  private static final Duration STALE = Duration.ofDays(1);

  private SpareNames() {}

  private static final class Here {
    /** Stands for all processes that can see each other's ids. */
    static final String MACHINE = hash(machine() + " " + System.getProperty("user.name"));

    private static String machine() {
      try {
        if (!Files.exists(Path.of("/proc/self/ns"))) {
          return InetAddress.getLocalHost().toString();
        }
        // Not Files.readString, which takes the size of a file under /proc at its word.
        try (InputStream in = new FileInputStream("/proc/sys/kernel/random/boot_id")) {
          return new String(in.readNBytes(64), UTF_8)
              + Files.readSymbolicLink(Path.of("/proc/self/ns/pid"));
        }
      } catch (IOException e) {
        return Long.toHexString(ThreadLocalRandom.current().nextLong());
      }
    }
  }

  public static String next() {
    String name =
        PREFIX
            + Here.MACHINE
            + "-"
            + Long.toHexString(ProcessHandle.current().pid())
            + "-"
            + Long.toHexString(ThreadLocalRandom.current().nextLong());
    return name + "-" + hash(name);
  }

  public static boolean isSpare(String name) {
    if (!name.startsWith(PREFIX)) {
      return false;
    }
    Matcher parts = NAME.matcher(name);
    return parts.matches() && hash(parts.group(1)).equals(parts.group(4));
  }

  /** Returns whether the writer of a file with a {@linkplain #isSpare spare} name is gone. */
  public static boolean isAbandoned(String name, FileTime modified) {
    Matcher parts = NAME.matcher(name);
    if (parts.matches()
        && parts.group(2).equals(Here.MACHINE)
        && ProcessHandle.of(Long.parseLong(parts.group(3), 16)).isEmpty()) {
      return true;
    }
    return !modified.equals(Stat.UNKNOWN_TIME)
        && modified.toInstant().isBefore(Instant.now().minus(STALE));
  }

  private static String hash(String text) {
    CRC32 crc = new CRC32();
    crc.update(text.getBytes(UTF_8));
    return Long.toHexString(crc.getValue());
  }
}
