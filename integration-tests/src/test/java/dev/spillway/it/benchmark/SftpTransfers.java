package dev.spillway.it.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.DelayRelay;
import dev.spillway.it.fixture.OpenSshServer;
import dev.spillway.it.fixture.SftpServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Copies to and from OpenSSH's server over a round trip of 25 ms, beside OpenSSH's {@code sftp}
 * with its defaults. Every figure includes the login. The subjects take turns, and each copy is
 * checked.
 */
final class SftpTransfers {
  private static final int RUNS = Integer.getInteger("runs", 3);

  /** For {@code sftp -r}, which takes long and, being all round trips, hardly varies. */
  private static final int SLOW_RUNS = Integer.getInteger("slowRuns", 1);

  private static final int MEBIBYTES = Integer.getInteger("mebibytes", 256);
  private static final int FILES = Integer.getInteger("files", 200);
  private static final Path LAUNCHER = Programs.JAR.resolveSibling("spillway");

  private enum Subject {
    SFTP,
    /** {@code Files.copy} and {@code Spillway.copyTree} in this JVM, once it is warm. */
    LIBRARY,
    /** {@code spillway cp}, from start to exit. */
    LAUNCHER;

    String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private record Job(String name, Path source, boolean up) {
    boolean isTree() {
      return Files.isDirectory(source);
    }
  }

  private final SftpServer server;
  private final DelayRelay relay;
  private final URI root;
  private final Path target;

  private SftpTransfers(SftpServer server, DelayRelay relay) throws IOException {
    this.server = server;
    this.relay = relay;
    root = server.uri(relay);
    target = server.home().resolve("copy");
  }

  static void print() throws Exception {
    if (!OpenSshServer.isInstalled() || !Programs.isInstalled("sftp")) {
      System.out.println("\nSftpTransfers needs OpenSSH's server and client.");
      return;
    }
    try (SftpServer server = OpenSshServer.start();
        DelayRelay relay = new DelayRelay(server.port(), Duration.ofMillis(25))) {
      new SftpTransfers(server, relay).run();
    }
  }

  private List<Job> jobs() throws IOException {
    Path large = Files.write(server.home().resolve("large"), Data.random(MEBIBYTES * Data.MIB));
    Path tree = server.home().resolve("tree");
    for (int i = 0; i < FILES; i++) {
      Files.write(
          Files.createDirectories(tree.resolve("d" + i / 100 + "/e" + i / 20)).resolve("f" + i),
          Data.random(4096 + i));
    }
    return List.of(
        new Job(MEBIBYTES + " MiB up", large, true),
        new Job(MEBIBYTES + " MiB down", large, false),
        new Job(FILES + " files up", tree, true),
        new Job(FILES + " files down", tree, false));
  }

  private void run() throws Exception {
    List<Subject> subjects =
        Stream.of(Subject.values())
            .filter(subject -> subject.label().matches(System.getProperty("subjects", ".*")))
            .toList();
    List<Job> jobs = jobs();
    if (subjects.contains(Subject.LIBRARY)) {
      for (Job warmUp : jobs) {
        time(warmUp, Subject.LIBRARY);
      }
    }
    Map<Job, Map<Subject, List<Double>>> seconds = new LinkedHashMap<>();
    for (int run = 0; run < RUNS; run++) {
      for (Job job : jobs) {
        for (Subject subject : subjects) {
          if (run < SLOW_RUNS || subject != Subject.SFTP || !job.isTree()) {
            seconds
                .computeIfAbsent(job, key -> new EnumMap<>(Subject.class))
                .computeIfAbsent(subject, key -> new ArrayList<>())
                .add(time(job, subject));
          }
        }
      }
    }
    System.out.println("\nMedian seconds [least-most], and the speed as a multiple of sftp's:");
    seconds.forEach(SftpTransfers::printRow);
  }

  private static void printRow(Job job, Map<Subject, List<Double>> seconds) {
    System.out.printf(Locale.ROOT, "%-16s", job.name());
    seconds.forEach(
        (subject, times) -> {
          System.out.printf(
              Locale.ROOT,
              "  %s %.2f [%.2f-%.2f]",
              subject.label(),
              median(times),
              Collections.min(times),
              Collections.max(times));
          if (subject != Subject.SFTP && seconds.containsKey(Subject.SFTP)) {
            System.out.printf(
                Locale.ROOT, " %.2fx", median(seconds.get(Subject.SFTP)) / median(times));
          }
        });
    System.out.println();
  }

  private static double median(List<Double> times) {
    return times.stream().sorted().toList().get(times.size() / 2);
  }

  private double time(Job job, Subject subject) throws Exception {
    long start = System.nanoTime();
    switch (subject) {
      case SFTP -> withSftp(job);
      case LIBRARY -> withLibrary(job);
      case LAUNCHER -> withLauncher(job);
    }
    double took = (System.nanoTime() - start) / 1e9;
    assertThat(Data.walk(target)).isEqualTo(Data.walk(job.source()));
    try (Stream<Path> all = Files.walk(job.source())) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        assertThat(Files.mismatch(file, target.resolve(job.source().relativize(file))))
            .as("where %s's copy of %s differs", subject.label(), file)
            .isEqualTo(-1);
      }
    }
    Spillway.deleteTree(target);
    return took;
  }

  private void withSftp(Job job) throws Exception {
    Programs.run(
            Programs.command(
                "sftp",
                server.clientOptions(),
                job.isTree() ? List.of("-r") : List.of(),
                "-b",
                "-",
                "-P",
                relay.port(),
                server.user() + "@" + root.getHost()),
            Data.utf8((job.up() ? "put" : "get") + " '" + job.source() + "' '" + target + "'\n"))
        .succeeded();
  }

  private void withLibrary(Job job) throws IOException {
    try (FileSystem sftp = server.openThrough(relay)) {
      Path from = job.up() ? job.source() : SftpServer.path(sftp, job.source());
      Path to = job.up() ? SftpServer.path(sftp, target) : target;
      if (job.isTree()) {
        Spillway.copyTree(from, to);
      } else {
        Files.copy(from, to);
      }
    }
  }

  private void withLauncher(Job job) throws Exception {
    Programs.run(
            LAUNCHER,
            Programs.properties("sftp", server.settings()),
            "cp",
            job.isTree() ? List.of("-r") : List.of(),
            job.up() ? job.source() : remote(job.source()),
            job.up() ? remote(target) : target)
        .succeeded();
  }

  private URI remote(Path disk) {
    return root.resolve(disk.toUri().getRawPath());
  }
}
