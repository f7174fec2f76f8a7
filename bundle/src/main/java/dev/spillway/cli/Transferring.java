package dev.spillway.cli;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import dev.spillway.Spillway;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.job.tree.Pace;
import dev.spillway.internal.job.tree.TakenNames;
import dev.spillway.internal.network.bucket.BucketTrees;
import dev.spillway.internal.storage.LazilySized;
import dev.spillway.internal.storage.Listing;
import dev.spillway.internal.storage.StoragePath;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.CopyOption;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** What {@code cp} and {@code mv} share: which target each source gets, and the progress bar. */
abstract class Transferring extends Task {
  private static final List<String> NAMELESS = List.of("", ".", "..");

  /** With fewer sources, asking about each costs less than listing a large target could. */
  private static final int WORTH_A_LISTING = 8;

  @Parameters(
      paramLabel = "SOURCE... TARGET",
      arity = "2..*",
      hideParamSyntax = true,
      description = "Sources go into the target if it is a directory or ends in a slash.")
  List<String> operands = new ArrayList<>();

  @Mixin Jobs jobs = new Jobs();

  /**
   * Where a source goes.
   *
   * @param boundary the target as it was typed: {@code path} itself, or its directory
   * @param free whether a bucket is known to hold nothing that is in the way
   */
  record Destination(Path boundary, Path path, boolean free) {}

  /** Transfers one source; the batch takes the entries of a directory. */
  abstract void transfer(Operand source, Destination target, Batch batch, List<CopyOption> options)
      throws IOException;

  /** Returns whether a source that is a link stands for what it points to. */
  boolean follows(Operand source, Path target) throws IOException {
    return false;
  }

  /** Returns whether a target that is a link stands for what it points to. */
  boolean writesThrough(Operand source, Path boundary, Path target) throws IOException {
    return false;
  }

  @Override
  final void run() throws IOException {
    String last = operands.get(operands.size() - 1);
    Operand target =
        last.equals(Operand.STANDARD) ? Operand.standard(Spillway.pathOf(out)) : Operand.of(last);
    List<Operand> sources = expand(operands.subList(0, operands.size() - 1));
    // In an object store, a prefix needs no making.
    boolean slash = target.directory() || last.endsWith("/");
    if (target.directory() && Files.isRegularFile(target.path())) {
      throw target.failure(Failures.NOT_DIRECTORY);
    }
    boolean into =
        (slash && !StoragePath.of(target.path()).traits().hasLinks())
            || Files.isDirectory(target.path())
            // An account that may only upload cannot tell, and the slash has said so.
            || (slash && !Files.exists(target.path()) && !Files.notExists(target.path()));
    if (!into
        && !last.equals(Operand.STANDARD)
        && (sources.size() > 1
            || operands.size() > 2
            || (sources.stream().anyMatch(Operand::matched)
                && Expansion.hasAlternatives(operands.get(0)))
            || (slash && !sources.stream().allMatch(source -> Files.isDirectory(source.path()))))) {
      throw target.failure(Failures.NOT_DIRECTORY);
    }
    if (sources.isEmpty()) {
      return;
    }
    boolean streams =
        last.equals(Operand.STANDARD)
            || sources.stream().anyMatch(source -> source.text().equals(Operand.STANDARD));
    int threads = streams ? 1 : jobs.threads(sources, target);
    boolean inOrder =
        threads == 1
            || Jobs.overlap(sources)
            || !haveOwnPlaces(sources, StoragePath.of(target.path()));
    TakenNames taken =
        into && !inOrder && sources.size() >= WORTH_A_LISTING
            ? TakenNames.of(StoragePath.of(target.path()))
            : null;
    Set<Path> written = ConcurrentHashMap.newKeySet();
    try (ProgressBar bar =
            new ProgressBar(
                sources.size() == 1 ? sources.get(0).name() : sources.size() + " sources", -1);
        Batch batch = Batch.forTree(target.path(), "transferred", threads)) {
      for (Operand source : sources) {
        boolean free = taken != null && isFree(source, taken);
        Jobs.Step step =
            (operand, inner) -> {
              StoragePath destination = destination(operand, target, into);
              BasicFileAttributes what = operand.attributes(follows(operand, destination.path()));
              if (into && !what.isDirectory() && !written.add(destination.path())) {
                throw operand.failure(
                    "will not overwrite just-created " + Failures.label(destination.path()));
              }
              if (sources.size() == 1 && what.isRegularFile() && !(what instanceof LazilySized)) {
                bar.expect(what.size());
              }
              Closeable work =
                  () -> {
                    boolean clear =
                        (free && what.isRegularFile())
                            || checkWay(operand, what, target.path(), destination);
                    transfer(
                        operand,
                        new Destination(target.path(), destination.path(), clear),
                        inner,
                        List.of(REPLACE_EXISTING, bar));
                  };
              if (what.isDirectory()) {
                work.close();
              } else {
                inner.submit(Pace.weight(what), () -> attempt(operand.text(), work));
              }
            };
        if (sources.size() == 1) {
          attempt(source.text(), () -> step.run(source, batch));
        } else {
          Jobs.fork(this, batch, source, step);
        }
        if (inOrder) {
          batch.join();
        }
      }
    }
  }

