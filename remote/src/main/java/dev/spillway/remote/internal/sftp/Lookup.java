package dev.spillway.remote.internal.sftp;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.uri.Keys;
import dev.spillway.internal.base.uri.ServerPaths;
import dev.spillway.internal.storage.LookDenied;
import dev.spillway.remote.internal.sftp.Request.Command;
import dev.spillway.store.FileDetails;
import dev.spillway.store.FileDetails.Kind;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** The questions about a path, on one connection. */
record Lookup(Session session, Names names) {
  /** Asks what it is and where it really is, in one round trip. */
  @Nullable FileDetails details(String key, boolean follow) throws IOException {
    boolean top = key.isEmpty() || key.equals(ServerPaths.SFTP_HOME);
    String resolved = follow || top ? key : Keys.parentOf(key);
    Future<Reply> real = session.send(names.request(Command.REALPATH, resolved));
    if (follow && !top && session.links.followsAlways) {
      return atRealPath(key, session.await(real));
    }
    Future<Reply> asLink =
        follow || top || session.knowsLinks()
            ? null
            : session.send(names.request(Command.READLINK, key));
    Reply reply = session.ask(names.request(follow || top ? Command.STAT : Command.LSTAT, key));
    if (reply.isUnsupported() && !follow) {
      reply = session.ask(names.request(Command.STAT, key));
    }
    String place = realKey(real, resolved);
    place = follow || top ? place : Keys.join(place, Keys.nameOf(key));
    Attributes found = reply.type == Reply.ATTRS ? Attributes.read(reply) : null;
    if (top) {
      // Gateways to object stores have no record of their top.
      Attributes told = requireNonNullElse(found, Attributes.NONE);
      return told.describe(place, requireNonNullElse(told.kind(), Kind.DIRECTORY));
    }
    FileDetails link = asLink == null ? null : hiddenLink(place, session.await(asLink), found);
    if (link != null && !reply.isMissing()) {
      session.links.followsAlways = true;
    }
    return link != null ? link : describe(place, reply, found);
  }

  private @Nullable FileDetails describe(String place, Reply reply, @Nullable Attributes found)
      throws IOException {
    if (found != null) {
      Kind kind = found.kind();
      return found.describe(place, kind != null ? kind : guessKind(place));
    } else if (reply.isMissing()) {
      return null;
    }
    FileSystemException refusal = reply.refusal("describe it");
    throw reply.isDenied() ? new LookDenied(String.valueOf(refusal.getReason())) : refusal;
  }

  /** ProFTPD's STAT joins a link's target to the directory as it was spelled. */
  private @Nullable FileDetails atRealPath(String key, Reply real) throws IOException {
    if (real.isMissing()) {
      return null;
    }
    String place = keyIn(real, key);
    Reply reply = session.ask(names.request(Command.STAT, place));
    return describe(place, reply, reply.type == Reply.ATTRS ? Attributes.read(reply) : null);
  }

  /**
   * ProFTPD answers LSTAT about what a link leads to, so that a deletion would go through the link.
   * Returns the link that the answer to a READLINK gives away, or null.
   */
  private @Nullable FileDetails hiddenLink(String place, Reply asLink, @Nullable Attributes told)
      throws IOException {
    byte[] text = asLink.firstName();
    if ((told != null && told.kind() == Kind.LINK) || (text == null && !asLink.isDenied())) {
      return null;
    }
    // A gateway may answer READLINK for any file, and an account may be denied it for all.
    byte[] real = session.ask(names.request(Command.REALPATH, place)).firstName();
    String leadsTo = real == null ? null : names.keyOf(real);
    boolean link =
        text == null ? leadsTo != null && !leadsTo.equalsIgnoreCase(place) : !place.equals(leadsTo);
    if (!link) {
      return null;
    }
    return requireNonNullElse(told, Attributes.NONE)
        .ofLink(text == null ? 0 : text.length)
        .describe(place, Kind.LINK);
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
    return keyIn(session.await(asked), spelled);
  }

  private String keyIn(Reply real, String spelled) throws IOException {
    byte[] path = real.firstName();
    return path == null ? spelled : requireNonNullElse(names.keyOf(path), spelled);
  }

  boolean exists(String key) throws IOException {
    return details(key, false) != null;
  }

  LinkLookup links() {
    return new LinkLookup(session, names);
  }
}
