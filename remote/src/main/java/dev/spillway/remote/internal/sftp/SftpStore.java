package dev.spillway.remote.internal.sftp;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.uri.Keys;
import dev.spillway.internal.base.uri.ServerPaths;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.network.cache.StreamedFiles;
import dev.spillway.internal.storage.SpareNames;
import dev.spillway.remote.internal.sftp.Request.Command;
import dev.spillway.remote.internal.ssh.SshLogin;
import dev.spillway.settings.Settings;
import dev.spillway.store.FileDetails;
import dev.spillway.store.FileDetails.Kind;
import dev.spillway.store.FileInfo;
import dev.spillway.store.Store;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An SFTP server as a store. */
final class SftpStore implements Store, StreamedFiles.Owner {
  private static final int WRITE = 2;
  private static final int APPEND = 4;
  private static final int CREATE = 8;
  private static final int TRUNCATE = 16;

  private final Sessions sessions;
  private final Names names;
  private final Changes changes;
  private final boolean hiddenUploads;
  private final StreamedFiles files;

  /** Whether the server has shown that it sets no times for this account. */
  private volatile boolean timeless;

  /** Whether the server appends in place, once that has been tried. */
  private volatile @Nullable Boolean appends;

  private SftpStore(SshLogin login, Settings settings) {
    this.sessions = new Sessions(login);
    this.names = Names.of(settings);
    this.changes = new Changes(sessions, names);
    this.hiddenUploads = settings.flag("hiddenUploads", true);
    this.files = new StreamedFiles(settings, "sftp://" + login.account());
  }

  /** Keeps the provider from loading this class and the SSH library before they are needed. */
  static Store open(String authority, Settings settings) {
    return new SftpStore(new SshLogin(authority, settings), settings);
  }

  /** Setting an attribute twice does no harm. */
  private Reply set(Request request) throws IOException {
    return sessions.call((session, again) -> session.askFirmly(request));
  }

  @Override
  public StreamedFiles files() {
    return files;
  }

  @Override
  public @Nullable FileInfo stat(String path) throws IOException {
    FileDetails found = details(path, true);
    return found == null
        ? null
        : new FileInfo(found.kind() == Kind.DIRECTORY, found.size(), found.modified());
  }

  @Override
  public @Nullable FileDetails details(String path, boolean followLink) throws IOException {
    return sessions
        .call(
            (session, again) ->
                Optional.ofNullable(new Lookup(session, names).details(path, followLink)))
        .orElse(null);
  }

  @Override
  public @Nullable String linkTarget(String path) throws IOException {
    return sessions
        .call((session, again) -> Optional.ofNullable(new LinkLookup(session, names).target(path)))
        .orElse(null);
  }

  @Override
  public Iterable<String> list(String directory) throws IOException {
    List<String> found = new ArrayList<>();
    try (DirectoryStream<FileDetails> entries = listDetails(directory)) {
      entries.forEach(entry -> found.add(Keys.nameOf(entry.path())));
    } catch (DirectoryIteratorException e) {
      throw new IOException(Failures.describe(e), e);
    }
    return found;
  }

  @Override
  public DirectoryStream<FileDetails> listDetails(String directory) throws IOException {
    return new Entries(sessions, names, directory);
  }

  @Override
  public Handle openHandle(FileDetails file) throws IOException {
    return new OpenFile(sessions, names.path(file.path()), file);
  }

  @Override
  public InputStream read(String path) throws IOException {
    FileDetails file = details(path, true);
    if (file == null) {
      throw new NoSuchFileException(path);
    }
    Handle handle = openHandle(file);
    return new FilterInputStream(handle.read(0)) {
      @Override
      public void close() throws IOException {
        try (handle) {
          in.close();
        }
      }
    };
  }

  private Opened openForWriting(String path, int how, @Nullable Set<PosixFilePermission> initial)
      throws IOException {
    Request open =
        Attributes.permissions(
            names.request(Command.OPEN, path).uint32(WRITE | CREATE | how), initial);
    return sessions.call(
        (session, again) -> {
          try {
            return new Opened(session, open, "open it for writing");
          } catch (AccessDeniedException e) {
            throw Changes.withRemedy(e, path);
          }
        });
  }

  @Override
  public @Nullable OutputStream openOutput(String path, boolean append) throws IOException {
    return append ? appender(path) : hidden(path, null);
  }

  @Override
  public @Nullable OutputStream openOutput(String path, Set<PosixFilePermission> permissions)
      throws IOException {
    return hidden(path, permissions);
  }

  private @Nullable OutputStream hidden(String path, @Nullable Set<PosixFilePermission> initial)
      throws IOException {
    return hiddenUploads ? new Upload(openForWriting(path, TRUNCATE, initial), 0) : null;
  }

