package cairn.testkit.model;

import cairn.api.fs.FileService;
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

  /** What reserving so much takes, with indirect blocks, maps and room for one write. */
  static long toReserve(long bytes) {
    return bytes + bytes / 32 + 2 * Math.min(bytes, FileService.MAX_TRANSFER_BYTES);
  }

  /** The blocks of a marked file have two places for a moment. */
  static long toWrite(Node file, long offsetBytes, long lengthBytes) {
    long growthBytes = Math.max(0, offsetBytes + lengthBytes - file.sizeBytes);
    return (file.isMarked() ? 2 : 1) * lengthBytes
        + (file.isReserved() ? toReserve(growthBytes) : 0);
  }

  /** A snapshot or a clone has room kept to write the reserved files once more. */
  static boolean isTight(Filer filer, Model model, Operation<?> operation, long bytesWhenSent) {
    return operation.needsBytes >= 0
        && !operation.hasSpace
        && (filer.hostFull()
            || Math.min(bytesWhenSent, bytes(filer, operation))
                < operation.needsBytes + toReserve(model.reservedBytes()) + MARGIN_BYTES);
  }
}
