package dev.spillway.remote.internal.sftp;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.uri.Keys;
import dev.spillway.internal.base.uri.ServerPaths;
import dev.spillway.internal.storage.LookDenied;
import dev.spillway.internal.storage.SpareNames;
import dev.spillway.remote.internal.sftp.Request.Command;
import dev.spillway.store.FileDetails;
import dev.spillway.store.FileDetails.Kind;
import java.io.IOException;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** The questions about a path, on one connection. */
record Lookup(Session session, Names names) {
  /** Asks what it is and where it really is, in one round trip. */
  @Nullable FileDetails details(String key, boolean follow) throws IOException {
    boolean top = key.isEmpty() || key.equals(ServerPaths.SFTP_HOME);
    String resolved = follow || top ? key : Keys.parentOf(key);
    Future<Reply> real = session.send(names.request(Command.REALPATH, resolved));
    Future<Reply> end =
        follow || top || session.knowsLinks()
            ? null
            : session.send(names.request(Command.REALPATH, key));
    Reply reply = session.ask(names.request(follow || top ? Command.STAT : Command.LSTAT, key));
    if (reply.isUnsupported() && !follow) {
      reply = session.ask(names.request(Command.STAT, key));
    }
    String place = realKey(real, resolved);
    place = follow || top ? place : Keys.join(place, Keys.nameOf(key));
    if (reply.type != Reply.ATTRS && top) {
      // Gateways to object stores have no record of their top.
      return new Attributes(-1, -1, -1, -1, -1, -1).describe(place, Kind.DIRECTORY);
    } else if (reply.isMissing()) {
      return null;
    } else if (reply.isDenied()) {
      throw new LookDenied(String.valueOf(reply.refusal("describe it").getReason()));
    }
    Attributes found = Attributes.read(reply.expect(Reply.ATTRS, "describe it"));
    Kind kind = found.kind();
    FileDetails link =
        end == null || kind == Kind.LINK ? null : hiddenLink(place, realKey(end, place), found);
    return link != null
        ? link
        : found.describe(place, kind != null ? kind : top ? Kind.DIRECTORY : guessKind(key));
  }

  /**
   * ProFTPD answers LSTAT about what a link leads to, so that a deletion would go through the link.
   * Such a name gives itself away by resolving to another. Returns null if it is no link.
   */
  private @Nullable FileDetails hiddenLink(String place, String leadsTo, Attributes told)
      throws IOException {
    if (leadsTo.equals(place)) {
      return null;
    }
    Reply reply = session.ask(names.request(Command.READLINK, place));
    boolean read = reply.type == Reply.NAME && reply.uint32() > 0;
    if (!read && (!reply.isDenied() || leadsTo.equalsIgnoreCase(place))) {
      return null;
    }
    session.links.followsAlways = true;
    return told.ofLink(read ? reply.string().length : 0).describe(place, Kind.LINK);
  }

  /** Returns whether a rename from or to this name would act on what it leads to. */
  boolean isFollowed(String key) throws IOException {
    FileDetails found = session.links.followsAlways ? details(key, false) : null;
    return found != null
        && found.kind() == Kind.LINK
        && session.ask(names.request(Command.STAT, key)).type == Reply.ATTRS;
  }

  /** Tells a directory from a file where the attributes do not. */
  Kind guessKind(String key) throws IOException {
    Reply reply = session.askFirmly(names.request(Command.OPENDIR, key));
    if (reply.type != Reply.HANDLE) {
      return Kind.FILE;
    }
    session.tell(new Request(Command.CLOSE, key).string(reply.string()));
    return Kind.DIRECTORY;
  }

  /** Awaits a REALPATH. Where the server does not tell, a path is taken as it was spelled. */
  String realKey(Future<Reply> asked, String spelled) throws IOException {
    Reply reply = session.await(asked);
    return reply.type == Reply.NAME && reply.uint32() > 0
        ? requireNonNullElse(names.keyOf(reply.string()), spelled)
        : spelled;
  }

  boolean exists(String key) throws IOException {
    return details(key, false) != null;
  }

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

  @Nullable String linkTarget(String key) throws IOException {
    // ProFTPD joins a relative target to the directory as it was spelled.
    FileDetails link = session.knowsLinks() ? null : details(key, false);
    Reply reply = session.ask(names.request(Command.READLINK, link == null ? key : link.path()));
    if (reply.type == Reply.NAME && reply.uint32() > 0) {
      return names.decode(reply.string());
    }
    FileDetails found = details(key, false);
    if (found != null && found.kind() == Kind.LINK) {
      throw reply.refusal("read the link");
    }
    return null;
  }
}
