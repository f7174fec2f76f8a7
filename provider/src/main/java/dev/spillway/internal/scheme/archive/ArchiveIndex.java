package dev.spillway.internal.scheme.archive;

import static dev.spillway.internal.scheme.archive.NameTree.NONE;
import static dev.spillway.internal.scheme.archive.NameTree.ROOT;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.nio.SlashPath;
import dev.spillway.internal.scheme.archive.NameEncoding.Name;
import dev.spillway.internal.storage.Links;
import dev.spillway.internal.storage.Stat;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The tree that unpacking an archive would leave. It is filled by one thread, and then only read.
 */
final class ArchiveIndex {
  static final int MAX_NAME = 4096;

  /** More bytes than a name of that many characters can take. */
  static final int MAX_STORED_NAME = 4 * MAX_NAME + 1;

  private static final int LOOP = -2;
  private static final int OUTSIDE = -3;

  /** A node of the tree. Hard links share the {@code number} of their entry. */
  record Found(int node, int number, int nameCount, Entry entry) {}

  private record HardLink(int node, int placeholder, String target) {}

  final IndexBudget budget = new IndexBudget();
  private final int maxEntries;
  private final NameTree tree;
  private final EntryTable entries;
  private final List<HardLink> beforeTheirTargets = new ArrayList<>();

  /** By directory, the files and links that had to give way to a directory of the same name. */
  private final Map<Integer, List<String>> displaced = new HashMap<>();

  private int seen;

  ArchiveIndex(int maxEntries) throws IOException {
    this.maxEntries = maxEntries;
    Texts texts = new Texts(budget);
    tree = new NameTree(budget, texts);
    entries = new EntryTable(budget, texts);
    put(ROOT, impliedDirectory(Stat.UNKNOWN_TIME), 0);
  }

  /**
   * Splits a stored name as if the root were all there is: a leading slash and a {@code ..} too
   * many are dropped.
   */
  private static List<String> confine(String name) throws IOException {
    if (name.length() > MAX_NAME) {
      throw nameTooLong();
    }
    Deque<String> names = new ArrayDeque<>();
    for (String part : name.replace('\0', '_').split("/", -1)) {
      if (part.equals("..")) {
        names.pollLast();
      } else if (SlashPath.isName(part)) {
        names.add(part);
      }
    }
    return List.copyOf(names);
  }

  static IOException nameTooLong() {
    return new IOException("an entry's name is longer than " + MAX_NAME + " characters");
  }

  /** Refuses, before any is read, more entries than can be held. */
  void expect(long count) throws IOException {
    checkCount(count);
    budget.check(count * Integer.BYTES * (NameTree.WIDTH + EntryTable.WIDTH));
  }

  private void checkCount(long count) throws IOException {
    if (count > maxEntries) {
      throw new IOException("it has more than " + maxEntries + " entries; raise maxEntries");
    }
  }

  /**
   * Adds an entry and the directories above it. As when unpacking, a later file replaces an earlier
   * one, but not a directory that holds something.
   */
  void add(Name name, Entry entry) throws IOException {
    place(name, entries.add(entry));
  }

  /** Adds another name for what {@code target} is at this point of the archive. */
  void addHardLink(Name name, String target, Entry own) throws IOException {
    int linked = linkable(target);
    if (linked != NONE) {
      place(name, linked);
      return;
    }
    int placeholder =
        entries.add(
            own.asOther("it is a hard link to " + target + ", which is no file of the archive"));
    budget.take(100 + 2L * target.length());
    beforeTheirTargets.add(new HardLink(place(name, placeholder), placeholder, target));
  }

  /** Ends the filling. */
  void finish() throws IOException {
    for (HardLink link : beforeTheirTargets) {
      int linked = linkable(link.target());
      if (linked != NONE && tree.entry(link.node()) == link.placeholder()) {
        put(link.node(), linked, 0);
      }
    }
    beforeTheirTargets.clear();
  }

  private int linkable(String target) throws IOException {
    int node = walk(ROOT, String.join("/", confine(target)), false);
    return node < 0 || isDirectory(node) ? NONE : tree.entry(node);
  }

  private int place(Name name, int number) throws IOException {
    checkCount(++seen);
    List<String> parts = confine(name.text());
    int node = ROOT;
    boolean existed = true;
    for (String part : parts) {
      int parent = existed ? directoryAt(node, number) : implied(node, number);
      node = tree.child(parent, part);
      existed = node != NONE;
      if (!existed) {
        node = tree.add(parent, part);
        checkCount(tree.count());
      }
    }
    if (existed && entries.kind(number) != Stat.Kind.DIRECTORY) {
      if (node == ROOT || tree.hasChildren(node)) {
        displace(node, number);
        return node;
      }
      if (!isDirectory(node) && tree.spelling(node) != name.spelling()) {
        throw new IOException(
            "two entries are named "
                + name.text()
                + ", in different encodings; set encoding to ISO-8859-1 to tell them apart");
      }
    }
    if (existed) {
      entries.countName(tree.entry(node), -1);
    }
    put(node, number, name.spelling());
    return node;
  }

