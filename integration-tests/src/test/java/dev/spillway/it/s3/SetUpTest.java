package dev.spillway.it.s3;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.it.dialect.Dialect;
import dev.spillway.it.dialect.DialectServer;
import dev.spillway.it.dialect.Operation;
import dev.spillway.it.dialect.Quirks;
import dev.spillway.it.dialect.Roles;
import dev.spillway.it.fixture.S3Server;
import dev.spillway.it.fixture.Tls;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Buckets, roles and networks as people really set them up. */
class SetUpTest extends OnDialect {
  @Test
  void anObjectLockBucketGetsItsChecksum() throws IOException {
    server.add(Quirks.objectLock());
    for (Path top : List.of(root, open("checksums", false))) {
      Files.write(Files.createDirectories(top.resolve(Data.uniqueName())).resolve("f"), OLD);
      Files.write(top.resolve("large"), LARGE);
    }
    assertHolds("large", LARGE);
  }

  @ParameterizedTest
  @ValueSource(ints = {5 << 20, (7 << 20) + 1, (11 << 20) + 1})
  void appendsAndCopiesHaveEqualParts(int size) throws IOException {
    server.speak(Dialect.r2());
    byte[] start = Arrays.copyOf(LARGE, size);
    Files.move(Files.write(plant("f", start), LARGE, APPEND), root.resolve("g"));
    assertHolds("g", Data.join(start, LARGE));
  }

  @Test
  void aRoleConfinedToAPrefixWorksBelowIt() throws IOException {
    server.add(Roles.confinedTo("home/alice/"));
    Path home = root.resolve("home/alice");
    assertThat(Files.notExists(home)).isTrue();
    Files.write(Files.createDirectories(home.resolve("a/b")).resolve("f"), OLD);
    Files.createDirectories(home);
    Files.move(home.resolve("a"), home.resolve("c"));
    assertThat(Data.walk(open().resolve("home/alice"))).containsExactly("c/", "c/b/", "c/b/f");
    assertThatThrownBy(() -> Files.size(root.resolve("home/bob/f")))
        .isInstanceOf(AccessDeniedException.class);
  }

  @Test
  void whatCannotBeReadStillExistsAndIsDeleted() throws IOException {
    Path locked = root.resolve("locked");
    Files.write(open("headers", DialectServer.customerKey(1)).resolve("locked"), OLD);
    assertThat(Files.size(locked)).isEqualTo(3);
    assertThatThrownBy(() -> Files.createFile(locked))
        .isInstanceOf(FileAlreadyExistsException.class);
    assertThatThrownBy(() -> Files.readAttributes(locked, "user:*"))
        .hasMessageContaining("customer's key");
    Files.delete(locked);
    server.add(Roles.listAndDelete());
    Files.delete(plant("d/f", OLD));
    assertThat(Files.deleteIfExists(root.resolve("d/f"))).isFalse();
    assertThat(server.keys(bucket)).isEmpty();
  }

