package dev.spillway.remote.internal.sftp;

import dev.spillway.internal.base.uri.Keys;
import dev.spillway.internal.storage.SpareNames;
import dev.spillway.remote.internal.sftp.Request.Command;
import dev.spillway.store.FileDetails;
import dev.spillway.store.FileDetails.Kind;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.util.Arrays;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** The questions about symbolic links, on one connection. */
record LinkLookup(Session session, Names names) {
  /**
   * The protocol's draft puts a new link's name before its target, and AsyncSSH follows it.
   * OpenSSH, and most servers after it, take the reverse. So this asks for a link between a
   * directory and a path that cannot exist, both ways round. Neither can be made, and the answer is
   * "missing" only where that path stands for the name. Returns null if the answers are alike.
   */
  @Nullable Boolean takesTargetFirst(String directory) throws IOException {
    if (session.links.targetFirst == null) {
      String nowhere = Keys.join(Keys.join(directory, SpareNames.next()), "link");
      Future<Reply> nowhereLast =
          session.send(names.request(Command.SYMLINK, directory).string(names.path(nowhere)));
      boolean nameFirst =
          session
              .askFirmly(names.request(Command.SYMLINK, nowhere).string(names.path(directory)))
              .isMissing();
      if (session.await(nowhereLast).isMissing() != nameFirst) {
        session.links.targetFirst = !nameFirst;
      }
    }
    return session.links.targetFirst;
  }

  /** Returns null if it is no link. */
  @Nullable String target(String key) throws IOException {
    String asked = key;
    if (!session.knowsLinks()) {
      FileDetails link = asLink(key);
      if (link == null) {
        return null;
      } else if (session.links.followsAlways && Names.isInHome(link.path())) {
        throw new FileSystemException(
            null, null, "the server does not say where /~ is, so a link needs its absolute path");
      }
      // ProFTPD joins a relative target to the directory as it was spelled.
      asked = link.path();
    }
    Reply reply = session.ask(names.request(Command.READLINK, asked));
    byte[] text = reply.firstName();
    if (text != null) {
      return names.decode(session.links.followsAlways ? corrected(key, text) : text);
    } else if (asLink(key) == null) {
      return null;
    }
    throw reply.isMissing()
        ? new FileSystemException(null, null, "the server has this link, but would not read it")
        : reply.refusal("read the link");
  }

  /** ProFTPD drops the name before a {@code ..}, even if that is a link or does not exist. */
  private byte[] corrected(String key, byte[] text) throws IOException {
    if (text.length == 0 || text[0] != '/') {
      return text;
    }
    Future<Reply> byText = session.send(new Request(Command.REALPATH, key).string(text));
    Reply byLink = session.ask(names.request(Command.REALPATH, key));
    byte[] real = byLink.firstName();
    byte[] told = session.await(byText).firstName();
    if (byLink.isMissing() && told != null) {
      throw new FileSystemException(
          null, null, "the link leads nowhere, but the server gives another file as its target");
    }
    return real == null || Arrays.equals(real, told) ? text : real;
  }

  /** Fails if a rename from or to this name would act on what a link leads to. */
  void refuseFollowed(String key) throws IOException {
    if (session.links.followsAlways && asLink(key) != null) {
      throw new AccessDeniedException(
          null,
          null,
          "this server cannot move or replace the symbolic link "
              + Keys.nameOf(key)
              + ": it would take what that leads to instead; delete the link first");
    }
  }

  private @Nullable FileDetails asLink(String key) throws IOException {
    FileDetails found = new Lookup(session, names).details(key, false);
    return found != null && found.kind() == Kind.LINK ? found : null;
  }
}
