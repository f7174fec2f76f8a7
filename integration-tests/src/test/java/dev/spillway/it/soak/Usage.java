package dev.spillway.it.soak;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;

/**
 * What the process holds after a round.
 *
 * @param openHeap the heap while the file systems were still open, though empty and idle
 */
record Usage(long openHeap, long heap, int threads, long descriptors) {
  private static final long HEAP_SLACK = 4 << 20;

  /** Measures once the file systems are closed. */
  static Usage atRest(long openHeap) throws InterruptedException {
    // Idle threads end after five seconds.
    Thread.sleep(7000);
    // Before the collection, which would close the files that were only forgotten.
    long descriptors =
        ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
            .getOpenFileDescriptorCount();
    return new Usage(
        openHeap, liveHeap(), ManagementFactory.getThreadMXBean().getThreadCount(), descriptors);
  }

  static long liveHeap() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  List<String> leaksSince(Usage before) {
    List<String> leaks = new ArrayList<>();
    if (openHeap > before.openHeap + HEAP_SLACK) {
      leaks.add("the heap of open file systems");
    }
    if (heap > before.heap + HEAP_SLACK) {
      leaks.add("heap");
    }
    if (threads > before.threads) {
      leaks.add("threads");
    }
    if (descriptors > before.descriptors) {
      leaks.add("descriptors");
    }
    return leaks;
  }
}