  @Test
  void anEmptyObjectBesideKeysBelowItIsTheirDirectory(@TempDir Path disk) throws IOException {
    Stream.of("top/d", "top/d/e", "top/empty").forEach(key -> plant(key, new byte[0]));
    Stream.of("top/d-x", "top/d/e/k", "top/d/k").forEach(key -> plant(key, OLD));
    List<String> tree = List.of("d-x", "d/", "d/e/", "d/e/k", "d/k", "empty");
    assertThat(Data.walk(root.resolve("top"))).isEqualTo(tree);
    Spillway.copyTree(root.resolve("top"), disk.resolve("copy"));
    assertThat(Data.walk(disk.resolve("copy"))).isEqualTo(tree);
    Files.move(open().resolve("top/d"), root.resolve("moved"));
    try (Stream<Path> all = Files.walk(open("cacheTtl", "0").resolve("moved"))) {
      for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
    assertThat(server.keys(bucket)).containsExactly("top/d-x", "top/empty");
  }

  @Test
  void soItIsWhenAPageEndsBetweenTheTwo() throws IOException {
    plant("d", new byte[0]);
    plant("d/k", OLD);
    IntStream.range(0, 1000).forEach(i -> plant("d-" + i, OLD));
    assertThat(Data.walk(root)).hasSize(1002).contains("d/", "d/k");
    Spillway.deleteTree(root.resolve("d"));
    assertThat(server.keys(bucket)).hasSize(1000);
  }

  @Test
  void readingEveryViewOfListedObjectsCostsARequestEach() throws IOException {
    IntStream.range(0, 20).forEach(i -> plant("d/" + i, OLD));
    try (Stream<Path> files = Files.list(open("cacheTtl", "1m").resolve("d"))) {
      for (Path file : files.toList()) {
        for (String view : file.getFileSystem().supportedFileAttributeViews()) {
          Files.readAttributes(file, view + ":*");
        }
      }
    }
    assertThat(relay.requests()).hasSizeLessThanOrEqualTo(22);
  }

  @Test
  void anHttpsEndpointIsReachedThroughItsProxy(@TempDir Path folder) throws Exception {
    String express = server.newDirectoryBucket();
    Path file = Files.write(folder.resolve("f"), OLD);
    try (Tunnel tls =
            new Tunnel(
                Tls.LOOPBACK
                    .context
                    .getServerSocketFactory()
                    .createServerSocket(0, 50, InetAddress.getLoopbackAddress()),
                relay.endpoint(),
                head -> null);
        Tunnel proxy = new Tunnel(tls.address(), head -> null)) {
      List<String> java =
          Programs.properties(
              "s3", S3Server.settings(URI.create("https://127.0.0.1:" + tls.port())));
      List<String> trust =
          List.of(
              "-Djavax.net.ssl.trustStore=" + Tls.LOOPBACK.keyStore,
              "-Djavax.net.ssl.trustStorePassword=" + Tls.PASSWORD);
      ProcessBuilder copy =
          Programs.command(Programs.commandLine(java, trust), "cp", file, "s3://" + express + "/f");
      copy.environment()
          .keySet()
          .removeIf(name -> name.toLowerCase(Locale.ROOT).endsWith("_proxy"));
      copy.environment().put("HTTPS_PROXY", proxy.address().toString());
      Programs.run(copy, new byte[0]).succeeded();
      assertThat(proxy.heads)
          .isNotEmpty()
          .allMatch(head -> head.startsWith("CONNECT 127.0.0.1:" + tls.port()));
      proxy.heads.clear();
      copy.environment().put("NO_PROXY", "127.0.0.0/8");
      copy.command().set(copy.command().size() - 1, "s3://" + bucket + "/f");
      Programs.run(copy, new byte[0]).succeeded();
      assertThat(proxy.heads).isEmpty();
    }
    assertThat(server.object(express, "f").content()).isEqualTo(OLD);
    // Until a server has shown that it knows the CRC, only an MD5 is sure to guard a body over
    // HTTPS.
    assertThat(relay.requests())
        .filteredOn(Operation.PUT_OBJECT::is)
        .map(request -> request.headers().containsKey("content-md5"))
        .containsExactly(false, true);
  }

  @Test
  void theSettingNamesAProxyAndAHostMayHaveAnUnderscore() throws IOException {
    try (Tunnel proxy = new Tunnel(relay.endpoint(), head -> null)) {
      assertThat(
              Files.readAllBytes(
                  Files.write(
                      open("endpoint", "http://minio_server.invalid:9000", "proxy", proxy.address())
                          .resolve("f"),
                      OLD)))
          .isEqualTo(OLD);
      assertThat(proxy.heads.get(0))
          .startsWith("PUT http://minio_server.invalid:9000/")
          .contains("Host: minio_server.invalid:9000");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void walkingAndDeletingCostsLittleMoreThanARequestAnEntry(boolean whileWalking) throws Exception {
    for (int i = 0; i < 200; i++) {
      plant("top/d" + i / 20 + "/", new byte[0]);
      plant("top/d" + i / 20 + "/f" + i, new byte[i % 2]);
    }
    Path top = root.resolve("top");
    if (whileWalking) {
      Files.walkFileTree(
          top,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes)
                throws IOException {
              Files.delete(file);
              return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult postVisitDirectory(Path directory, IOException failure)
                throws IOException {
              return visitFile(directory, null);
            }
          });
    } else {
      try (Stream<Path> all = Files.walk(top)) {
        List<Path> entries = all.sorted(Comparator.reverseOrder()).toList();
        server.remove(bucket, "top/d0/f0");
        // Longer than what was listed is trusted.
        Thread.sleep(1100);
        for (Path entry : entries) {
          assertThat(Files.deleteIfExists(entry)).isEqualTo(!entry.endsWith("f0"));
        }
      }
    }
    assertThat(server.keys(bucket)).isEmpty();
    assertThat(relay.requests()).hasSizeLessThanOrEqualTo(211 * 13 / 10);
  }
}
