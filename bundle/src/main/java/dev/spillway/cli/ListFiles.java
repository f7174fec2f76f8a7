package dev.spillway.cli;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.StoragePath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "ls",
    description = "List directories, sorted by name.",
    footer = "%nExample: spillway ls -lR 'archive:release.tar.gz!/'")
final class ListFiles extends Task {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT).withZone(ZoneId.systemDefault());

  @Option(names = "-l", description = "Show type, permissions, size and time.")
  boolean details;

  @Option(names = "-R", description = "List subdirectories too.")
  boolean recursive;

  @Option(names = "-a", description = "Show names that start with a dot.")
  boolean all;

  @Parameters(paramLabel = "FILE", description = "The working directory if there is none.")
  List<String> files = new ArrayList<>();

  private boolean printed;

  private record Entry(Operand operand, BasicFileAttributes attributes) {}

  /** An entry as it is printed, and as it is entered if it is. */
  private record Listed(String name, String line, @Nullable Operand below) {}

  @Override
  void run() {
    List<Operand> operands = expand(files.isEmpty() ? List.of(".") : files);
    List<Operand> directories = new ArrayList<>();
    forEach(
        operands,
        operand -> {
          if (Files.isDirectory(operand.path())) {
            directories.add(operand);
          } else {
            print(new Entry(operand, operand.attributes(false)), operand.text());
          }
        });
    forEach(directories, directory -> list(directory, recursive || operands.size() > 1));
  }

  private void list(Operand directory, boolean heading) throws IOException {
    // A directory may have a million entries, so only as much of each is kept as is printed.
    List<Listed> entries = new ArrayList<>();
    try (Listing listing = StoragePath.of(directory.path()).storage().list(directory.path())) {
      for (Path path; (path = listing.next()) != null; ) {
        Operand child = directory.child(path);
        if (all || !child.name().startsWith(".")) {
          attempt(child.text(), () -> entries.add(listed(directory, child)));
        }
      }
      for (String label : listing.skipped()) {
        fail(directory.text(), Listing.unnamable(label));
      }
    }
    entries.sort(Comparator.comparing(Listed::name));
    if (heading && printed) {
      println("");
    }
    if (heading) {
      println(directory.text() + ":");
      printed = true;
    }
    for (Listed entry : entries) {
      printed = true;
      println(entry.line());
    }
    forEach(
        entries.stream().map(Listed::below).filter(Objects::nonNull).toList(),
        below -> list(below, true));
  }

  private Listed listed(Operand directory, Operand child) throws IOException {
    String name = child.name();
    Entry entry = new Entry(child, child.attributes(false));
    String line = line(entry, directory.spell(child));
    return new Listed(
        name,
        line.equals(name) ? name : line,
        recursive && entry.attributes().isDirectory() ? child : null);
  }

  private void print(Entry entry, String name) throws IOException {
    printed = true;
    println(line(entry, name));
  }

  private String line(Entry entry, String name) throws IOException {
    if (!details) {
      return name;
    }
    BasicFileAttributes what = entry.attributes();
    Path path = entry.operand().path();
    boolean posix = path.getFileSystem().supportedFileAttributeViews().contains("posix");
    return String.format(
        Locale.ROOT,
        "%c%s %12d %s %s%s",
        what.isDirectory() ? 'd' : what.isSymbolicLink() ? 'l' : what.isOther() ? '?' : '-',
        posix
            ? PosixFilePermissions.toString(Files.getPosixFilePermissions(path, NOFOLLOW_LINKS))
            : "",
        what.size(),
        TIME.format(what.lastModifiedTime().toInstant()),
        name,
        what.isSymbolicLink() ? " -> " + Files.readSymbolicLink(path) : "");
  }
}
