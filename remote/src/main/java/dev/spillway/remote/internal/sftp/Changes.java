package dev.spillway.remote.internal.sftp;

import dev.spillway.internal.base.uri.Keys;
import dev.spillway.internal.storage.LookDenied;
import dev.spillway.internal.storage.SpareNames;
import dev.spillway.remote.internal.sftp.Request.Command;
import dev.spillway.store.FileDetails;
import dev.spillway.store.FileDetails.Kind;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The changes to names, which must not be made twice. One whose reply was lost with its connection
 * is looked for on the next, and is repeated only on the file that it was meant for.
 */
record Changes(Sessions sessions, Names names) {
  private interface Step<T> {
    T on(Lookup server, boolean again) throws IOException;
  }

  private interface Check {
    boolean holds(Lookup server, FileDetails found) throws IOException;
  }

  /** An interrupted thread must still clear away its hidden file, or put an old one back. */
  private <T> T call(Step<T> step) throws IOException {
    boolean interrupted = Thread.interrupted();
    try {
      return sessions.call((session, again) -> step.on(new Lookup(session, names), again));
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Adds what to do if it is an upload's hidden file that was denied. */
  static FileSystemException withRemedy(FileSystemException denied, String path) {
    return !isOwn(path)
        ? denied
        : new AccessDeniedException(
            null,
            null,
            denied.getReason()
                + " (it is written under a hidden name first; for an account that may only write"
                + " under the final name, set hiddenUploads=false)");
  }

  private static boolean isOwn(String path) {
    return SpareNames.isSpare(Keys.nameOf(path));
  }

  void createDirectory(String path, @Nullable Set<PosixFilePermission> permissions)
      throws IOException {
    create(
        Attributes.permissions(names.request(Command.MKDIR, path), permissions),
        (server, found) -> found.kind() == Kind.DIRECTORY);
  }

  void createSymbolicLink(String path, String target) throws IOException {
    Optional<Boolean> targetFirst =
        call(
            (server, again) ->
                Optional.ofNullable(server.links().takesTargetFirst(Keys.parentOf(path))));
    Request request = new Request(Command.SYMLINK, path);
    create(
        targetFirst.orElse(true)
            ? request.string(names.encode(target)).string(names.path(path))
            : request.string(names.path(path)).string(names.encode(target)),
        (server, found) -> target.equals(server.links().target(path)));
    if (targetFirst.isEmpty() && !call((server, again) -> server.exists(path))) {
      throw new FileSystemException(
          path, null, "the server did not make the link here, and may have made one at " + target);
    }
  }

  void createHardLink(String path, String existing) throws IOException {
    if (!call((server, again) -> server.session().has(Command.HARDLINK))) {
      throw new FileSystemException(path, null, "the server cannot make hard links");
    }
    create(
        new Request(Command.HARDLINK, path).string(names.path(existing)).string(names.path(path)),
        (server, found) -> areAlike(found, server.details(existing, false)));
  }

  /** Version 3 has no code for a name that is taken. */
  private void create(Request request, Check asAsked) throws IOException {
    call(
        (server, again) -> {
          Reply reply = server.session().askFirmly(request);
          if (reply.isOk()) {
            return reply;
          }
          FileDetails found = reply.isDenied() ? null : server.details(request.subject, false);
          if (found == null) {
            throw reply.refusal("create it");
          } else if (!again || !asAsked.holds(server, found)) {
            throw new FileAlreadyExistsException(request.subject);
          }
          return reply;
        });
  }

  void delete(String path) throws IOException {
    try {
      remove(path);
    } catch (IOException e) {
      if (isOwn(path) && !sessions.isConnected()) {
        sessions.tellLater(names.request(Command.REMOVE, path));
      }
      throw e;
    }
  }

  private void remove(String path) throws IOException {
    FileDetails before = describe(path);
    boolean directory = before != null && before.kind() == Kind.DIRECTORY;
    Request removal = names.request(directory ? Command.RMDIR : Command.REMOVE, path);
    call(
        (server, again) -> {
          if (!again || isStillThere(server, path, before)) {
            server.session().askFirmly(removal).expectOk("delete it");
          }
          return removal;
        });
  }

  /**
   * Renames, or returns false having changed nothing.
   *
   * @param replacing whether it must be one step that replaces, which without OpenSSH's extension
   *     only a rename to a free name is
   */
  boolean rename(String source, String target, boolean replacing) throws IOException {
    FileDetails before = isOwn(source) ? null : describe(source);
    return call(
        (server, again) -> {
          if (again && !isStillThere(server, source, before)) {
            if (!server.exists(target)) {
              throw outcomeUnknown();
            }
            return true;
          } else if (again && areAlike(before, server.details(target, false))) {
            throw outcomeUnknown();
          }
          server.links().refuseFollowed(source);
          server.links().refuseFollowed(target);
          if (replacing
              && server.session().has(Command.POSIX_RENAME)
              && rename(server, Command.POSIX_RENAME, source, target)) {
            return true;
          }
          return !(replacing && server.exists(target))
              && rename(server, Command.RENAME, source, target);
        });
  }

  private boolean rename(Lookup server, Command how, String source, String target)
      throws IOException {
    Reply reply = server.session().askFirmly(names.request(how, source).string(names.path(target)));
    // A server that forbids the extension may still allow the plain request.
    if (reply.isDenied() && how == Command.RENAME) {
      throw withRemedy(reply.refusal("rename it"), source);
    } else if (reply.isMissing()) {
      throw reply.refusal("rename it");
    }
    return reply.isOk();
  }

  private @Nullable FileDetails describe(String path) throws IOException {
    try {
      return call((server, again) -> Optional.ofNullable(server.details(path, false))).orElse(null);
    } catch (LookDenied e) {
      return null;
    }
  }

  /** Returns false if the name is gone, and fails if it may now be another file's. */
  private static boolean isStillThere(Lookup server, String path, @Nullable FileDetails before)
      throws IOException {
    FileDetails now = server.details(path, false);
    if (now != null && !isOwn(path) && !areAlike(before, now)) {
      throw outcomeUnknown();
    }
    return now != null;
  }

  private static boolean areAlike(@Nullable FileDetails one, @Nullable FileDetails other) {
    return one != null
        && other != null
        && one.kind() == other.kind()
        && one.size() == other.size()
        && one.modified().equals(other.modified());
  }

  private static IOException outcomeUnknown() {
    return new FileSystemException(
        null, null, "the connection was lost, and the change may or may not have been made");
  }
}
