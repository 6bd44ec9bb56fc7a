package cairn.iscsi.lun;

import cairn.api.fs.Handle;
import cairn.api.storage.StorageException;
import cairn.iscsi.scsi.LogicalUnit;
import cairn.iscsi.scsi.Reservations;
import cairn.iscsi.scsi.Sense;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.slf4j.LoggerFactory;

/** A LUN from its first map to its last. Its catalog's lock guards it. */
final class MappedLun {
  private final Services services;
  private final Handle file;
  private final FileMedium medium;
  private final LogicalUnit unit;
  private SortedMap<String, Integer> ids = new TreeMap<>();
  private CompletableFuture<?> poll = CompletableFuture.completedFuture(null);

  MappedLun(Services services, Handle file, Map<String, String> settings) {
    this.services = services;
    this.file = file;
    medium = new FileMedium(services, file);
    Reservations kept = LunSettings.reservations(settings, file);
    unit = new LogicalUnit(LunSettings.identity(file), medium, kept, this::store);
    medium.whenResized(() -> unit.raise(Sense.CAPACITY_CHANGED));
  }

  Handle file() {
    return file;
  }

  LogicalUnit unit() {
    return unit;
  }

  boolean isMissing() {
    return medium.isMissing();
  }

  /** Its id in each igroup. */
  SortedMap<String, Integer> ids() {
    return ids;
  }

  void setIds(SortedMap<String, Integer> current) {
    ids = current;
  }

  /** Looks at the file again. The future never fails. */
  CompletableFuture<?> probe() {
    return medium.probe().handle((_, _) -> true);
  }

  /** The same, unless the last look has not come back. */
  CompletableFuture<?> poll() {
    if (poll.isDone()) {
      poll = probe();
    }
    return poll;
  }

  private CompletableFuture<?> store(Reservations reservations) {
    return CompletableFuture.runAsync(
        () -> {
          try {
            services
                .settings()
                .update(
                    file.volumeId(), old -> LunSettings.withReservations(old, file, reservations));
          } catch (StorageException refused) {
            LoggerFactory.getLogger(MappedLun.class)
                .warn("Cannot store a persistent reservation: {}", refused.getMessage());
            throw Sense.INSUFFICIENT_REGISTRATION_RESOURCES.refusal();
          }
        },
        services.scheduler());
  }
}
