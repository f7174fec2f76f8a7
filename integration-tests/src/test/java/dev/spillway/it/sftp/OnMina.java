package dev.spillway.it.sftp;

import dev.spillway.it.fixture.SftpOnMina;
import dev.spillway.it.fixture.SftpRequest;
import dev.spillway.it.fixture.SftpServer;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** The base of tests that count requests or answer them, on one embedded server. */
abstract class OnMina {
  static final String POSIX_RENAME = "posix-rename@openssh.com";

  static SftpOnMina server;

  @TempDir Path disk;
  private FileSystem files;

  @BeforeAll
  static void start() throws IOException {
    server = SftpOnMina.start();
  }

  @AfterAll
  static void stop() throws IOException {
    server.close();
  }

  /** Returns {@link #disk} by way of a new file system. */
  final Path open(Object... settings) throws IOException {
    if (files != null) {
      files.close();
    }
    files = server.open(settings);
    return SftpServer.path(files, disk);
  }

  /** Answers the requests of one name, and lets the server answer the others. */
  static void on(String name, SftpOnMina.Hook hook) {
    SftpOnMina.Hook others = server.hook;
    server.hook = request -> (request.is(name) ? hook : others).handle(request);
  }

  /** Answers only the request of that name with the given number, from 1. */
  static void once(String name, int number, SftpOnMina.Hook hook) {
    AtomicInteger seen = new AtomicInteger();
    on(
        name,
        request ->
            (seen.incrementAndGet() == number ? hook : (SftpOnMina.Hook) SftpRequest::proceed)
                .handle(request));
  }

  /** Answers only the requests of that name whose path has the given end. */
  static void onPath(String name, String end, SftpOnMina.Hook hook) {
    on(
        name,
        request -> {
          if (request.path().endsWith(end)) {
            hook.handle(request);
          } else {
            request.proceed();
          }
        });
  }

  static void deny(String... names) {
    for (String name : names) {
      on(name, request -> request.fail(SftpRequest.DENIED, "Permission denied"));
    }
  }

  static long count(String... names) {
    return server.requests().stream().filter(List.of(names)::contains).count();
  }

  @AfterEach
  final void close() throws IOException {
    server.reset();
    if (files != null) {
      files.close();
    }
  }
}
