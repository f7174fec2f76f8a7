package dev.spillway.it.release.v0_2_0;

import static dev.spillway.it.release.Checks.check;
import static dev.spillway.it.release.Checks.refused;
import static dev.spillway.it.release.Checks.same;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE_NEW;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.it.release.Samples;
import dev.spillway.it.release.Stored;
import dev.spillway.s3.S3Option;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import java.util.zip.CRC32;

/**
 * Objects that went up with a checksum: Spillway's own or the caller's, in one request and in
 * parts. A server that keeps checksums has them compared when they are read.
 */
record StoredChecksums(Path root) implements Stored {
  private static final Map<String, byte[]> FILES =
      Map.of(
          "small", Samples.random(100),
          "ranges", Samples.random(1 << 20),
          "parts", Samples.random(11 << 20));

  private static S3Option checksumOf(byte[] content) {
    CRC32 crc = new CRC32();
    crc.update(content);
    byte[] sum = ByteBuffer.allocate(4).putInt((int) crc.getValue()).array();
    return S3Option.header("x-amz-checksum-crc32", Base64.getEncoder().encodeToString(sum));
  }

  @Override
  public void store() throws IOException {
    Files.createDirectory(root);
    for (Map.Entry<String, byte[]> file : FILES.entrySet()) {
      byte[] content = file.getValue();
      Files.write(root.resolve(file.getKey()), content);
      Files.write(root.resolve(file.getKey() + "-given"), content, CREATE_NEW, checksumOf(content));
    }
  }

  @Override
  public void read() {
    FILES.forEach(
        (key, content) ->
            check(
                "reading " + root.toUri() + key,
                () -> {
                  same(Files.readAllBytes(root.resolve(key)), content);
                  same(Files.readAllBytes(root.resolve(key + "-given")), content);
                }));
  }

  @Override
  public void change() {
    FILES.forEach(
        (key, content) ->
            check(
                "changing " + root.toUri() + key + " on conditions",
                () -> {
                  Path file = root.resolve(key);
                  byte[] more = Samples.utf8("!");
                  S3Option unchanged =
                      S3Option.ifMatch((String) Files.getAttribute(file, "s3:etag"));
                  Files.write(file, more, APPEND, unchanged);
                  refused(FileChangedException.class, () -> Files.write(file, more, unchanged));
                  refused(IOException.class, () -> Files.write(file, content, checksumOf(more)));
                  same(
                      Files.readAllBytes(Files.move(file, root.resolve(key + "-moved"))),
                      Samples.join(content, more));
                }));
  }
}
