package cairn.testkit.model;

import cairn.api.storage.AggregateInfo;
import cairn.api.storage.VolumeInfo;

/** Decides whether a refusal for lack of space is honest. */
final class Room {
  /** What the filer may set aside for a request's metadata, and for the others in flight. */
  private static final long MARGIN_BYTES = 2 << 20;

  private Room() {}

  /** The space that the filer says it has for an operation. */
  static long bytes(Filer filer, Operation<?> operation) {
    if (operation.needsBytes < 0) {
      return Long.MAX_VALUE;
    }
    return filer
        .volumes()
        .find(operation.volumeId)
        .map(VolumeInfo::availableBytes)
        .orElseGet(
            () ->
                filer.aggregates().list().stream().mapToLong(AggregateInfo::availableBytes).sum());
  }

  static boolean isTight(Filer filer, Operation<?> operation, long bytesWhenSent) {
    return operation.needsBytes >= 0
        && (filer.hostFull()
            || Math.min(bytesWhenSent, bytes(filer, operation))
                < operation.needsBytes + MARGIN_BYTES);
  }
}
