package dev.spillway.internal.base.thread;

import dev.spillway.internal.base.error.Failures;
import java.io.Closeable;
import java.io.IOException;
import java.lang.ref.Cleaner;
import java.nio.channels.AsynchronousCloseException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Makes threads that never keep a program from exiting, and that end when idle. */
public final class Threads {
  private Threads() {}

  public static ThreadFactory daemons(String name) {
    return task -> {
      Thread thread = new Thread(task, "spillway-" + name);
      thread.setDaemon(true);
      return thread;
    };
  }

  public static ExecutorService pool(String name, int size) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            size, size, 5, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), daemons(name));
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  public static ScheduledExecutorService timer(String name, int size) {
    ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(size, daemons(name));
    timer.setRemoveOnCancelPolicy(true);
    timer.setKeepAliveTime(5, TimeUnit.SECONDS);
    timer.allowCoreThreadTimeOut(true);
    return timer;
  }

  private static final class Cleanup {
    static final Cleaner CLEANER = Cleaner.create(daemons("cleaner"));
  }

  /** Closes {@code resource} once nothing refers to {@code owner}. */
  public static void whenUnreachable(Object owner, Closeable resource) {
    Cleanup.CLEANER.register(
        owner,
        () -> {
          try {
            resource.close();
          } catch (IOException ignored) {
            // Nobody is left to tell.
          }
        });
  }

  /** Waits for a task and throws what it threw. */
  public static <T> T await(Future<T> task, String label) throws IOException {
    try {
      return task.get();
    } catch (InterruptedException e) {
      throw Failures.interrupted(label);
    } catch (CancellationException e) {
      throw Failures.causedBy(new AsynchronousCloseException(), e);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof IOException failure) {
        throw failure;
      } else if (e.getCause() instanceof RuntimeException failure) {
        throw failure;
      } else if (e.getCause() instanceof Error failure) {
        throw failure;
      }
      throw new IOException(label + ": " + e.getCause(), e);
    }
  }

  /** Runs {@code work} on a thread that nobody can interrupt, and waits for it whatever happens. */
  public static <T> T uninterruptibly(IoSupplier<T> work) throws IOException {
    FutureTask<T> task = new FutureTask<>(work::get);
    Thread thread = daemons("shielded").newThread(task);
    thread.start();
    boolean interrupted = false;
    try {
      // Until the thread has ended it holds the result, which the caller may need collected.
      while (thread.isAlive()) {
        try {
          thread.join();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
      return await(task, "");
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
