package cairn.node;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Phaser;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

class ElasticPoolTest {
  @Test
  void noTaskWaitsBehindBlockedOnes() throws Exception {
    try (var pool = new ElasticPool(64, Duration.ofMinutes(1))) {
      for (int round = 0; round < 50; round++) {
        var together = new Phaser(40);
        var done = new CountDownLatch(40);
        for (int task = 0; task < 40; task++) {
          pool.execute(
              () -> {
                together.arriveAndAwaitAdvance();
                done.countDown();
              });
        }
        assertThat(done.await(60, SECONDS)).isTrue();
      }
    }
  }

  @Test
  void everyTaskRunsWhileWorkersKeepRetiring() throws Exception {
    var done = new CountDownLatch(20_000);
    try (var pool = new ElasticPool(4, Duration.ofNanos(1000))) {
      for (int task = 0; task < 10_000; task++) {
        pool.execute(done::countDown);
        pool.execute(() -> pool.execute(done::countDown));
      }
      assertThat(done.await(60, SECONDS)).isTrue();
    }
  }

  @Test
  void theWorkersAreLimited() throws Exception {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    var done = new CountDownLatch(1000);
    try (var pool = new ElasticPool(3, Duration.ofMinutes(5))) {
      for (int task = 0; task < 1000; task++) {
        pool.execute(
            () -> {
              threads.add(Thread.currentThread());
              Thread.yield();
              done.countDown();
            });
      }
      assertThat(done.await(60, SECONDS)).isTrue();
    }
    assertThat(threads).hasSizeLessThanOrEqualTo(3);
  }

  @Test
  void aTaskThatThrowsOrInterruptsItselfHarmsNoOther() throws Exception {
    var interrupted = new CompletableFuture<Boolean>();
    try (var pool = new ElasticPool(1, Duration.ofMinutes(1))) {
      pool.execute(
          () -> {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("thrown on purpose");
          });
      pool.execute(() -> interrupted.complete(Thread.currentThread().isInterrupted()));
      assertThat(interrupted.get(60, SECONDS)).isFalse();
    }
  }

  @Test
  void aClosedPoolRefusesTasks() {
    var pool = new ElasticPool(1, Duration.ofMinutes(1));
    pool.close();
    assertThatThrownBy(() -> pool.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
  }
}
