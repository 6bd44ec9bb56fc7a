package cairn.fs.cp;

import cairn.fs.cache.PhysicalBlocks;
import cairn.fs.journal.Journal;
import cairn.fs.journal.LogState;
import cairn.fs.layer.LayerStack;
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
    PhysicalBlocks blocks) {}
