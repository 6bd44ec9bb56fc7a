package cairn.dedupe;

import cairn.api.storage.VolumeSettings;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** What is stored with a volume about its deduplication. Each change takes a consistency point. */
record Ledger(VolumeSettings settings, long volumeId) {
  /** When the nightly scan was turned on; absent while it is off. */
  private static final String ON_SINCE = "dedupe.on-since";

  /** The checksum from which an unfinished scan goes on; absent if there is none. */
  private static final String NEXT_CHECKSUM = "dedupe.next-checksum";

  private static final String ENDED = "dedupe.ended";
  private static final String FINISHED = "dedupe.finished";

  /** The volume's stamp at the start of the last scan that saw all of it at one go. */
  private static final String STAMP = "dedupe.stamp";

  boolean isOn() {
    return value(ON_SINCE).isPresent();
  }

  void turnOn(Instant now) {
    edit(values -> values.putIfAbsent(ON_SINCE, now.toString()));
  }

  void turnOff() {
    edit(values -> values.remove(ON_SINCE));
  }

  /** Whether it was on before a time, and no scan has ended since. */
  boolean isDue(Instant time) {
    return value(ON_SINCE).map(Instant::parse).filter(time::isAfter).isPresent()
        && value(ENDED).map(Instant::parse).map(time::isAfter).orElse(true);
  }

  boolean hasScanned(long stamp) {
    return value(STAMP).equals(Optional.of(Long.toString(stamp)));
  }

  Optional<Long> nextChecksum() {
    return value(NEXT_CHECKSUM).map(Long::parseLong);
  }

  Optional<Instant> lastFinished() {
    return value(FINISHED).map(Instant::parse);
  }

  void begin() {
    edit(values -> values.putIfAbsent(NEXT_CHECKSUM, "0"));
  }

  /** Does nothing once the scan has been given up. */
  void advance(long nextChecksum) {
    edit(values -> values.replace(NEXT_CHECKSUM, Long.toString(nextChecksum)));
  }

  void giveUp(Instant now) {
    edit(
        values -> {
          values.remove(NEXT_CHECKSUM);
          values.put(ENDED, now.toString());
        });
  }

  /**
   * @param stamp empty if the scan was resumed, since the volume may have changed in between
   */
  void finish(Instant now, Optional<Long> stamp) {
    edit(
        values -> {
          values.remove(NEXT_CHECKSUM);
          values.put(ENDED, now.toString());
          values.put(FINISHED, now.toString());
          stamp.ifPresent(value -> values.put(STAMP, value.toString()));
        });
  }

  private Optional<String> value(String key) {
    return Optional.ofNullable(settings.get(volumeId).get(key));
  }

  private void edit(Consumer<Map<String, String>> change) {
    settings.update(
        volumeId,
        old -> {
          Map<String, String> values = new HashMap<>(old);
          change.accept(values);
          return values;
        });
  }
}
