package cairn.iscsi.scsi;

import static cairn.iscsi.scsi.Medium.BLOCK_BYTES;
import static cairn.iscsi.scsi.Request.require;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * EXTENDED COPY (LID1) and RECEIVE COPY RESULTS (SPC-4): block to block, between units that the
 * initiator sees, and as far as their reservations let it read and write.
 */
final class ExtendedCopy {
  private static final int HEADER_BYTES = 16;
  private static final int MAX_TARGETS = 8;
  private static final int MAX_SEGMENTS = 16;
  private static final int MAX_DESCRIPTORS_BYTES = 1024;
  private static final int MAX_SEGMENT_BYTES = 0xffff * BLOCK_BYTES;
  private static final byte IDENTIFICATION = (byte) 0xe4;
  private static final int TARGET_BYTES = 32;
  private static final byte BLOCK_TO_BLOCK = 0x02;
  private static final int SEGMENT_BYTES = 28;
  private static final int NAA = 3;
  private static final int HOLD_RESULTS = 0;

  /** One end of a segment. */
  private record End(Attachment attachment, Runnable fence, Extent extent) {
    Medium medium() {
      return attachment.unit().medium();
    }

    <T> CompletableFuture<T> run(Access access, Supplier<CompletableFuture<T>> work) {
      return attachment.unit().run(attachment, access, fence, work);
    }
  }

  private record Segment(End source, End destination) {}

  private ExtendedCopy() {}

  static Plan plan(Request request) {
    long listBytes = request.intAt(10);
    require(listBytes <= HEADER_BYTES + MAX_DESCRIPTORS_BYTES, Sense.PARAMETER_LIST_LENGTH_ERROR);
    return listBytes == 0
        ? Plan.nothing()
        : Plan.working(
            (int) listBytes,
            Medium.MAX_TRANSFER_BYTES,
            (list, scratch) -> copy(request, list, scratch));
  }

  static Plan status(Request request) {
    ByteBuffer status = request.attachment().copyStatusByList().get(request.byteAt(2));
    if (status == null) {
      throw Refusal.invalidField(2);
    }
    return Plan.reply(request.intAt(10), () -> status);
  }

  static Plan parameters(Request request) {
    ByteBuffer data = ByteBuffer.allocate(46).putInt(42);
    data.put(4, (byte) 0x01); // SNLID: a list need not have an identifier
    data.position(8).putShort((short) MAX_TARGETS).putShort((short) MAX_SEGMENTS);
    data.putInt(MAX_DESCRIPTORS_BYTES).putInt(MAX_SEGMENT_BYTES);
    data.position(34).putShort((short) 0xff).put((byte) 0xff); // concurrent copies
    data.put((byte) Integer.numberOfTrailingZeros(BLOCK_BYTES));
    data.position(43).put((byte) 2).put(BLOCK_TO_BLOCK).put(IDENTIFICATION);
    return Plan.reply(request.intAt(10), () -> data);
  }

  private static CompletableFuture<?> copy(Request request, ByteBuffer list, ByteBuffer scratch) {
    List<Segment> segments = segments(request.nexus(), list);
    int id = Byte.toUnsignedInt(list.get(0));
    boolean hold = (list.get(1) >> 3 & 3) == HOLD_RESULTS;
    // The length; then how it ended, the segments begun, a unit of bytes, and the bytes written.
    ByteBuffer status = ByteBuffer.allocate(12).putInt(0, 8);
    return Steps.inTurn(
            segments.size(),
            index -> {
              Segment segment = segments.get(index);
              status.putShort(5, (short) (index + 1));
              return copy(segment, scratch)
                  .thenRun(
                      () -> status.putInt(8, status.getInt(8) + segment.source().extent().bytes()));
            })
        .whenComplete(
            (_, failure) -> {
              if (hold) {
                status.put(4, (byte) (failure == null ? 1 : 2));
                request.attachment().copyStatusByList().put(id, status);
              }
            });
  }

