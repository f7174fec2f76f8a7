package dev.spillway.cli;

import java.io.InputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "cat",
    description = "Write files to standard output, byte for byte.",
    footer = "%nExample: spillway cat 'filter:codec=gzip/resource=s3://acme/a.gz'")
final class Cat extends Task {
  @Parameters(paramLabel = "FILE", description = "Standard input if there is none.")
  List<String> files = new ArrayList<>();

  @Override
  void run() {
    forEach(
        expand(files.isEmpty() ? List.of(Operand.STANDARD) : files),
        operand -> {
          try (InputStream in = Files.newInputStream(operand.path())) {
            copy(in);
          }
        });
  }
}
