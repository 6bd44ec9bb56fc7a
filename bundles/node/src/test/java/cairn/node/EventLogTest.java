package cairn.node;

import static cairn.api.node.Events.Severity.ERROR;
import static cairn.api.node.Events.Severity.INFO;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.node.Scheduler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EventLogTest {
  private static final class Clock implements Scheduler {
    long nanos;

    @Override
    public void execute(Runnable task) {
      task.run();
    }

    @Override
    public void schedule(Duration delay, Runnable task) {
      throw new UnsupportedOperationException();
    }

    @Override
    public long nanoTime() {
      return nanos;
    }

    @Override
    public Instant now() {
      return Instant.EPOCH.plusNanos(nanos);
    }
  }

  @TempDir Path folder;
  private final Clock clock = new Clock();

  private EventLog open() {
    return new EventLog(folder.resolve("events"), clock);
  }

  @Test
  void eventsOutliveAProcessThatNeverClosedTheLog() {
    EventLog log = open();
    log.report(ERROR, "raid.disk.failed", "Disk d1 failed.");
    log.report(ERROR, "raid.disk.failed", "Disk d1 failed.");

    EventLog next = open();
    assertThat(next.all())
        .containsExactly(
            new Event(0, Instant.EPOCH, ERROR, "raid.disk.failed", "Disk d1 failed.", 2));
    assertThat(next.sinceStart()).isEmpty();
  }

  @Test
  void theOldestGiveWayAndTheFileNeverGrows() throws IOException {
    EventLog log = open();
    long sizeBytes = Files.size(folder.resolve("events"));
    for (int number = 0; number < EventFile.SLOTS + 10; number++) {
      log.report(INFO, "kind." + number, "Event " + number);
    }

    assertThat(open().all()).hasSize(EventFile.SLOTS).isEqualTo(log.all());
    assertThat(log.all().getFirst().message()).isEqualTo("Event 10");
    assertThat(folder.resolve("events")).hasSize(sizeBytes);
  }

  @Test
  void aTornSlotLosesOnlyItsOwnEvent() throws IOException {
    EventLog log = open();
    List.of("a", "b", "c").forEach(message -> log.report(INFO, "kind", message));
    byte[] ring = Files.readAllBytes(folder.resolve("events"));
    ring[EventFile.SLOT_BYTES + 600] ^= 1;
    Files.write(folder.resolve("events"), ring);

    assertThat(open().all()).extracting(Event::message).containsExactly("a", "c");
  }

  @Test
  void aFloodOfOneKindIsCountedAndHidesNoOtherKind() {
    EventLog log = open();
    log.report(INFO, "quiet", "Early.");
    for (int number = 0; number < 300; number++) {
      log.report(INFO, "noisy", "Block " + number);
    }
    assertThat(log.all()).hasSize(1 + EventLog.MAX_PER_WINDOW + 1);
    assertThat(log.all().getLast().count()).isEqualTo(300 - EventLog.MAX_PER_WINDOW);

    clock.nanos += EventLog.WINDOW.toNanos();
    log.report(INFO, "noisy", "Block 0");
    assertThat(log.all().getLast().message()).isEqualTo("Block 0");
  }

  @Test
  void aMessageStaysOneLineAndKeepsBothEnds() {
    open().report(INFO, "kind", "File a\nb" + "語".repeat(2000) + " is damaged.");

    assertThat(open().all().getFirst().message())
        .startsWith("File a\\x0ab語")
        .contains("語...語")
        .endsWith("語 is damaged.");
  }

  @Test
  void withoutItsFileTheLogSaysSoAndGoesOn() throws IOException {
    Files.createDirectory(folder.resolve("events"));
    EventLog log = open();
    log.report(INFO, "kind", "Kept in memory.");

    assertThat(log.all()).extracting(Event::code).containsExactly("node.events.unsaved", "kind");
  }
}
