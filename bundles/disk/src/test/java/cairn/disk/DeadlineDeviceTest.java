package cairn.disk;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.disk.BlockDevice;
import cairn.api.disk.DiskTimeoutException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class DeadlineDeviceTest {
  @Test
  void aHungReadIsGivenUpAndCannotReachTheCallersMemoryLater() throws Exception {
    CountDownLatch unstuck = new CountDownLatch(1);
    CountDownLatch landed = new CountDownLatch(1);
    AtomicInteger reads = new AtomicInteger();
    BlockDevice hung =
        (BlockDevice)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {BlockDevice.class},
                (_, method, arguments) -> {
                  if ("read".equals(method.getName())) {
                    reads.incrementAndGet();
                    unstuck.await();
                    ((MemorySegment) arguments[1]).fill((byte) 1);
                    landed.countDown();
                  }
                  return "hung";
                });
    MemorySegment mine = Arena.ofAuto().allocate(4096, 4096);
    try (DeadlineDevice device = new DeadlineDevice(hung, Duration.ofMillis(40))) {
      for (int i = 0; i < 5; i++) {
        assertThatThrownBy(() -> device.read(0, mine)).isInstanceOf(DiskTimeoutException.class);
      }
      unstuck.countDown();
      landed.await();
    }
    assertThat(reads).hasValue(1);
    assertThat(mine.toArray(JAVA_BYTE)).containsOnly(0);
  }
}
