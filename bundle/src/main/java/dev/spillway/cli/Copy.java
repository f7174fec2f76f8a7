package dev.spillway.cli;

import static java.nio.file.StandardOpenOption.APPEND;

import dev.spillway.Spillway;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.CopyOption;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "cp",
    description = "Copy files. A target is replaced only once its copy is whole.",
    footer = "%nExample: spillway cp -r photos s3://acme/backup/")
final class Copy extends Transferring {
  @Option(
      names = {"-r", "-R"},
      description = "Copy directories with all that they hold.")
  boolean recursive;

  @Override
  void transfer(Operand source, Path target, CopyOption[] options) throws IOException {
    if (!recursive && source.attributes().isDirectory()) {
      throw source.failure("is a directory; use -r");
    }
    // As with cp, a link is written through rather than replaced.
    boolean linked = Files.isSymbolicLink(target) && Files.exists(target);
    if (linked && !Files.isRegularFile(target) && !Files.isDirectory(target)) {
      try (OutputStream device = Files.newOutputStream(target, APPEND)) {
        Files.copy(source.path(), device);
      }
    } else {
      Spillway.copyTree(source.path(), linked ? target.toRealPath() : target, options);
    }
  }
}
