package dev.spillway.it.soak;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.it.fixture.DelayRelay;
import dev.spillway.it.fixture.Relay;
import dev.spillway.it.soak.Place.Change;
import dev.spillway.memory.MemoryFileSystems;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;

/**
 * Opens the places of one round, and closes all that they need. The servers and their logins are in
 * the system properties. One thread uses it.
 */
final class Places implements Closeable {
  private final Deque<Closeable> opened = new ArrayDeque<>();
  private final String bucket;

  Places(String bucket) {
    this.bucket = bucket;
  }

  Path disk() throws IOException {
    Path directory = Files.createTempDirectory("spillway-soak");
    opened.push(() -> Spillway.deleteTree(directory));
    return directory;
  }

  Place temp() throws IOException {
    FileSystem temp =
        keep(MemoryFileSystems.temp(Map.of("maxMemory", "64KiB", "memoryBudget", "256KiB")));
    Path root = Files.createDirectory(temp.getPath("/work"));
    return new Place(
        root,
        root,
        new MemoryFaults(temp),
        EnumSet.of(Change.COPY, Change.MOVE, Change.DELETE),
        () -> 0);
  }

  Place s3(Object... keysAndValues) throws IOException {
    Relay relay = keep(new Relay(URI.create(System.getProperty("spillway.s3.endpoint"))));
    RequestFaults faults = new RequestFaults();
    relay.rule(faults);
    Map<String, Object> settings =
        Data.with(Map.of("partSize", "5MiB", "memoryBudget", "12MiB"), keysAndValues);
    String directory = "/" + Data.uniqueName();
    Path witness =
        connect(Data.with(settings, "cacheTtl", "0", "cacheDirectory", "none")).getPath(directory);
    return new Place(
        connect(Data.with(settings, "endpoint", relay.endpoint().toString())).getPath(directory),
        Files.createDirectory(witness),
        faults,
        EnumSet.allOf(Change.class),
        () -> {
          long bytes = relay.bytes();
          relay.reset();
          return bytes;
        });
  }

  /** The server shows this machine's disk, which is therefore the witness. */
  Place sftp(Object... keysAndValues) throws IOException {
    URI server = URI.create(System.getProperty("soak.sftp"));
    DelayRelay relay = keep(new DelayRelay(server.getPort(), Duration.ZERO));
    UnaryOperator<String> relayed =
        text -> text.replace(":" + server.getPort(), ":" + relay.port());
    Path knownHosts =
        Files.writeString(
            disk().resolve("known_hosts"),
            relayed.apply(
                Files.readString(Path.of(System.getProperty("spillway.sftp.knownHosts")))));
    Path witness = Files.createDirectory(disk().resolve("served"));
    FileSystem sftp =
        keep(
            Spillway.newFileSystem(
                URI.create(relayed.apply(server.toString())),
                Data.with(Map.of("knownHosts", knownHosts.toString()), keysAndValues)));
    AtomicLong told = new AtomicLong();
    return new Place(
        sftp.getPath(witness.toString()),
        witness,
        new ConnectionFaults(relay),
        EnumSet.complementOf(EnumSet.of(Change.APPEND)),
        () -> {
          long bytes = relay.bytesUp() + relay.bytesDown();
          return bytes - told.getAndSet(bytes);
        });
  }

  private FileSystem connect(Map<String, Object> settings) throws IOException {
    return keep(
        FileSystems.newFileSystem(
            URI.create("s3://" + Data.uniqueName() + "@" + bucket), settings));
  }

  private <T extends Closeable> T keep(T resource) {
    opened.push(resource);
    return resource;
  }

  @Override
  public void close() throws IOException {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }
}
