package dev.spillway.it.soak;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import dev.spillway.fixture.Data;
import dev.spillway.it.soak.Place.Change;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;

/** Writes, appends to, reads, copies, moves and deletes a few files. */
final class WholeFiles extends Workload {
  private final Map<String, byte[]> files = new HashMap<>();

  WholeFiles(Place place, Random random) {
    super(place, random, "WRITE", "APPEND", "COPY", "MOVE", "DELETE", "READ");
  }

  @Override
  void step() throws IOException {
    String name = "f" + random.nextInt(5);
    String other = "f" + random.nextInt(5);
    Path file = place.root().resolve(name);
    Path source = place.root().resolve(other);
    byte[] bytes = someBytes();
    switch (random.nextInt(files.get(other) == null || other.equals(name) ? 4 : 8)) {
      case 0, 1 -> change(Change.WRITE, name, bytes, () -> Files.write(file, bytes));
      case 2 ->
          change(
              Change.APPEND,
              name,
              files.get(name) == null ? bytes : Data.join(files.get(name), bytes),
              () -> Files.write(file, bytes, CREATE, APPEND));
      case 3 -> change(Change.DELETE, name, null, () -> Files.deleteIfExists(file));
      case 4 -> attempt("READ", () -> expect(other, Files.readAllBytes(source), files.get(other)));
      case 5 -> {
        change(
            Change.COPY, name, files.get(other), () -> Files.copy(source, file, REPLACE_EXISTING));
        stored("being copied", other, files.get(other));
      }
      default -> {
        byte[] moved = files.get(other);
        boolean done =
            change(Change.MOVE, name, moved, () -> Files.move(source, file, REPLACE_EXISTING));
        boolean arrived = Arrays.equals(files.get(name), moved);
        files.put(other, stored("being moved", other, done ? null : moved, arrived ? null : moved));
      }
    }
  }

  private boolean change(Change change, String name, byte[] next, Work work) throws IOException {
    boolean done = attempt(change.name(), work);
    if (done) {
      files.put(name, stored(change.name(), name, next));
    } else if (place.whole().contains(change)) {
      files.put(name, stored("a failed " + change, name, files.get(name), next));
    } else {
      Files.deleteIfExists(place.root().resolve(name));
      files.remove(name);
    }
    return done;
  }

  @Override
  void clear() throws IOException {
    files.values().removeIf(Objects::isNull);
    List<String> names = Data.names(place.witness());
    check(Set.copyOf(names).equals(files.keySet()), "more than the files is left: " + names);
    files.clear();
    super.clear();
  }
}
