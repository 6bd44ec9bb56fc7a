package cairn.iscsi.scsi;

/** A run of logical blocks, in bytes. */
record Extent(long offsetBytes, long lengthBytes) {
  /** Refuses blocks that are not all on the medium. The address is unsigned. */
  static Extent on(Medium medium, long lba, long blocks) {
    long capacity = medium.sizeBytes() / Medium.BLOCK_BYTES;
    Request.require(capacity > 0, Sense.BECOMING_READY);
    Request.require(lba >= 0 && lba <= capacity - blocks, Sense.LBA_OUT_OF_RANGE);
    return new Extent(lba * Medium.BLOCK_BYTES, blocks * Medium.BLOCK_BYTES);
  }

  /** The length of one that is known to be short. */
  int bytes() {
    return Math.toIntExact(lengthBytes);
  }

  /** How many transfers it takes. */
  int pieces() {
    return Math.ceilDiv(bytes(), Medium.MAX_TRANSFER_BYTES);
  }

  Extent piece(int index) {
    long skippedBytes = (long) index * Medium.MAX_TRANSFER_BYTES;
    return new Extent(
        offsetBytes + skippedBytes,
        Math.min(Medium.MAX_TRANSFER_BYTES, lengthBytes - skippedBytes));
  }
}
