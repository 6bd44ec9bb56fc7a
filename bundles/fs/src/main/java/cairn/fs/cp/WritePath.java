package cairn.fs.cp;

import cairn.fs.cache.PhysicalBlocks;
import cairn.fs.journal.Journal;
import cairn.fs.journal.LogState;
import cairn.fs.layer.Committed;
import cairn.fs.layer.LayerStack;
import cairn.fs.policy.Advice;
import cairn.fs.space.Provisioning;
import cairn.fs.space.SpaceBudget;
import cairn.fs.space.StripeAllocator;

/** The parts of one aggregate that a change passes on its way to the disks. */
public record WritePath(
    LayerStack layers,
    Journal journal,
    LogState log,
    SpaceBudget budget,
    Provisioning provisioning,
    StripeAllocator allocator,
    PhysicalBlocks blocks,
    Advice advice) {
  /** Moves the budget on to a consistency point, which has met reservations of so many blocks. */
  public void advanceBudget(Committed committed, long metBlocks) {
    budget.advance(
        committed.root().maps(),
        committed.mapReserveBlocks(),
        committed.owedBlocks(false),
        committed.isFreeing(),
        metBlocks);
  }
}
