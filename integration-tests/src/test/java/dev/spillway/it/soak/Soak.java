package dev.spillway.it.soak;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;

/**
 * Runs all workloads at once: for a short round that loads what stays loaded, and then for the real
 * one. Its arguments are a bucket, the seconds, a seed, and a pattern that chooses workloads.
 */
final class Soak {
  /** How much longer a workload may take to do each of its jobs once. */
  private static final Duration GRACE = Duration.ofMinutes(2);

  private interface Plan {
    Workload start(Places places, Random random) throws IOException;
  }

  private interface Scheme {
    Place open(Object... keysAndValues) throws IOException;
  }

  private Soak() {}

  private static Map<String, Plan> plans() {
    Map<String, Plan> plans = new TreeMap<>();
    plans.put("files on temp", (at, random) -> new WholeFiles(at.temp(), random));
    plans.put("files on temp, gzip", (at, random) -> new WholeFiles(at.temp().gzipped(), random));
    plans.put("files on s3", (at, random) -> new WholeFiles(at.s3(), random));
    plans.put("files on s3, gzip", (at, random) -> new WholeFiles(at.s3().gzipped(), random));
    plans.put("habits on emulateDisk", (at, random) -> new DiskHabits(emulated(at), random));
    plans.put(
        "channels on temp, gzip", (at, random) -> new SharedChannels(at.temp().gzipped(), random));
    plans.put("channels on emulateDisk", (at, random) -> new SharedChannels(emulated(at), random));
    plans.put(
        "channels on emulateDisk, gzip",
        (at, random) -> new SharedChannels(emulated(at).gzipped(), random));
    plans.put("cache on s3", (at, random) -> cached(at::s3, random, at.disk()));
    plans.put("sync on s3", (at, random) -> new Mirrors(at.s3(), random, at.disk()));
    plans.put(
        "sync on emulateDisk, gzip",
        (at, random) -> new Mirrors(emulated(at).gzipped(), random, at.disk()));
    plans.put("files on sftp", (at, random) -> new WholeFiles(at.sftp(), random));
    plans.put("files on sftp, gzip", (at, random) -> new WholeFiles(at.sftp().gzipped(), random));
    plans.put("sync on sftp", (at, random) -> new Mirrors(at.sftp(), random, at.disk()));
    plans.put("cache on sftp", (at, random) -> cached(at::sftp, random, at.disk()));
    return plans;
  }

  private static Place emulated(Places places) throws IOException {
    return places.s3("emulateDisk", true);
  }

  private static Workload cached(Scheme scheme, Random random, Path cache) throws IOException {
    return new CachedReads(
        scheme.open("cacheDirectory", cache.toString(), "cacheSize", CachedReads.CACHE_SIZE),
        random,
        cache);
  }

  public static void main(String[] arguments) throws Exception {
    String bucket = arguments[0];
    Duration length = Duration.ofSeconds(Long.parseLong(arguments[1]));
    Random seeds = new Random(Long.parseLong(arguments[2]));
    Map<String, Plan> plans = plans();
    plans.keySet().removeIf(name -> !name.matches(arguments[3]));
    Workload.check(!plans.isEmpty(), "no workload matches: " + plans().keySet());

    Usage before = Usage.atRest(round(plans, bucket, seeds, length.dividedBy(20)));
    Usage after = Usage.atRest(round(plans, bucket, seeds, length));
    System.out.println("before " + before + ", after " + after);
    List<String> leaks = after.leaksSince(before);
    Workload.check(leaks.isEmpty(), "leaked: " + leaks);
  }

  /** Returns the heap that was in use before the file systems were closed. */
  private static long round(Map<String, Plan> plans, String bucket, Random seeds, Duration length)
      throws IOException {
    Queue<String> failed = new ConcurrentLinkedQueue<>();
    try (Places places = new Places(bucket)) {
      Map<String, Workload> workloads = new TreeMap<>();
      for (Map.Entry<String, Plan> plan : plans.entrySet()) {
        workloads.put(plan.getKey(), plan.getValue().start(places, new Random(seeds.nextLong())));
      }
      BooleanSupplier wanted = within(length);
      BooleanSupplier allowed = within(length.plus(GRACE));
      List<Workload.Work> all = new ArrayList<>();
      workloads.forEach(
          (name, workload) ->
              all.add(
                  () -> {
                    try {
                      System.out.println(name + ": " + workload.run(wanted, allowed));
                    } catch (IOException | RuntimeException | AssertionError e) {
                      failed.add(name);
                      new AssertionError(name, e).printStackTrace();
                    }
                  }));
      Workload.together(all);
      Workload.check(failed.isEmpty(), "failed: " + failed);
      return Usage.liveHeap();
    }
  }

  private static BooleanSupplier within(Duration time) {
    long start = System.nanoTime();
    return () -> System.nanoTime() - start < time.toNanos();
  }
}