  /** Some servers heed the flag and others the offset, so both are given. */
  private @Nullable OutputStream appender(String path) throws IOException {
    FileDetails before = details(path, true);
    if (before != null && !appendsInPlace(path)) {
      return null;
    }
    try {
      return new Upload(openForWriting(path, APPEND, null), before == null ? 0 : before.size());
    } catch (AccessDeniedException e) {
      // To rewrite the file instead would lose what others append meanwhile.
      String remedy = " (some deny every append, as ProFTPD does without AllowStoreRestart on)";
      throw before == null
          ? e
          : Failures.causedBy(new AccessDeniedException(path, null, e.getReason() + remedy), e);
    }
  }

  /**
   * Gateways, rclone among them, empty whatever is opened for writing. So a server that is not
   * known for a disk must first show, on a hidden file, that it appends.
   */
  private boolean appendsInPlace(String path) throws IOException {
    if (sessions.call((session, again) -> session.servesOpenFiles())) {
      return true;
    } else if (!hiddenUploads) {
      throw new FileSystemException(
          path,
          null,
          "an append would empty the file on some servers, and with hiddenUploads=false this one"
              + " cannot be tried out; write the whole file");
    }
    Boolean known = appends;
    if (known == null) {
      known = tryAppending(Keys.beside(path, SpareNames.next()));
      appends = known;
    }
    return known;
  }

  private boolean tryAppending(String probe) throws IOException {
    Opened made = openForWriting(probe, TRUNCATE, null);
    try (Closeable removal = () -> delete(probe)) {
      Contents.store(new ByteArrayInputStream(new byte[] {1}), new Upload(made, 0));
      try (OutputStream out = new Upload(openForWriting(probe, APPEND, null), 1)) {
        out.write(2);
      } catch (FileSystemException refusal) {
        return false;
      }
      try (InputStream in = read(probe)) {
        return Arrays.equals(in.readNBytes(3), new byte[] {1, 2});
      }
    }
  }

  @Override
  public void write(String path, InputStream content) throws IOException {
    Contents.store(content, new Upload(openForWriting(path, TRUNCATE, null), 0));
  }

  @Override
  public void write(String path, InputStream content, Set<PosixFilePermission> permissions)
      throws IOException {
    Contents.store(content, new Upload(openForWriting(path, TRUNCATE, permissions), 0));
  }

  @Override
  public void createDirectory(String path) throws IOException {
    changes.createDirectory(path, null);
  }

  @Override
  public void createDirectory(String path, Set<PosixFilePermission> permissions)
      throws IOException {
    changes.createDirectory(path, permissions);
  }

  @Override
  public void delete(String path) throws IOException {
    changes.delete(path);
  }

  @Override
  public boolean rename(String source, String target) throws IOException {
    return changes.rename(source, target, false);
  }

  @Override
  public boolean renameAtomically(String source, String target) throws IOException {
    return changes.rename(source, target, true);
  }

  @Override
  public boolean canSetTimes() {
    return !timeless;
  }

  @Override
  public boolean setTimes(String path, Instant modified, Instant accessed) throws IOException {
    Reply reply = set(Attributes.times(names.request(Command.SETSTAT, path), modified, accessed));
    // An account that may not even set nothing is denied the request, and not this file.
    if (reply.isUnsupported()
        || (reply.isDenied()
            && set(Attributes.permissions(names.request(Command.SETSTAT, path), null))
                .isDenied())) {
      timeless = true;
      return false;
    }
    reply.expectOk("set its times");
    return true;
  }

  @Override
  public boolean hasPermissions() {
    return true;
  }

  @Override
  public void setPermissions(String path, Set<PosixFilePermission> permissions) throws IOException {
    set(Attributes.permissions(names.request(Command.SETSTAT, path), permissions))
        .expectOk("set its permissions");
  }

  @Override
  public void setOwners(String path, String owner, String group) throws IOException {
    set(Attributes.owners(names.request(Command.SETSTAT, path), owner, group))
        .expectOk("set its owners");
  }

  @Override
  public boolean hasLinks() {
    return true;
  }

  @Override
  public void createSymbolicLink(String path, String target) throws IOException {
    String text = target;
    if (target.startsWith("/") && Names.isInHome(target.substring(1))) {
      FileDetails home = details(ServerPaths.SFTP_HOME, true);
      if (home == null || Names.isInHome(home.path())) {
        throw new FileSystemException(path, null, "the server does not say where /~ is");
      }
      text = ("/" + home.path() + target.substring(2)).replaceFirst("^//", "/");
    }
    changes.createSymbolicLink(path, text);
  }

  @Override
  public void createHardLink(String path, String existing) throws IOException {
    changes.createHardLink(path, existing);
  }

  @Override
  public void close() throws IOException {
    try (sessions) {
      files.close();
    }
  }
}
