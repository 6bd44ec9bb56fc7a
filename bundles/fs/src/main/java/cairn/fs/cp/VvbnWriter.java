package cairn.fs.cp;

import cairn.fs.format.Blocks;
import cairn.fs.format.Owner;
import cairn.fs.format.Pointer;
import cairn.fs.format.VvbnSpace;
import cairn.fs.format.VvbnSpace.Sweep;
import cairn.fs.tree.BitmapEditor;
import cairn.fs.tree.TreeEditor;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.function.ObjLongConsumer;

/**
 * The container map and the allocated map of one volume in a consistency point.
 *
 * <p>The search for a free vvbn goes on from the last, and starts again at twice the number in use.
 * So the container map stays in proportion to the data, whatever the volume's size.
 */
final class VvbnWriter {
  private static final long MIN_RANGE = Blocks.BITS / 8;

  private final AggregateWriter aggregate;
  private final int containerTree;
  private final TreeEditor container;
  private final BitmapEditor allocated;
  private final long firstOwn;
  private long allocatedBlocks;
  private long next;
  private long end;
  private Sweep sweep;

  VvbnWriter(AggregateWriter aggregate, int slot, VvbnSpace before) {
    this.aggregate = aggregate;
    containerTree = Owner.container(slot);
    container = aggregate.editor(before.container(), containerTree);
    allocated =
        new BitmapEditor(
            before.allocatedMap(),
            aggregate.store(Owner.Part.ALLOCATED_MAP.of(slot)),
            aggregate.arena());
    firstOwn = before.firstOwn();
    allocatedBlocks = before.allocatedBlocks();
    next = before.next();
    end = before.end();
    sweep = before.sweep();
  }

  boolean isInherited(long vvbn) {
    return vvbn < firstOwn;
  }

  long allocate() {
    long vvbn = allocated.nextClear(next);
    if (vvbn >= firstOwn + MIN_RANGE + 2 * allocatedBlocks) {
      vvbn = allocated.nextClear(firstOwn);
    }
    allocated.set(vvbn, true);
    allocatedBlocks++;
    next = vvbn + 1;
    end = Math.max(end, next);
    return vvbn;
  }

  /** Allocates a certain vvbn, unless it is already. */
  boolean claim(long vvbn) {
    boolean free = !allocated.get(vvbn);
    if (free) {
      allocated.set(vvbn, true);
      allocatedBlocks++;
      end = Math.max(end, vvbn + 1);
    }
    return free;
  }

  /** Gives a vvbn a block that the shadow map had, and frees the one that it had before. */
  void takeOver(long vvbn, Pointer physical) {
    claim(vvbn);
    aggregate.setOwner(physical.address(), owner(vvbn));
    aggregate.free(container.replace(vvbn, physical), true);
  }

  /** Writes a vvbn's block to a new pvbn. */
  void write(long vvbn, MemorySegment contents, boolean metadata) {
    container.replace(vvbn, aggregate.write(owner(vvbn), contents, metadata));
  }

  /** Gives a vvbn a block that the journal has written. */
  void adopt(long vvbn, Pointer physical) {
    aggregate.adopt(physical.address(), owner(vvbn));
    container.replace(vvbn, physical);
  }

  Owner owner(long vvbn) {
    return new Owner(containerTree, 0, vvbn);
  }

  /** Where a vvbn's block is now. */
  Pointer find(long vvbn) {
    return container.leaf(vvbn);
  }

  /** Writes a vvbn's block again, at a new pvbn, and frees the old one. */
  void copyOut(long vvbn, MemorySegment contents) {
    Pointer copy = aggregate.write(owner(vvbn), contents, false);
    swap(vvbn, copy);
  }

  /** Points a vvbn at a copy of its block that has been written, and frees the old pvbn. */
  void relocate(long vvbn, Pointer copy) {
    aggregate.adopt(copy.address(), owner(vvbn));
    swap(vvbn, copy);
  }

  private void swap(long vvbn, Pointer copy) {
    Pointer old = container.replace(vvbn, copy);
    if (old.isHole() || (old.hasBlock() && old.checksum() != copy.checksum())) {
      throw new IllegalStateException("the copy of vvbn " + vvbn + " is not its block");
    }
    aggregate.free(old, true);
  }

  /** Frees a vvbn that no image has, and its pvbn. Returns that, or 0 if it was lost. */
  long release(long vvbn) {
    Pointer physical = container.replace(vvbn, Pointer.HOLE);
    allocated.set(vvbn, false);
    allocatedBlocks -= physical.isHole() ? 0 : 1;
    aggregate.free(physical, true);
    return physical.address();
  }

  /** Sees to it that every vvbn is looked at again, because an image has gone. */
  void startSweep() {
    boolean begun = sweep.passes() > 0 && sweep.nextFbn() > firstOwn / Blocks.BITS;
    sweep = begun ? new Sweep(2, sweep.nextFbn()) : new Sweep(1, firstOwn / Blocks.BITS);
  }

  boolean isSweeping() {
    return sweep.passes() > 0;
  }

  /**
   * Sweeps one block of the allocated map, and returns how many vvbns that has freed.
   *
   * @param spare clears the bits of that block, whose fbn it is given, that some image has
   */
  int sweepNext(ObjLongConsumer<BitSet> spare) {
    long fbn = sweep.nextFbn();
    long base = fbn * Blocks.BITS;
    BitSet unused = allocated.block(fbn);
    unused.clear(0, Math.clamp(firstOwn - base, 0, Blocks.BITS));
    spare.accept(unused, fbn);
    unused.stream().forEach(bit -> release(base + bit));
    if (base + Blocks.BITS < end) {
      sweep = new Sweep(sweep.passes(), fbn + 1);
    } else {
      sweep = sweep.passes() > 1 ? new Sweep(1, firstOwn / Blocks.BITS) : Sweep.NONE;
    }
    return unused.cardinality();
  }

  /** Stores the maps, after every virtual tree. */
  VvbnSpace finish() {
    return new VvbnSpace(
        container.finish(), allocated.tree().finish(), allocatedBlocks, firstOwn, next, end, sweep);
  }
}
