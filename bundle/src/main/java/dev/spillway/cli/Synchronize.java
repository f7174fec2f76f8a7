package dev.spillway.cli;

import static java.util.Objects.requireNonNull;

import dev.spillway.Spillway;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.job.SyncListener;
import dev.spillway.job.SyncOptions;
import dev.spillway.job.SyncResult;
import java.io.IOException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "sync",
    description =
        "Make TARGET like the directory SOURCE: copy what is missing, differs in size or is newer.",
    footer = "%nExample: spillway sync --delete --exclude '*.tmp' photos s3://acme/photos")
final class Synchronize extends Task {
  @Option(
      names = "--delete",
      description = "Delete what SOURCE does not have, unless anything fails.")
  boolean delete;

  @Option(
      names = {"-n", "--dry-run"},
      description = "Change nothing, and print what would be copied and deleted.")
  boolean dryRun;

  @Option(
      names = {"-c", "--checksum"},
      description = "Compare by content, and not by time.")
  boolean checksum;

  @Option(names = "--include", paramLabel = "GLOB", description = "Work only on what matches.")
  List<String> includes = new ArrayList<>();

  @Option(
      names = "--exclude",
      paramLabel = "GLOB",
      description = "Neither copy nor delete what matches.")
  List<String> excludes = new ArrayList<>();

  @Option(names = "-L", description = "Copy what links point to, in place of the links.")
  boolean followLinks;

  @Mixin Jobs jobs = new Jobs();

  @Parameters(index = "0", paramLabel = "SOURCE")
  String source = "";

  @Parameters(index = "1", paramLabel = "TARGET")
  String target = "";

  @Override
  void run() throws IOException {
    if (source.equals(Operand.STANDARD) || target.equals(Operand.STANDARD)) {
      throw new NotDirectoryException(Operand.STANDARD);
    }
    Operand from = Operand.of(source);
    Operand to = Operand.of(target);
    SyncResult result;
    try (ProgressBar bar = new ProgressBar(from.name(), -1)) {
      result = Spillway.sync(from.path(), to.path(), options().listener(new Report(bar)));
    }
    result.failures().forEach(failure -> fail(source, failure));
    if (ProgressBar.TERMINAL || requireNonNull(main).verbose) {
      out.flush();
      streams()
          .complain(
              (dryRun ? "dry run: " : "")
                  + result.copied()
                  + " copied, "
                  + result.unchanged()
                  + " unchanged, "
                  + result.deleted()
                  + " deleted");
    }
  }

  private SyncOptions options() {
    SyncOptions options = SyncOptions.defaults();
    options = delete ? options.delete() : options;
    options = dryRun ? options.dryRun() : options;
    options = checksum ? options.checksum() : options;
    options = followLinks ? options.followLinks() : options;
    for (String pattern : includes) {
      options = options.include(negatingAsShells(pattern));
    }
    for (String pattern : excludes) {
      options = options.exclude(negatingAsShells(pattern));
    }
    if (jobs.files().isPresent()) {
      options = options.parallelism(jobs.files().getAsInt());
    }
    return options;
  }

  /** To Java, {@code [^a]} is a caret or an a. */
  private static String negatingAsShells(String pattern) {
    return Pattern.compile("\\\\.|\\[[^\\]]*]")
        .matcher(pattern)
        .replaceAll(part -> Matcher.quoteReplacement(part.group().replaceFirst("^\\[\\^", "[!")));
  }

  /** Draws the bar, or prints the lines of a dry run. */
  private final class Report implements SyncListener {
    private final ProgressBar bar;

    Report(ProgressBar bar) {
      this.bar = bar;
    }

    @Override
    public void planned(long files, long bytes) {
      bar.expect(bytes);
    }

    @Override
    public void transferred(long bytes) {
      bar.accept((int) bytes);
    }

    @Override
    public void copied(Path from, Path to) {
      announce("copy ", to);
    }

    @Override
    public void deleted(Path path) {
      announce("delete ", path);
    }

    private void announce(String verb, Path path) {
      if (dryRun) {
        attempt("standard output", () -> println(verb + Failures.label(path)));
      }
    }
  }
}
