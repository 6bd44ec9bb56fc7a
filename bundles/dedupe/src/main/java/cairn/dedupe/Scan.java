package cairn.dedupe;

import cairn.api.sharing.BlockSharing;
import cairn.api.sharing.BlockSharing.Batch;
import cairn.api.sharing.BlockSharing.Block;
import cairn.api.sharing.BlockSharing.Pair;
import cairn.api.sharing.BlockSharing.Place;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The passes of one scan of one volume. For one thread at a time. */
final class Scan implements AutoCloseable {
  /** One more than the highest checksum, unsigned. */
  static final long CHECKSUMS = 1L << Integer.SIZE;

  private static final Place START = new Place(0, 0);

  /** How full a pass aims to make the table. */
  private static final double AIMED_FILL = 0.9;

  private final BlockSharing sharing;
  private final long volumeId;
  private final FingerprintTable table;

  /** What is left of the latest batch. */
  private final Queue<Block> listed = new ArrayDeque<>();

  private @Nullable Place next = START;
  private long firstChecksum;
  private long endChecksum;
  private long expectedBlocks;
  private long seenBlocks;

  /**
   * @param firstChecksum 0, or what {@link #firstChecksum} was in a scan that is to go on
   * @param expectedBlocks a guess at the blocks of the volume's files, which only affects the speed
   */
  Scan(
      BlockSharing sharing,
      long volumeId,
      int tableBlocks,
      long firstChecksum,
      long expectedBlocks) {
    this.sharing = sharing;
    this.volumeId = volumeId;
    this.firstChecksum = firstChecksum;
    this.expectedBlocks = expectedBlocks;
    table = new FingerprintTable(tableBlocks);
    chooseRange((double) expectedBlocks / CHECKSUMS);
  }

  /** The blocks with a lower checksum are done. It grows at the end of each pass. */
  long firstChecksum() {
    return firstChecksum;
  }

  boolean isDone() {
    return firstChecksum == CHECKSUMS;
  }

  double fractionDone() {
    double ofPass = Math.min(0.99, seenBlocks / (expectedBlocks + 1.0));
    return (firstChecksum + ofPass * (endChecksum - firstChecksum)) / CHECKSUMS;
  }

  /** Lists at most one batch, and compares at most {@link BlockSharing#MAX_PAIRS} blocks. */
  void step() {
    if (listed.isEmpty() && next != null) {
      Batch batch = sharing.scan(volumeId, next);
      listed.addAll(batch.blocks());
      next = batch.next();
    }
    List<Pair> pairs = new ArrayList<>();
    while (!listed.isEmpty() && pairs.size() < BlockSharing.MAX_PAIRS) {
      seenBlocks++;
      match(listed.remove(), Digests.NONE, pairs);
    }
    List<Block> refused = share(pairs);
    if (!refused.isEmpty()) {
      shareByDigest(refused);
    }
    if (listed.isEmpty() && next == null) {
      endPass();
    }
  }

  @Override
  public void close() {
    table.close();
  }

  private void shareByDigest(List<Block> blocks) {
    long[] digests = Digests.of(sharing, volumeId, blocks);
    List<Pair> pairs = new ArrayList<>();
    for (int index = 0; index < digests.length; index++) {
      if (digests[index] != Digests.NONE) {
        match(blocks.get(index), digests[index], pairs);
      }
    }
    // The digests were equal, so the original's file has changed: this block takes its place.
    for (Block heir : share(pairs)) {
      table.put(heir, digests[blocks.indexOf(heir)]);
    }
  }

  /** Pairs a block with an earlier one of its fingerprint, or else remembers it. */
  private void match(Block block, long digest, List<Pair> pairs) {
    if (!isInRange(block)) {
      return;
    }
    Block original = table.find(block.checksum(), digest);
    if (original == null) {
      makeRoom();
      if (isInRange(block)) {
        table.put(block, digest);
      }
    } else if (original.vvbn() != block.vvbn()) {
      pairs.add(new Pair(block, original));
    }
  }

  /** Returns the duplicates that were refused. */
  private List<Block> share(List<Pair> pairs) {
    List<Boolean> done = pairs.isEmpty() ? List.of() : sharing.share(volumeId, pairs);
    List<Block> refused = new ArrayList<>();
    for (int index = 0; index < pairs.size(); index++) {
      if (!done.get(index)) {
        refused.add(pairs.get(index).duplicate());
      }
    }
    return refused;
  }

  private boolean isInRange(Block block) {
    long checksum = Integer.toUnsignedLong(block.checksum());
    return checksum >= firstChecksum && checksum < endChecksum;
  }

  private void makeRoom() {
    while (table.size() == table.capacity() && endChecksum - firstChecksum > 1) {
      endChecksum -= Math.ceilDiv(endChecksum - firstChecksum, 4);
      table.keepBelow(endChecksum);
    }
  }

  private void endPass() {
    double entriesPerChecksum = (double) table.size() / (endChecksum - firstChecksum);
    firstChecksum = endChecksum;
    expectedBlocks = seenBlocks;
    // A crowded checksum says nothing about the others.
    chooseRange(Math.min(entriesPerChecksum, (double) seenBlocks / CHECKSUMS));
    seenBlocks = 0;
    next = START;
    table.clear();
  }

  private void chooseRange(double entriesPerChecksum) {
    double width = Math.ceil(AIMED_FILL * table.capacity() / entriesPerChecksum);
    endChecksum = firstChecksum + (long) Math.min(width, (double) (CHECKSUMS - firstChecksum));
  }
}
