package dev.spillway.remote.internal.ftp;

import static dev.spillway.internal.base.uri.ServerPaths.FTP_ROOT;
import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.BulkInputStream;
import dev.spillway.internal.bytes.channel.BulkOutputStream;
import dev.spillway.internal.network.cache.StreamedFiles;
import dev.spillway.settings.Settings;
import dev.spillway.store.FileInfo;
import dev.spillway.store.Store;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.FileSystemException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.net.ftp.FTPClient;
import org.apache.commons.net.ftp.FTPConnectionClosedException;
import org.jspecify.annotations.Nullable;

/** An FTP server as a store. */
final class FtpStore implements Store, StreamedFiles.Owner {
  private interface Command<T> {
    T run(Connection connection) throws IOException;
  }

  private final Connections connections;
  private final Names names;
  private final StreamedFiles files;

  /** Whether the server has shown that it takes no command that is not UTF-8. */
  private volatile boolean utf8Only;

  FtpStore(String host, Settings settings, boolean secure) {
    this.names = new Names(settings);
    this.connections = new Connections(host, settings, names, secure);
    this.files = new StreamedFiles(settings, connections.account());
  }

  @Override
  public StreamedFiles files() {
    return files;
  }

  /** Returns a path's raw form: absolute, or else relative to the login directory. */
  private String locate(String path) throws IOException {
    boolean absolute = (path + "/").startsWith(FTP_ROOT + "/");
    String rest = absolute ? path.substring(Math.min(path.length(), FTP_ROOT.length() + 1)) : path;
    String start = absolute ? "/" : "";
    String utf8 = start + names.raw(rest);
    List<String> steps = List.of(rest.split("/", -1));
    if (utf8Only || steps.stream().noneMatch(names::mayBeLatin1) || exists(utf8)) {
      return utf8;
    }
    List<String> found = new ArrayList<>();
    for (String name : steps) {
      String parent = start + String.join("/", found) + (found.isEmpty() ? "" : "/");
      String raw = names.raw(name);
      boolean latin1 =
          names.mayBeLatin1(name) && existsInLatin1(parent + name) && !exists(parent + raw);
      found.add(latin1 ? name : raw);
    }
    return start + String.join("/", found);
  }

  private boolean exists(String raw) throws IOException {
    return run(true, connection -> Lookup.exists(connection, remote(connection, raw)));
  }

  /** A server that decodes commands may choke on this one, and is then never sent another. */
  private boolean existsInLatin1(String raw) throws IOException {
    try {
      return !utf8Only
          && take(
              true,
              connection -> {
                String remote = remote(connection, raw);
                connection.ask("SIZE", remote);
                if (connection.client().getReplyCode() == 501) {
                  throw new FTPConnectionClosedException("the command may still be in its buffer");
                }
                boolean exists = Lookup.exists(connection, remote);
                connections.release(connection);
                return exists;
              });
    } catch (FTPConnectionClosedException e) {
      utf8Only = true;
      return false;
    }
  }

  private static String remote(Connection connection, String raw) {
    return raw.startsWith("/") ? raw : connection.home() + raw;
  }

  /**
   * Runs a command that takes over its connection.
   *
   * @param repeatable whether it may run again if an idle connection turns out to be dead
   */
  private <T> T take(boolean repeatable, Command<T> command) throws IOException {
    while (true) {
      Connection idle = connections.reuse();
      Connection connection = idle != null ? idle : connections.connect();
      try {
        return command.run(connection);
      } catch (FileSystemException refusal) {
        connections.release(connection);
        throw refusal;
      } catch (IOException | RuntimeException e) {
        Failures.cleanUp(e, connection);
        if (idle == null || !repeatable || e instanceof SocketTimeoutException) {
          throw e;
        }
      }
    }
  }

  private <T> T run(boolean repeatable, Command<T> command) throws IOException {
    return take(
        repeatable,
        connection -> {
          T result = command.run(connection);
          connections.release(connection);
          return result;
        });
  }

  @Override
  public @Nullable FileInfo stat(String path) throws IOException {
    String raw = locate(path);
    return run(
            true,
            connection -> Optional.ofNullable(Lookup.stat(connection, remote(connection, raw))))
        .orElse(null);
  }

  @Override
  public @Nullable String linkTarget(String path) throws IOException {
    if (path.equals(FTP_ROOT)) {
      return null;
    }
    String raw = locate(path);
    return run(
            true,
            connection ->
                Optional.ofNullable(Lookup.linkTarget(connection, remote(connection, raw))))
        .map(names::decode)
        .orElse(null);
  }