  private static StoragePath destination(Operand source, Operand target, boolean into)
      throws IOException {
    if (into && source.text().equals(Operand.STANDARD)) {
      throw target.failure(Failures.IS_DIRECTORY);
    }
    StoragePath place = StoragePath.of(target.path());
    return into && !NAMELESS.contains(source.name()) ? place.child(source.path()) : place;
  }

  /**
   * Returns whether no two sources can meet in the target, where the later one must then come
   * later. They can under one name, or through a link that is there or that one of them makes.
   */
  private static boolean haveOwnPlaces(List<Operand> sources, StoragePath target) {
    Set<String> names = new HashSet<>(NAMELESS);
    boolean links = target.traits().hasLinks();
    if (!sources.stream()
        .map(Operand::name)
        .allMatch(name -> names.add(links ? folded(name) : name))) {
      return false;
    }
    if (links && Pace.isRemote(target) && sources.size() >= WORTH_A_LISTING) {
      return listsOnlyFilesAs(names, target);
    }
    return !links || sources.stream().noneMatch(source -> mayLead(target, source.name()));
  }

  private static String folded(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
  }

  private static boolean listsOnlyFilesAs(Set<String> names, StoragePath directory) {
    try (Listing listing = directory.storage().list(directory.path())) {
      for (Path entry; (entry = listing.next()) != null; ) {
        if (names.contains(folded(String.valueOf(entry.getFileName()))) && mayLead(entry)) {
          return false;
        }
      }
      return true;
    } catch (IOException e) {
      // An account may be allowed to upload, and not to look.
      return false;
    }
  }

  private static boolean mayLead(StoragePath directory, String name) {
    try {
      return mayLead(directory.path().resolve(name));
    } catch (InvalidPathException e) {
      return false;
    }
  }

  private static boolean mayLead(Path entry) {
    return Files.isSymbolicLink(entry) || Files.isDirectory(entry);
  }

  /** Within one bucket, a file that is in the way may be the source itself. */
  private static boolean isFree(Operand source, TakenNames taken) throws IOException {
    return taken.isFree(source.path(), !Pace.isRemote(StoragePath.of(source.path())));
  }

  /** Refuses what must not be replaced; returns whether a bucket has nothing there. */
  private boolean checkWay(
      Operand source, BasicFileAttributes what, Path boundary, StoragePath target)
      throws IOException {
    try {
      if (target.storage().statIfExists(target.path(), true) == null) {
        return BucketTrees.holds(target);
      }
    } catch (IOException e) {
      // If it matters, the transfer meets it too.
      return false;
    }
    checkReplaceable(source, what, boundary, target);
    return false;
  }

  private void checkReplaceable(
      Operand source, BasicFileAttributes what, Path boundary, StoragePath target)
      throws IOException {
    boolean linkReplaced =
        Files.isSymbolicLink(target.path()) && !writesThrough(source, boundary, target.path());
    // A link may replace another link to the same file, but never the file itself.
    boolean follow = !(linkReplaced && what.isSymbolicLink());
    if (Files.exists(source.path())
        && StoragePath.of(source.path()).isSameFile(target, follow, follow)) {
      throw source.failure("it and " + Failures.label(target.path()) + " are the same file");
    }
    if (linkReplaced && !what.isDirectory()) {
      return;
    }
    if (Files.isDirectory(target.path()) != what.isDirectory()) {
      throw source.failure(
          "cannot overwrite "
              + Failures.label(target.path())
              + ": only one of the two is a directory");
    }
  }
}
