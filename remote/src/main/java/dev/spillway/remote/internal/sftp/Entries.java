package dev.spillway.remote.internal.sftp;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.uri.Keys;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.remote.internal.sftp.Request.Command;
import dev.spillway.store.FileDetails;
import dev.spillway.store.FileDetails.Kind;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** A directory's entries, with several pages under way. Guarded by {@code this}. */
final class Entries implements DirectoryStream<FileDetails> {
  private static final int MOST_PAGES_AHEAD = 16;

  /** Past so many names, a listing can no longer start again without repeating some. */
  private static final int MOST_REMEMBERED = 50_000;

  private final Sessions sessions;
  private final Names names;
  private final String key;
  private final Queue<Future<Reply>> pages = new ArrayDeque<>();
  private final Queue<FileDetails> ready = new ArrayDeque<>();
  private final Set<String> given = new HashSet<>();
  private String realKey;
  private @Nullable Opened directory;
  private int pagesAhead = 2;
  private boolean ended;

  Entries(Sessions sessions, Names names, String key) throws IOException {
    this.sessions = sessions;
    this.names = names;
    this.key = key;
    this.realKey = key;
    fill();
  }

  private synchronized boolean fill() throws IOException {
    try {
      while (ready.isEmpty() && !ended) {
        ended = !sessions.call((session, again) -> readPage(openOn(session)));
      }
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
    if (ended) {
      release();
    }
    return !ready.isEmpty();
  }

  private Opened openOn(Session session) throws IOException {
    if (directory != null && directory.session.equals(session)) {
      return directory;
    } else if (given.size() == MOST_REMEMBERED) {
      throw new FileSystemException(null, null, "the connection was lost during the listing");
    }
    Lookup lookup = new Lookup(session, names);
    pages.clear();
    Future<Reply> real = session.send(names.request(Command.REALPATH, key));
    // ProFTPD would join a link's target to the directory as it was spelled.
    String resolved = session.links.followsAlways ? lookup.realKey(real, key) : null;
    directory =
        new Opened(
            session, names.request(Command.OPENDIR, requireNonNullElse(resolved, key)), "list it");
    realKey = resolved != null ? resolved : lookup.realKey(real, key);
    return directory;
  }

  /** Returns false after the last page. */
  private boolean readPage(Opened open) throws IOException {
    while (pages.size() < pagesAhead) {
      pages.add(open.session.send(open.request(Command.READDIR)));
    }
    Reply page = open.session.await(pages.remove());
    // A server may have served the next request first.
    while (page.isEnd() && !pages.isEmpty()) {
      Reply later = open.session.await(pages.remove());
      page = later.type == Reply.NAME ? later : page;
    }
    if (page.isEnd()) {
      return false;
    }
    long count = page.expect(Reply.NAME, "list it").uint32();
    Map<String, FileDetails> found = entriesIn(page, count, new Lookup(open.session, names));
    found.forEach(
        (name, entry) -> {
          if (!given.contains(name)) {
            ready.add(entry);
          }
          if (given.size() < MOST_REMEMBERED) {
            given.add(name);
          }
        });
    pagesAhead = Math.min(MOST_PAGES_AHEAD, pagesAhead + 1);
    return count > 0;
  }

  /**
   * Some servers list a link as what it leads to. So each directory is asked about, all at once: a
   * walk or a deletion must not go through a link.
   */
  private Map<String, FileDetails> entriesIn(Reply page, long count, Lookup lookup)
      throws IOException {
    Map<String, FileDetails> found = new LinkedHashMap<>();
    Map<String, Future<Reply>> doubted = new LinkedHashMap<>();
    for (long i = 0; i < count; i++) {
      String name = names.decode(page.string());
      page.data();
      Attributes attributes = Attributes.read(page);
      if (name.equals(".") || name.equals("..")) {
        continue;
      } else if (!SlashPath.isName(name)) {
        throw new FileSystemException(
            null, null, "the server listed \"" + name.replace('\0', '?') + "\", which is no name");
      }
      String entry = realKey.isEmpty() ? names.fromRoot(name) : Keys.join(realKey, name);
      Kind kind = attributes.kind();
      if (kind == null || kind == Kind.DIRECTORY) {
        doubted.put(name, lookup.session().send(names.request(Command.LSTAT, entry)));
      }
      found.put(name, attributes.describe(entry, kind == null ? Kind.OTHER : kind));
    }
    for (Map.Entry<String, Future<Reply>> doubt : doubted.entrySet()) {
      FileDetails listed = requireNonNull(found.get(doubt.getKey()));
      Reply reply = lookup.session().await(doubt.getValue());
      Attributes told = reply.type == Reply.ATTRS ? Attributes.read(reply) : null;
      Kind kind = told == null ? null : told.kind();
      if (told != null && kind != null) {
        found.put(doubt.getKey(), told.describe(listed.path(), kind));
      } else if (told != null && listed.kind() == Kind.OTHER) {
        found.put(doubt.getKey(), told.describe(listed.path(), lookup.guessKind(listed.path())));
      }
    }
    return found;
  }

  @Override
  public Iterator<FileDetails> iterator() {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        try {
          return fill();
        } catch (IOException e) {
          throw new DirectoryIteratorException(e);
        }
      }

      @Override
      public FileDetails next() {
        synchronized (Entries.this) {
          if (!hasNext()) {
            throw new NoSuchElementException();
          }
          return ready.remove();
        }
      }
    };
  }

  private void release() {
    if (directory != null) {
      directory.release();
      directory = null;
    }
  }

  @Override
  public synchronized void close() {
    ended = true;
    ready.clear();
    release();
  }
}