  /**
   * Returns the directory that takes what is stored below {@code node}. Like tar, this goes through
   * a relative link to a directory. Anything else gives way, so nothing ever lies below a link.
   */
  private int directoryAt(int node, int below) throws IOException {
    if (isDirectory(node)) {
      return node;
    }
    Entry entry = entries.get(tree.entry(node));
    if (entry.kind() == Stat.Kind.LINK && !entry.text().startsWith("/")) {
      int target = walk(tree.parent(node), tree.name(node), true);
      if (target >= 0 && isDirectory(target)) {
        return target;
      }
    }
    displace(node, tree.entry(node));
    entries.countName(tree.entry(node), -1);
    return implied(node, below);
  }

  private int implied(int node, int below) throws IOException {
    put(node, impliedDirectory(entries.get(below).times().modified()), 0);
    return node;
  }

  private int impliedDirectory(FileTime modified) throws IOException {
    return entries.add(
        Entry.directory(
            Entry.DIRECTORY_MODE, new Entry.Times(modified, null, null), Entry.Owners.UNKNOWN));
  }

  /** Some programs store a directory as an empty file, which is no loss. */
  private void displace(int node, int number) throws IOException {
    if (entries.kind(number) != Stat.Kind.FILE || entries.get(number).size() > 0) {
      String name = tree.name(node);
      budget.take(200 + 2L * name.length());
      displaced.computeIfAbsent(tree.parent(node), parent -> new ArrayList<>()).add(name);
    }
  }

  private void put(int node, int number, int spelling) {
    tree.set(node, number, spelling);
    entries.countName(number, 1);
  }

  private boolean isDirectory(int node) {
    return entries.kind(tree.entry(node)) == Stat.Kind.DIRECTORY;
  }

  /** Looks a path up. Links are followed inside the archive only: its root is their root. */
  Found find(Path path, boolean follow) throws IOException {
    int node = walk(ROOT, path.toString(), follow);
    if (node == LOOP) {
      throw Failures.of(path, Failures.LINK_LOOP);
    }
    if (node < 0) {
      boolean link = node == OUTSIDE || (follow && walk(ROOT, path.toString(), false) >= 0);
      throw new NoSuchFileException(
          Failures.label(path), null, link ? "a link leads to nothing in the archive" : null);
    }
    int number = tree.entry(node);
    return new Found(node, number, entries.nameCount(number), entries.get(number));
  }

  private int walk(int from, String path, boolean follow) {
    Deque<String> own = partsOf(path);
    Deque<String> ofLinks = new ArrayDeque<>();
    int node = from;
    int links = 0;
    // In the caller's own path, ".." also undoes a name that is not there.
    int missing = 0;
    while (!own.isEmpty() || !ofLinks.isEmpty()) {
      boolean inLink = !ofLinks.isEmpty();
      String part = inLink ? ofLinks.pop() : own.pop();
      if (part.equals("..")) {
        if (inLink && (node == ROOT || !isDirectory(node))) {
          return OUTSIDE;
        }
        node = missing > 0 ? node : tree.parent(node);
        missing = Math.max(0, missing - 1);
        continue;
      }
      int child = missing > 0 ? NONE : tree.child(node, part);
      boolean last = own.isEmpty() && ofLinks.isEmpty();
      if (child == NONE) {
        if (inLink) {
          return NONE;
        }
        missing++;
      } else if (entries.kind(tree.entry(child)) != Stat.Kind.LINK || (last && !follow)) {
        node = child;
      } else if (++links > Links.MOST_FOLLOWED) {
        return LOOP;
      } else {
        String target = entries.get(tree.entry(child)).text();
        partsOf(target).descendingIterator().forEachRemaining(ofLinks::push);
        node = target.startsWith("/") ? ROOT : node;
      }
    }
    return missing > 0 ? NONE : node;
  }

  private static Deque<String> partsOf(String path) {
    Deque<String> parts = new ArrayDeque<>(Arrays.asList(path.split("/", -1)));
    parts.removeIf(part -> part.isEmpty() || part.equals("."));
    return parts;
  }

  String pathOf(Found found) {
    return tree.path(found.node());
  }

  Iterable<String> namesIn(Found directory) {
    return tree.namesIn(directory.node());
  }

  List<String> displacedIn(Found directory) {
    return displaced.getOrDefault(directory.node(), List.of());
  }
}