  @Override
  public Iterable<String> list(String directory) throws IOException {
    String raw = locate(directory);
    Set<String> listed =
        run(true, connection -> DirectoryReader.namesIn(connection, remote(connection, raw)));
    if (directory.isEmpty() && listed.contains(FTP_ROOT)) {
      throw new FileSystemException(
          null,
          null,
          "it holds an entry named %2F, which here means the server's root; list it by its"
              + " absolute path, as ftp://host/%2Fhome/user");
    }
    return names.decodeAll(listed);
  }

  @Override
  public InputStream read(String path) throws IOException {
    return read(path, 0);
  }

  @Override
  public InputStream read(String path, long offset) throws IOException {
    String raw = locate(path);
    return take(
        true,
        connection -> {
          String remote = remote(connection, raw);
          Socket data = connection.openData("RETR", remote, offset);
          boolean fromStart = data == null && connection.refusedOffset();
          data = fromStart ? connection.openData("RETR", remote, 0) : data;
          connection.require(data != null);
          InputStream in = new BufferedInputStream(requireNonNull(data).getInputStream());
          try {
            in.skipNBytes(fromStart ? offset : 0);
          } catch (IOException e) {
            Failures.cleanUp(e, in);
            throw e;
          }
          return new Download(connection, in);
        });
  }

  @Override
  public OutputStream openOutput(String path, boolean append) throws IOException {
    String raw = locate(path);
    return take(
        true,
        connection ->
            new Upload(
                connection, connection.upload(append ? "APPE" : "STOR", remote(connection, raw))));
  }

  @Override
  public void createDirectory(String path) throws IOException {
    String raw = locate(path);
    run(
        false,
        connection ->
            connection.require(connection.client().makeDirectory(remote(connection, raw))));
  }

  /** Leaves the directory first, because servers do not remove the one that they are in. */
  @Override
  public void delete(String path) throws IOException {
    refuseRoot(path);
    String raw = locate(path);
    run(
        false,
        connection -> {
          FTPClient client = connection.client();
          String remote = remote(connection, raw);
          return connection.require(
              client.deleteFile(remote)
                  || (connection.enter(connection.home()) && client.removeDirectory(remote)));
        });
  }

  private static void refuseRoot(String path) throws FileSystemException {
    if (path.equals(FTP_ROOT)) {
      throw new FileSystemException(null, null, "the root cannot be deleted, moved or replaced");
    }
  }

  @Override
  public boolean rename(String source, String target) throws IOException {
    refuseRoot(source);
    refuseRoot(target);
    String from = locate(source);
    String to = locate(target);
    return run(
        false,
        connection -> connection.client().rename(remote(connection, from), remote(connection, to)));
  }

  @Override
  public void close() throws IOException {
    files.close();
    connections.close();
  }

  /**
   * The end of the data says nothing: only the server's reply tells a whole transfer from a broken
   * one.
   */
  private void finish(Connection connection, Closeable data) throws IOException {
    try {
      data.close();
      connection.require(connection.client().completePendingCommand());
    } catch (IOException e) {
      Failures.cleanUp(e, connection);
      throw e;
    }
    connections.release(connection);
  }

  private final class Download extends BulkInputStream {
    private final Connection connection;
    private final InputStream data;
    private final AtomicBoolean ended = new AtomicBoolean();

    Download(Connection connection, InputStream data) {
      this.connection = connection;
      this.data = data;
    }

    @Override
    protected int readSome(byte[] bytes, int offset, int length) throws IOException {
      int count = ended.get() ? -1 : data.read(bytes, offset, length);
      if (count < 0 && ended.compareAndSet(false, true)) {
        finish(connection, data);
      }
      return count;
    }

    /**
     * Servers differ in how they answer an aborted transfer, so its connection is not used again.
     */
    @Override
    public void close() throws IOException {
      if (ended.compareAndSet(false, true)) {
        try (connection) {
          data.close();
        }
      }
    }
  }

  private final class Upload extends BulkOutputStream {
    private final Connection connection;
    private final OutputStream data;
    private final AtomicBoolean ended = new AtomicBoolean();

    Upload(Connection connection, OutputStream data) {
      this.connection = connection;
      this.data = data;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      data.write(bytes, offset, length);
    }

    @Override
    public void close() throws IOException {
      if (ended.compareAndSet(false, true)) {
        finish(connection, data);
      }
    }
  }
}
