package cairn.node;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Platform threads for tasks that may block on a device.
 *
 * <p>While a task is queued, some worker is on its way to the queue, so no task waits behind a
 * blocked one. But no more workers are on their way than there are processors: each that takes a
 * task calls the next. A burst of short tasks therefore runs on a few warm threads, and a burst of
 * blocking ones fans out to a thread each.
 *
 * <p>The queue is bounded by the callers, who limit the tasks they have outstanding. A worker is
 * never interrupted, because that would close the file channel it is using.
 */
final class ElasticPool implements Executor, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ElasticPool.class);

  private final int processors = Runtime.getRuntime().availableProcessors();
  private final Thread.Builder threads = Thread.ofPlatform().daemon().name("cairn-worker-", 0);
  private final int maxWorkers;
  private final long keepAliveNanos;

  private final ReentrantLock lock = new ReentrantLock();
  private final ArrayDeque<Runnable> tasks = new ArrayDeque<>();

  /** A stack, so that the warmest worker is called first and the coldest can retire. */
  private final ArrayDeque<Worker> idle = new ArrayDeque<>();

  private int workers;
  private int onTheirWay;
  private volatile boolean closed;

  ElasticPool(int maxWorkers, Duration keepAlive) {
    this.maxWorkers = maxWorkers;
    this.keepAliveNanos = keepAlive.toNanos();
  }

  @Override
  public void execute(Runnable task) {
    Worker called;
    lock.lock();
    try {
      if (closed) {
        throw new RejectedExecutionException("the filer has halted");
      }
      tasks.add(task);
      called = callWorker();
    } finally {
      lock.unlock();
    }
    wake(called);
  }

  /** Refuses new tasks. The workers finish the queued ones and end. */
  @Override
  public void close() {
    lock.lock();
    try {
      closed = true;
      idle.forEach(worker -> LockSupport.unpark(worker.thread));
    } finally {
      lock.unlock();
    }
  }

  /** Under the lock: picks a worker if the queue needs one more. */
  private @Nullable Worker callWorker() {
    if (onTheirWay >= Math.min(tasks.size(), processors)) {
      return null;
    }
    Worker worker = idle.poll();
    if (worker == null) {
      if (workers == maxWorkers) {
        return null;
      }
      workers++;
      worker = new Worker();
    }
    worker.called = true;
    onTheirWay++;
    return worker;
  }

  private static void wake(@Nullable Worker worker) {
    if (worker != null) {
      worker.wake();
    }
  }

  private final class Worker implements Runnable {
    private final Thread thread = threads.unstarted(this);
    private volatile boolean called;
    private boolean started;

    void wake() {
      if (started) {
        LockSupport.unpark(thread);
        return;
      }
      started = true;
      try {
        thread.start();
      } catch (OutOfMemoryError e) {
        LOG.error("The host allows no more threads; tasks will wait for the present ones", e);
        lock.lock();
        workers--;
        onTheirWay--;
        lock.unlock();
      }
    }

    @Override
    public void run() {
      while (runNext() || awaitCall()) {
        Thread.interrupted(); // What one task did to its thread must not reach the next.
      }
    }

    /** Runs one task, or joins the idle workers and returns false. */
    private boolean runNext() {
      Runnable task;
      Worker next;
      lock.lock();
      try {
        if (called) {
          called = false;
          onTheirWay--;
        }
        task = tasks.poll();
        if (task == null) {
          idle.push(this);
          return false;
        }
        next = callWorker();
      } finally {
        lock.unlock();
      }
      ElasticPool.wake(next);
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        LOG.error("A background task failed", e);
      }
      return true;
    }

    /** Returns false if the worker has retired instead. */
    private boolean awaitCall() {
      long deadlineNanos = System.nanoTime() + keepAliveNanos;
      while (!called) {
        long leftNanos = deadlineNanos - System.nanoTime();
        if (leftNanos <= 0 || closed) {
          return !retire();
        }
        LockSupport.parkNanos(this, leftNanos);
        Thread.interrupted();
      }
      return true;
    }

    private boolean retire() {
      lock.lock();
      try {
        if (called) {
          return false;
        }
        idle.removeLastOccurrence(this);
        workers--;
        return true;
      } finally {
        lock.unlock();
      }
    }
  }
}
