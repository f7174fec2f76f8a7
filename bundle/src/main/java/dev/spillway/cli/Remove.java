package dev.spillway.cli;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.spillway.Spillway;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "rm",
    description = "Delete files.",
    footer = "%nExample: spillway rm -r s3://acme/tmp")
final class Remove extends Task {
  @Option(
      names = {"-r", "-R"},
      description = "Delete directories with all that they hold.")
  boolean recursive;

  @Option(names = "-f", description = "Ignore what does not exist.")
  boolean force;

  @Parameters(paramLabel = "FILE", arity = "1..*")
  List<String> files = new ArrayList<>();

  @Override
  void run() {
    for (String file : files) {
      attempt(
          file,
          () ->
              unlessMissing(
                  () ->
                      forEach(
                          Operand.expand(file), operand -> unlessMissing(() -> remove(operand)))));
    }
  }

  private void unlessMissing(Closeable step) throws IOException {
    try {
      step.close();
    } catch (NoSuchFileException e) {
      if (!force) {
        throw e;
      }
    }
  }

  private void remove(Operand operand) throws IOException {
    if (List.of("", ".", "..").contains(operand.name())
        || operand.text().equals(Operand.STANDARD)) {
      throw operand.failure("refusing to remove a root, '.', '..' or '-'");
    }
    if (!recursive && operand.attributes(NOFOLLOW_LINKS).isDirectory()) {
      throw operand.failure("is a directory; use -r");
    }
    Spillway.deleteTree(operand.path());
  }
}