  /** A copy to a higher address goes from its end, in case the two ranges overlap. */
  private static CompletableFuture<?> copy(Segment segment, ByteBuffer scratch) {
    End source = segment.source();
    End destination = segment.destination();
    int pieces = source.extent().pieces();
    boolean backwards =
        source.medium() == destination.medium()
            && destination.extent().offsetBytes() > source.extent().offsetBytes();
    return Steps.inTurn(
        pieces,
        turn -> {
          Extent from = source.extent().piece(backwards ? pieces - 1 - turn : turn);
          Extent to = destination.extent().piece(backwards ? pieces - 1 - turn : turn);
          ByteBuffer room = scratch.slice(0, from.bytes());
          return source.run(
              Access.READ,
              () ->
                  destination.run(
                      Access.WRITE,
                      () ->
                          destination
                              .medium()
                              .copy(to.offsetBytes(), source.medium(), from.offsetBytes(), room)));
        });
  }

  private static List<Segment> segments(Nexus nexus, ByteBuffer list) {
    require(list.limit() >= HEADER_BYTES, Sense.PARAMETER_LIST_LENGTH_ERROR);
    int targetsEnd = HEADER_BYTES + Short.toUnsignedInt(list.getShort(2));
    long end = targetsEnd + Integer.toUnsignedLong(list.getInt(8));
    require(end <= list.limit(), Sense.PARAMETER_LIST_LENGTH_ERROR);
    require(list.getInt(12) == 0, Sense.INVALID_FIELD_IN_PARAMETER_LIST);
    List<ByteBuffer> targets = new ArrayList<>();
    for (int at = HEADER_BYTES; at < targetsEnd; at += TARGET_BYTES) {
      require(list.get(at) == IDENTIFICATION, Sense.UNSUPPORTED_TARGET_DESCRIPTOR);
      require(at + TARGET_BYTES <= targetsEnd, Sense.PARAMETER_LIST_LENGTH_ERROR);
      require(targets.size() < MAX_TARGETS, Sense.TOO_MANY_TARGET_DESCRIPTORS);
      targets.add(list.slice(at, TARGET_BYTES));
    }
    require(end - targetsEnd <= MAX_SEGMENTS * SEGMENT_BYTES, Sense.TOO_MANY_SEGMENT_DESCRIPTORS);
    List<Segment> segments = new ArrayList<>();
    for (int at = targetsEnd; at < end; at += SEGMENT_BYTES) {
      require(list.get(at) == BLOCK_TO_BLOCK, Sense.UNSUPPORTED_SEGMENT_DESCRIPTOR);
      require(at + SEGMENT_BYTES <= end, Sense.PARAMETER_LIST_LENGTH_ERROR);
      require(list.getShort(at + 2) == SEGMENT_BYTES - 4, Sense.INVALID_FIELD_IN_PARAMETER_LIST);
      int blocks = Short.toUnsignedInt(list.getShort(at + 10));
      segments.add(
          new Segment(
              end(
                  nexus,
                  find(nexus, targets, list.getShort(at + 4)),
                  list.getLong(at + 12),
                  blocks),
              end(
                  nexus,
                  find(nexus, targets, list.getShort(at + 6)),
                  list.getLong(at + 20),
                  blocks)));
    }
    return segments;
  }

  private static Attachment find(Nexus nexus, List<ByteBuffer> targets, short index) {
    require(index >= 0 && index < targets.size(), Sense.UNREACHABLE_COPY_TARGET);
    ByteBuffer target = targets.get(index);
    require(
        (target.get(5) & 0x3f) == NAA && target.get(7) == Identifier.NAA_BYTES,
        Sense.UNREACHABLE_COPY_TARGET);
    int blockBytes = target.getInt(28) & 0xffffff;
    require(blockBytes == 0 || blockBytes == BLOCK_BYTES, Sense.INVALID_FIELD_IN_PARAMETER_LIST);
    ByteBuffer name = target.slice(8, Identifier.NAA_BYTES);
    return nexus.units().values().stream()
        .filter(unit -> name.equals(ByteBuffer.wrap(unit.identifier().naa())))
        .findFirst()
        .map(nexus::attach)
        .orElseThrow(Sense.UNREACHABLE_COPY_TARGET::refusal);
  }

  private static End end(Nexus nexus, Attachment attachment, long lba, int blocks) {
    Medium medium = attachment.unit().medium();
    require(lba >= 0 && lba <= medium.sizeBytes() / BLOCK_BYTES - blocks, Sense.COPY_ABORTED);
    return new End(attachment, nexus.fence(attachment), Extent.on(medium, lba, blocks));
  }
}
