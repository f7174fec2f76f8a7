package dev.spillway.cli;

import dev.spillway.Spillway;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;

/**
 * Runs common commands against a server of its own, so that the launcher learns which classes to
 * archive.
 */
final class Rehearsal {
  private Rehearsal() {}

  public static void main(String[] arguments) throws IOException, GeneralSecurityException {
    Path folder = Files.createTempDirectory("spillway-rehearsal");
    try (RehearsalServer server = new RehearsalServer()) {
      Map.of(
              "aws.endpointUrlS3",
              "http://" + server.address(),
              "aws.region",
              "us-east-1",
              "aws.accessKeyId",
              "rehearsal",
              "aws.secretAccessKey",
              "rehearsal",
              "aws.configFile",
              folder + "/none",
              "aws.sharedCredentialsFile",
              folder + "/none",
              "aws.disableEc2Metadata",
              "true")
          .forEach(System::setProperty);
      String tree = Files.createDirectory(folder.resolve("tree")).toString();
      Files.write(Path.of(tree, "large"), new byte[9 << 20]);
      run("cat", "s3://bucket/d/f");
      run("ls", "-l", "s3://bucket/d");
      run("tail", "s3://bucket/d/f");
      run("cp", "-r", "s3://bucket/d", tree);
      run("cp", "-r", tree, "s3://bucket/copy");
      run("cp", "s3://bucket/d/*", "filter:codec=gzip/resource=" + tree + "/");
      run("cat", "filter:codec=auto/resource=" + tree + "/f");
      run("rm", "-r", "s3://bucket/d");
      run("cat", "http://" + server.address() + "/d/f");
      SshRehearsal.run();
      // The start of a handshake, with the trusted certificates.
      SSLEngine tls = SSLContext.getDefault().createSSLEngine("localhost", 443);
      tls.setUseClientMode(true);
      tls.wrap(ByteBuffer.allocate(0), ByteBuffer.allocate(tls.getSession().getPacketBufferSize()));
    } finally {
      Spillway.deleteTree(folder);
    }
  }

  private static void run(String... words) throws IOException {
    if (Main.run(
            new Streams(InputStream.nullInputStream(), OutputStream.nullOutputStream(), System.err),
            words)
        != 0) {
      throw new IOException("the rehearsal of " + words[0] + " failed");
    }
  }
}
