package cairn.fs.cache;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import cairn.fs.format.Blocks;
import cairn.fs.format.Pointer;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * A part of the cache: a hash table and two queues, all off the heap.
 *
 * <p>A block enters the probation queue, and moves to the main queue only if it has been used
 * enough by the time that it reaches the front. While probation holds more than a tenth of the
 * slots, only it gives up blocks, so a scan does not disturb the main queue. Slots count from 1.
 */
final class CacheShard {
  /** Runs of neighbouring blocks share a shard, and their buckets share a line of memory. */
  static final int RUN_BITS = 4;

  private static final int SLAB_BLOCKS = 512;
  private static final int PROMOTION_HEAT = 2;
  private static final int MAX_HEAT = 3;

  private static final int ADDRESS = 0;
  private static final int SPACE = 8;
  private static final int CHECKSUM = 12;
  private static final int NEXT_IN_BUCKET = 16;
  private static final int NEXT_IN_QUEUE = 20;
  private static final int HEAT = 24;
  private static final int SLOT_BYTES = 32;

  private final int capacity;
  private final int bucketMask;
  private final MemorySegment slots;
  private final MemorySegment buckets;
  private final MemorySegment[] slabs;
  private final Queue probation = new Queue();
  private final Queue main = new Queue();

  CacheShard(int capacity) {
    this.capacity = capacity;
    bucketMask = Integer.highestOneBit(2 * capacity - 1) - 1;
    slots = Arena.ofAuto().allocate((capacity + 1L) * SLOT_BYTES, SLOT_BYTES);
    buckets = Arena.ofAuto().allocate(JAVA_INT, bucketMask + 1L);
    slabs = new MemorySegment[Math.ceilDiv(capacity, SLAB_BLOCKS)];
  }

  static int mix(long value) {
    return (int) (value * 0x9e3779b97f4a7c15L >>> 32);
  }

  synchronized boolean read(int space, Pointer block, int offset, MemorySegment into) {
    int slot = find(space, block.address());
    if (slot == 0 || get(slot, CHECKSUM) != block.checksum()) {
      return false;
    }
    set(slot, HEAT, Math.min(MAX_HEAT, get(slot, HEAT) + 1));
    MemorySegment.copy(slab(slot), offsetInSlab(slot) + offset, into, 0, into.byteSize());
    return true;
  }

  synchronized boolean contains(int space, Pointer block) {
    int slot = find(space, block.address());
    return slot != 0 && get(slot, CHECKSUM) == block.checksum();
  }

  synchronized void put(int space, Pointer block, MemorySegment contents, boolean metadata) {
    int slot = find(space, block.address());
    if (slot == 0) {
      slot = probation.size + main.size < capacity ? unusedSlot() : evict();
      long bucket = bucket(block.address());
      slots.set(JAVA_LONG, (long) slot * SLOT_BYTES + ADDRESS, block.address());
      set(slot, SPACE, space);
      set(slot, NEXT_IN_BUCKET, buckets.getAtIndex(JAVA_INT, bucket));
      buckets.setAtIndex(JAVA_INT, bucket, slot);
      probation.add(slot);
    }
    set(slot, CHECKSUM, block.checksum());
    set(slot, HEAT, metadata ? PROMOTION_HEAT : 0);
    MemorySegment.copy(contents, 0, slab(slot), offsetInSlab(slot), Blocks.BYTES);
  }

  private int find(int space, long address) {
    int slot = buckets.getAtIndex(JAVA_INT, bucket(address));
    while (slot != 0 && (address(slot) != address || get(slot, SPACE) != space)) {
      slot = get(slot, NEXT_IN_BUCKET);
    }
    return slot;
  }

  /** Memory is taken from the host only as the cache fills. */
  private int unusedSlot() {
    int used = probation.size + main.size;
    if (used % SLAB_BLOCKS == 0) {
      long bytes = (long) Math.min(SLAB_BLOCKS, capacity - used) * Blocks.BYTES;
      slabs[used / SLAB_BLOCKS] = Arena.ofAuto().allocate(bytes, Blocks.BYTES);
    }
    return used + 1;
  }

  private int evict() {
    while (true) {
      boolean onProbation = probation.size > capacity / 10 || main.size == 0;
      int slot = (onProbation ? probation : main).remove();
      int heat = get(slot, HEAT);
      if (heat < (onProbation ? PROMOTION_HEAT : 1)) {
        unlink(slot);
        return slot;
      }
      set(slot, HEAT, onProbation ? 0 : heat - 1);
      main.add(slot);
    }
  }

  private void unlink(int slot) {
    long bucket = bucket(address(slot));
    int before = buckets.getAtIndex(JAVA_INT, bucket);
    if (before == slot) {
      buckets.setAtIndex(JAVA_INT, bucket, get(slot, NEXT_IN_BUCKET));
      return;
    }
    while (get(before, NEXT_IN_BUCKET) != slot) {
      before = get(before, NEXT_IN_BUCKET);
    }
    set(before, NEXT_IN_BUCKET, get(slot, NEXT_IN_BUCKET));
  }

  private long bucket(long address) {
    return ((mix(address >>> RUN_BITS) << RUN_BITS) + address) & bucketMask;
  }

  private MemorySegment slab(int slot) {
    return slabs[(slot - 1) / SLAB_BLOCKS];
  }

  private static long offsetInSlab(int slot) {
    return (long) ((slot - 1) % SLAB_BLOCKS) * Blocks.BYTES;
  }

  private long address(int slot) {
    return slots.get(JAVA_LONG, (long) slot * SLOT_BYTES + ADDRESS);
  }

  private int get(int slot, int field) {
    return slots.get(JAVA_INT, (long) slot * SLOT_BYTES + field);
  }

  private void set(int slot, int field, int value) {
    slots.set(JAVA_INT, (long) slot * SLOT_BYTES + field, value);
  }

  private final class Queue {
    private int front;
    private int back;
    private int size;

    void add(int slot) {
      if (size++ == 0) {
        front = slot;
      } else {
        set(back, NEXT_IN_QUEUE, slot);
      }
      back = slot;
    }

    int remove() {
      int slot = front;
      front = get(slot, NEXT_IN_QUEUE);
      size--;
      return slot;
    }
  }
}
