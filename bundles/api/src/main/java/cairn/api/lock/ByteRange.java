package cairn.api.lock;

/** A range to lock. Both numbers are unsigned, and it may be empty or lie beyond the file's end. */
public record ByteRange(long offsetBytes, long lengthBytes, boolean exclusive) {
  /** Whether its last byte has a 64-bit offset. */
  public boolean isValid() {
    return lengthBytes == 0 || Long.compareUnsigned(lastByte(), offsetBytes) >= 0;
  }

  /** Unsigned; it means nothing for an empty range. */
  public long lastByte() {
    return offsetBytes + lengthBytes - 1;
  }
}
