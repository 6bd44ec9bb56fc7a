package cairn.testkit.nvlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.nvlog.Log;
import cairn.api.nvlog.LogLostException;
import cairn.testkit.device.SimulatedDisk;
import cairn.testkit.device.SimulatedHardware;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class LogTest {
  private static final UUID ID = new UUID(1, 2);
  private static final long RING_AT = 8192;

  private SimulatedHardware hardware;
  private SimulatedHardware.Stack stack;

  @Test
  void aCutLeavesAPrefixThatHoldsAllThatWasFlushed() throws IOException {
    for (int seed = 0; seed < 60; seed++) {
      boolean large = seed % 20 == 0;
      boot(seed, large ? 8 << 20 : 256 << 10);
      Random random = new Random(seed);
      for (int epoch = 1; epoch <= 5; epoch++) {
        cutWhileAppending(epoch, random, large ? Log.MAX_RECORD_BYTES : 9000);
      }
    }
  }

  @Test
  void aGroupTakesOneWriteAndOneFlushAndAnEmptyOneNone() throws IOException {
    Log log = boot(1, 1 << 20);
    flushOne(log);
    long before = hardware.operations();
    for (int i = 0; i < 100; i++) {
      log.append(1, MemorySegment.ofArray(new byte[1000]));
    }
    log.flush();
    log.flush();
    assertThat(hardware.operations() - before).isEqualTo(2);
  }

  @Test
  void damageBeforeALaterFlushIsNotTakenForTheEnd() throws IOException {
    for (int damaged = 0; damaged < 4; damaged++) {
      Log log = boot(damaged, 1 << 20);
      for (int i = 0; i < 5; i++) {
        flushOne(log);
      }
      device().rot(RING_AT + 4096L * damaged);
      assertLost("damaged");
    }
  }

  @Test
  void norIsDamageToTheLastFlushOnceItIsSealed() throws IOException {
    Log log = boot(1, 1 << 20);
    flushOne(log);
    stack.scheduler().advance(Duration.ofSeconds(1));
    flushOne(log);
    hardware.killProcess();
    device().rot(RING_AT + 4096);
    assertLost("damaged");
  }

  @Test
  void norIsDamageWiderThanTheSearch() throws IOException {
    Log log = boot(1, 16 << 20);
    for (int i = 0; i < 12; i++) {
      log.append(1, MemorySegment.ofArray(new byte[1 << 20]));
      log.flush();
    }
    for (long at = 1 << 20; at < 11 << 20; at += 4096) {
      device().rot(at);
    }
    assertLost("damaged");
  }

  @Test
  void oneHeaderIsEnough() throws IOException {
    flushOne(boot(1, 1 << 20));

    var intact = device().image();
    for (long header = 0; header < RING_AT; header += 4096) {
      device().restore(intact);
      device().makeUnreadable(header);
      assertThat(replay(1, 0)).hasSize(1);
      stack.logs().start(ID, 2);
    }
  }

  @Test
  void aLogThatIsMissingOrOfAnotherMountIsLost() throws IOException {
    flushOne(boot(1, 1 << 20));
    stack.logs().start(ID, 2);
    assertLost("of mount 2");
    stack.logs().delete(ID);
    assertLost("missing");
  }

  @Test
  void startingAnEpochAgainForgetsItsRecords() throws IOException {
    flushOne(boot(1, 1 << 20));
    stack.logs().start(ID, 1);
    assertThat(replay(1, 0)).isEmpty();
  }

  @Test
  void aFailedFlushIsNeverFollowedByASuccess() throws IOException {
    Log log = boot(1, 1 << 20);
    device().failNextFlush();
    assertThatThrownBy(() -> flushOne(log)).isInstanceOf(IOException.class);
    assertThatThrownBy(log::flush).isInstanceOf(IOException.class);
  }

  @Test
  void aFullRingRefusesRatherThanOverwrites() throws IOException {
    Log log = boot(1, 64 << 10);
    while (log.usedBytes() < log.capacityBytes()) {
      flushOne(log);
    }
    assertThatThrownBy(() -> flushOne(log)).isInstanceOf(IllegalStateException.class);
    assertThat(replay(1, 0)).hasSize(14);
  }

  @Test
  void aRestartNeitherScansNorRewritesTheRing() throws IOException {
    flushOne(boot(1, 256 << 20));
    replay(1, 0);
    stack.logs().start(ID, 2);
    assertThat(device().readBytes() + device().writtenBytes()).isLessThan(8 << 20);
  }

  private void cutWhileAppending(int epoch, Random random, int maxBytes) throws IOException {
    Log log = stack.logs().start(ID, epoch);
    hardware.cutPowerAfter(random.nextInt(maxBytes > 9000 ? 16 : 120));
    List<byte[]> appended = new ArrayList<>();
    int flushed = 0;
    long released = 0;
    try {
      while (hardware.hasPower()) {
        byte[] record = new byte[random.nextInt(maxBytes + 1)];
        random.nextBytes(record);
        long limit = log.usedBytes() + log.worstCaseBytes(record.length);
        if (limit > log.capacityBytes()) {
          released = log.flush();
          log.release(released);
          appended.clear();
          flushed = 0;
          continue;
        }
        appended.add(record);
        log.append(record.length, MemorySegment.ofArray(record));
        assertThat(log.usedBytes()).isLessThanOrEqualTo(limit);
        if (random.nextInt(4) == 0) {
          log.flush();
          flushed = appended.size();
          stack.scheduler().advance(Duration.ofMillis(random.nextInt(20)));
        }
      }
    } catch (IOException e) {
      assertThat(hardware.hasPower()).isFalse();
    }
    List<byte[]> found = replay(epoch, released);
    assertThat(found.size()).isBetween(flushed, appended.size());
    for (int i = 0; i < found.size(); i++) {
      assertThat(Arrays.mismatch(found.get(i), appended.get(i))).isNegative();
    }
  }

  private Log boot(long seed, long logBytes) throws IOException {
    hardware = new SimulatedHardware(seed, new SimulatedHardware.Settings(0, 0, logBytes, 1));
    stack = hardware.boot();
    return stack.logs().start(ID, 1);
  }

  /** A record that fills its block, so that rot anywhere there harms it. */
  private static void flushOne(Log log) throws IOException {
    log.append(4020, MemorySegment.ofArray(new byte[4020]));
    log.flush();
  }

  private SimulatedDisk device() {
    return hardware.logDevices().getFirst();
  }

  private List<byte[]> replay(long epoch, long position) throws IOException {
    stack = hardware.boot();
    List<byte[]> records = new ArrayList<>();
    stack.logs().replay(ID, epoch, position, (_, record) -> records.add(record));
    return records;
  }

  private void assertLost(String words) {
    assertThatThrownBy(() -> replay(1, 0))
        .isInstanceOf(LogLostException.class)
        .hasMessageContaining(words);
  }
}
