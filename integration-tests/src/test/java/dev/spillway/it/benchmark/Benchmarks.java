package dev.spillway.it.benchmark;

import dev.spillway.it.fixture.S3Server;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** Runs the benchmarks whose name matches, and prints each subject's cost beside Spillway's. */
public final class Benchmarks {
  private static final String OURS = "spillway";

  private Benchmarks() {}

  public static void main(String[] arguments) throws Exception {
    Pattern only = Pattern.compile(arguments[0]);
    List<String> chosen =
        Stream.of(
                "SmallFiles",
                "LargeFiles",
                "ShortLives",
                "Codecs",
                "Tails",
                "Remotes",
                S3Server.EXTERNAL ? "SwiftTransfers" : "Remotes")
            .filter(name -> only.matcher(name).find())
            .toList();
    if (!chosen.isEmpty()) {
      print(
          new Runner(
                  new OptionsBuilder()
                      .include("benchmark\\.(" + String.join("|", chosen) + ")\\.")
                      .shouldFailOnError(true)
                      .build())
              .run());
    }
    if (only.matcher("Scale").find()) {
      print(
          new Runner(
                  new OptionsBuilder()
                      .include("benchmark\\.SmallFiles\\.")
                      .param("subject", OURS)
                      .param("count", "300000")
                      .forks(1)
                      .warmupIterations(3)
                      .measurementIterations(5)
                      .build())
              .run());
    }
    // The rows that a test suite feels most, beside Jimfs alone and in fewer runs.
    boolean brief = arguments[0].equals("Brief");
    if (brief) {
      print(
          new Runner(
                  new OptionsBuilder()
                      .include(
                          "benchmark\\.(ShortLives\\.|SmallFiles\\.delete|LargeFiles\\.writeInto)")
                      .param("subject", OURS, "jimfs")
                      .forks(2)
                      .warmupIterations(10)
                      .measurementIterations(9)
                      .shouldFailOnError(true)
                      .build())
              .run());
    }
    if (brief || only.matcher("FirstUse").find()) {
      FirstUse.print();
    }
    if (brief || only.matcher("Heap").find()) {
      HeapPerFile.print();
    }
    if (only.matcher("LargeWrites").find()) {
      Codecs.printLargeWrites();
    }
    if (only.matcher("S3").find()) {
      S3Costs.print();
    }
    if (only.matcher("Cache").find()) {
      CacheCosts.print();
    }
    if (only.matcher("Checksums").find()) {
      ChecksumCosts.print();
    }
    if (only.matcher("Processes").find()) {
      WholeProcesses.print();
    }
    if (only.matcher("SftpTransfers").find()) {
      SftpTransfers.print();
    }
    System.exit(0);
  }

  private static void print(Collection<RunResult> results) {
    Map<String, Map<String, Double>> jobs = new TreeMap<>();
    for (RunResult result : results) {
      String job =
          result.getParams().getBenchmark().replaceFirst(".*benchmark\\.", "")
              + result.getParams().getParamsKeys().stream()
                  .filter(key -> !key.equals("subject"))
                  .map(key -> " " + result.getParams().getParam(key))
                  .collect(Collectors.joining());
      jobs.computeIfAbsent(job, name -> new TreeMap<>())
          .put(
              result.getParams().getParam("subject"),
              result.getPrimaryResult().getStatistics().getPercentile(50));
    }
    System.out.println("\nMedian milliseconds, and in brackets the cost divided by Spillway's:");
    jobs.forEach(
        (job, costs) -> {
          System.out.printf(Locale.ROOT, "%-44s", job);
          costs.forEach(
              (subject, cost) ->
                  System.out.printf(
                      Locale.ROOT, "  %s %.3f (%.2f)", subject, cost, cost / costs.get(OURS)));
          System.out.println();
        });
  }
}
