package examples;

import dev.spillway.Filters;
import dev.spillway.Spillway;
import dev.spillway.filter.Filter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A filter of one's own, with a parameter: it hides digits. */
public final class Redact {
  private Redact() {}

  public static void main(String[] arguments) throws IOException {
    Filters.register(
        "redact",
        parameters -> {
          String given = parameters.text("with");
          char mask = given == null || given.isEmpty() ? '*' : given.charAt(0);
          return Filter.ofBytes(value -> value >= '0' && value <= '9' ? mask : value);
        });

    Path card = Files.writeString(Spillway.path("mem:///card"), "card 1234 5678");
    Files.setAttribute(card, "filter:read", "redact(with=#)");
    System.out.println(Files.readString(card));
  }
}
