package dev.spillway.it.release.v0_2_0;

import static dev.spillway.it.release.Checks.check;
import static dev.spillway.it.release.Checks.holds;
import static dev.spillway.it.release.Checks.same;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.it.release.Samples;
import dev.spillway.it.release.Stage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;

/** The new command and flags of docs/command-line.md. */
final class CommandLineUse {
  private final Stage stage;
  private final Path folder;

  private CommandLineUse(Stage stage) throws IOException {
    this.stage = stage;
    folder = stage.scratch();
    Path file = Files.createDirectory(folder.resolve("from")).resolve("a.txt");
    Files.setLastModifiedTime(Files.writeString(file, "a"), FileTime.fromMillis(2000));
    Files.createSymbolicLink(folder.resolve("from/link.txt"), file.getFileName());
  }

  static void run(Stage stage) {
    check("sync", () -> new CommandLineUse(stage).sync());
    check("the new flags of cp, mv and rm", () -> new CommandLineUse(stage).trees());
    check("-v", () -> new CommandLineUse(stage).verbose());
  }

  /** Returns all that it printed. The line is split at spaces. */
  private String spillway(String line) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-jar", stage.jar().toString()));
    command.addAll(List.of(line.split(" ", -1)));
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
    holds(process.waitFor() == 0, line + ": " + printed);
    return printed;
  }

  private void sync() throws Exception {
    Path to = Files.createDirectory(folder.resolve("to"));
    Files.createFile(to.resolve("old.txt"));
    Files.createFile(to.resolve("spared.txt"));
    Files.createFile(folder.resolve("from/b.tmp"));
    holds(spillway("sync -n -c --delete from to").contains("old.txt"), "it is not named");
    spillway("sync --dry-run from to");
    same(Samples.tree(to), List.of("old.txt", "spared.txt"));
    spillway("sync --delete --checksum --include *.txt --exclude spared* -L -j 2 from to");
    same(Samples.tree(to), List.of("a.txt", "link.txt", "spared.txt"));
    holds(!Files.isSymbolicLink(to.resolve("link.txt")), "the link was not followed");
  }

  private void trees() throws Exception {
    spillway("cp -r -p -P -j 2 from kept");
    same(Files.getLastModifiedTime(folder.resolve("kept/a.txt")), FileTime.fromMillis(2000));
    holds(Files.isSymbolicLink(folder.resolve("kept/link.txt")), "the link was followed");
    spillway("cp -r -L from followed");
    spillway("mv --verbose --jobs 2 followed moved");
    holds(!Files.isSymbolicLink(folder.resolve("moved/link.txt")), "the link was not followed");
    spillway("rm -r -j 2 {from,kept} moved/[^l].txt");
    same(Samples.tree(folder), List.of("moved/", "moved/link.txt"));
  }

  private void verbose() throws Exception {
    StringBuilder line = new StringBuilder("-v -Dspillway.s3.manageBuckets=true ");
    stage
        .s3Login()
        .forEach((key, value) -> line.append("-Dspillway.s3." + key + "=" + value + " "));
    String printed = spillway(line + "mkdir s3://" + stage.bucket("verbose") + "/");
    holds(printed.contains("PUT " + stage.ceph()), printed);
  }
}
