package examples;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;

/** The example of the README. It needs a bucket named acme. */
public final class Hello {
  private Hello() {}

  public static void main(String[] arguments) throws IOException {
    Path logs = Path.of(URI.create("s3://acme/logs"));
    Files.setAttribute(logs, "filter:codec", "gzip");
    Files.writeString(logs.resolve("today.gz"), "hello"); // stored as gzip

    Path copy = Path.of(URI.create("mem:///today.txt"));
    Files.copy(logs.resolve("today.gz"), copy);
    System.out.println(Files.readString(copy)); // hello

    Path big = Files.write(Path.of(URI.create("temp:///big")), new byte[3 << 20]);
    System.out.println(Files.getAttribute(big, "temp:spilled")); // true
  }
}
