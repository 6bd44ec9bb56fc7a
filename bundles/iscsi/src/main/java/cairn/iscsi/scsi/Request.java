package cairn.iscsi.scsi;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A CDB, and where it came from.
 *
 * @param attached null if the LUN leads to no unit
 * @param offeredBytes how much data the initiator has said that it will send
 */
record Request(Nexus nexus, @Nullable Attachment attached, ByteBuffer cdb, long offeredBytes) {
  Attachment attachment() {
    if (attached == null) {
      throw Sense.LOGICAL_UNIT_NOT_SUPPORTED.refusal();
    }
    return attached;
  }

  LogicalUnit unit() {
    return attachment().unit();
  }

  Medium medium() {
    return unit().medium();
  }

  /** See {@link Nexus#fence}. */
  Runnable fence() {
    return nexus.fence(attachment());
  }

  int byteAt(int index) {
    return Byte.toUnsignedInt(cdb.get(index));
  }

  int shortAt(int index) {
    return Short.toUnsignedInt(cdb.getShort(index));
  }

  long intAt(int index) {
    return Integer.toUnsignedLong(cdb.getInt(index));
  }

  boolean has(int index, int mask) {
    return (cdb.get(index) & mask) != 0;
  }

  /** The CDB's length, which follows from the top bits of its operation code. */
  int length() {
    return switch (byteAt(0) >> 5) {
      case 0 -> 6;
      case 4 -> 16;
      case 5 -> 12;
      default -> 10;
    };
  }

  /** The blocks that a CDB in one of the four usual layouts names. They are on the medium. */
  Extent extent() {
    return switch (length()) {
      case 6 -> Extent.on(medium(), cdb.getInt(0) & 0x1fffff, byteAt(4) == 0 ? 256 : byteAt(4));
      case 10 -> Extent.on(medium(), intAt(2), shortAt(7));
      case 12 -> Extent.on(medium(), intAt(2), intAt(6));
      default -> Extent.on(medium(), cdb.getLong(2), intAt(10));
    };
  }

  /** The same, for a command that takes at most so many bytes. */
  Extent extent(int maxBytes) {
    Extent extent = extent();
    require(extent.lengthBytes() <= maxBytes, countField());
    return extent;
  }

  /** Where those layouts have their number of blocks. */
  int countField() {
    return switch (length()) {
      case 6 -> 4;
      case 10 -> 7;
      case 12 -> 6;
      default -> 10;
    };
  }

  /** Refuses the command for the field at this byte of its CDB, unless the condition holds. */
  void require(boolean valid, int cdbByte) {
    if (!valid) {
      throw Refusal.invalidField(cdbByte);
    }
  }

  static void require(boolean valid, Sense otherwise) {
    if (!valid) {
      throw otherwise.refusal();
    }
  }
}
