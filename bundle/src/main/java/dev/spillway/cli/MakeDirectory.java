package dev.spillway.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "mkdir",
    description = "Create directories.",
    footer = "%nExample: spillway mkdir -p ftp://example.org/incoming/2026")
final class MakeDirectory extends Task {
  @Option(names = "-p", description = "Create missing parents, and accept a directory that exists.")
  boolean parents;

  @Parameters(paramLabel = "DIRECTORY", arity = "1..*")
  List<String> directories = new ArrayList<>();

  @Override
  void run() {
    for (String directory : directories) {
      attempt(
          directory,
          () -> {
            Path path = Operand.of(directory).path();
            if (parents) {
              Files.createDirectories(path);
            } else {
              Files.createDirectory(path);
            }
          });
    }
  }
}
