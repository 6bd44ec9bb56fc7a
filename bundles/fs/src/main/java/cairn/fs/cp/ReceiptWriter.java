package cairn.fs.cp;

import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Owner;
import cairn.fs.format.Pointer;
import cairn.fs.format.Receipt;
import cairn.fs.format.TreeRoot;
import cairn.fs.layer.SnapshotEdit;
import cairn.fs.layer.Staged;
import cairn.fs.layer.VolumeChanges;
import cairn.fs.tree.BitmapEditor;
import cairn.fs.tree.StandIn;
import cairn.fs.tree.TreeEditor;
import cairn.fs.tree.TreeReader;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.Map;

/** What a mirror's destination has staged, in a consistency point. See {@link Receipt}. */
final class ReceiptWriter {
  private final AggregateWriter aggregate;
  private final VvbnWriter vvbns;
  private final int slot;
  private final Receipt start;
  private final boolean accepting;
  private final TreeEditor shadow;
  private final TreeReader storedShadow;
  private final BitmapEditor arrived;
  private final Iterator<Map.Entry<Long, MemorySegment>> staged;
  private long shadowBlocks;
  private long nextToAccept;

  /** Blocks that share a generation with any other change to the receipt come too late. */
  ReceiptWriter(
      AggregateWriter aggregate,
      VvbnWriter vvbns,
      int slot,
      Receipt before,
      VolumeChanges changes) {
    this.aggregate = aggregate;
    this.vvbns = vvbns;
    this.slot = slot;
    accepting = changes.snapshotEdit() instanceof SnapshotEdit.Arrive;
    Receipt fresh = changes.receipt();
    if (fresh != null && before.snapshot() != null) {
      giveUp(before);
    }
    start = fresh == null ? before : fresh;
    shadow = aggregate.editor(start.shadow(), Owner.Part.SHADOW.of(slot));
    storedShadow = new TreeReader(start.shadow());
    shadowBlocks = start.shadowBlocks();
    arrived =
        new BitmapEditor(
            start.arrived(),
            aggregate.store(Owner.Part.ARRIVED_MAP.of(slot)),
            aggregate.arena(),
            StandIn.ZEROS);
    Staged blocks = changes.staged();
    staged =
        blocks != null && blocks.snapshot().equals(before.snapshot()) && fresh == null && !accepting
            ? blocks.blocks().entrySet().iterator()
            : Collections.emptyIterator();
  }

  boolean isMirror() {
    return start.mirror();
  }

  /** Stages or accepts one block. Returns false if there was none. */
  boolean writeNext() {
    if (accepting) {
      return acceptNext();
    }
    if (!staged.hasNext()) {
      return false;
    }
    Map.Entry<Long, MemorySegment> block = staged.next();
    if (!arrived.get(block.getKey())) {
      stage(block.getKey(), block.getValue());
    }
    return true;
  }

  /** Clears the bits of one block of a map that have arrived, and so are in no image yet. */
  void spare(BitSet bits, long fbn) {
    bits.andNot(arrived.block(fbn));
  }

  Receipt finish() {
    TreeRoot shadowRoot = shadow.finish();
    if (!accepting) {
      return new Receipt(
          start.mirror(), start.snapshot(), shadowBlocks, shadowRoot, arrived.tree().finish());
    }
    if (!shadowRoot.isEmpty()) {
      throw new IllegalStateException("blocks are left in the shadow map");
    }
    aggregate.freeTree(start.arrived(), Owner.Part.ARRIVED_MAP.of(slot));
    return Receipt.empty(true, null);
  }

  private void stage(long vvbn, MemorySegment contents) {
    arrived.set(vvbn, true);
    if (vvbns.claim(vvbn)) {
      vvbns.write(vvbn, contents, false);
      return;
    }
    var owner = new Owner(Owner.Part.SHADOW.of(slot), 0, vvbn);
    Pointer old = shadow.replace(vvbn, aggregate.write(owner, contents, false));
    shadowBlocks += old.hasBlock() ? 0 : 1;
    aggregate.free(old, true);
  }

  /**
   * The shadow map has just been checked. If it is lost all the same the aggregate stops, since the
   * new snapshot would show old blocks; the next mount has the volume as it was.
   */
  private boolean acceptNext() {
    long vvbn =
        storedShadow.leaf(aggregate.source(), nextToAccept).isHole()
            ? storedShadow.nextData(aggregate.source(), nextToAccept)
            : nextToAccept;
    if (vvbn == Blocks.END) {
      return false;
    }
    nextToAccept = vvbn + 1;
    Pointer block = shadow.replace(vvbn, Pointer.HOLE);
    if (!block.hasBlock()) {
      throw new DamagedException();
    }
    vvbns.takeOver(vvbn, block);
    return true;
  }

  private void giveUp(Receipt receipt) {
    aggregate
        .editor(receipt.shadow(), Owner.Part.SHADOW.of(slot))
        .punch(0, Blocks.END, aggregate.freeQueue()::add);
    aggregate.freeTree(receipt.arrived(), Owner.Part.ARRIVED_MAP.of(slot));
    vvbns.startSweep();
  }
}
