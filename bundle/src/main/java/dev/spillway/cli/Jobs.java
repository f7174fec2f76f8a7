package dev.spillway.cli;

import static java.util.Objects.requireNonNull;

import dev.spillway.internal.base.thread.Batch;
import dev.spillway.internal.job.tree.Pace;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.job.Parallelism;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The option {@code -j}, and the running of a command's operands side by side. */
final class Jobs {
  private OptionalInt files = OptionalInt.empty();

  @Spec @Nullable CommandSpec spec;

  /** What a command does with one operand; the batch takes the entries of a directory. */
  interface Step {
    void run(Operand operand, Batch batch) throws IOException;
  }

  @Option(
      names = {"-j", "--jobs"},
      paramLabel = "N",
      description = "Work on at most N files at once. The default is up to 64 on a server.")
  void set(int count) {
    try {
      files = OptionalInt.of(new Parallelism(count).files());
    } catch (IllegalArgumentException e) {
      throw new ParameterException(requireNonNull(spec).commandLine(), "-j: " + e.getMessage(), e);
    }
  }

  OptionalInt files() {
    return files;
  }

  /**
   * Returns how many threads suit all of one or more sources, each with the target or else by
   * itself.
   */
  int threads(List<Operand> sources, @Nullable Operand target) {
    int threads = Integer.MAX_VALUE;
    Set<FileSystem> seen = new HashSet<>();
    for (Operand source : sources) {
      StoragePath from = StoragePath.of(source.path());
      try {
        if (seen.add(source.path().getFileSystem())) {
          threads =
              Math.min(
                  threads,
                  Pace.threads(from, target == null ? from : StoragePath.of(target.path()), files));
        }
      } catch (IOException e) {
        // The operand's own turn reports it.
        return 1;
      }
    }
    return threads;
  }

  /** Runs a step, and has the task report its failure and those of its entries. */
  static void fork(Task task, Batch batch, Operand operand, Step step) throws IOException {
    batch.fork(inner -> task.attempt(operand.text(), () -> step.run(operand, inner)));
  }

  /** Returns whether one of the paths is, or lies inside, another. Then their order matters. */
  static boolean overlap(List<Operand> operands) {
    Set<Path> all = new HashSet<>();
    for (Operand operand : operands) {
      if (!all.add(operand.path().toAbsolutePath().normalize())) {
        return true;
      }
    }
    for (Path path : all) {
      for (Path above = path.getParent(); above != null; above = above.getParent()) {
        if (all.contains(above)) {
          return true;
        }
      }
    }
    return false;
  }
}
