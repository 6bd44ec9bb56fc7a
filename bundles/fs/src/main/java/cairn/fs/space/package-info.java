/**
 * Physical space: how much may be promised, and which stripes are written next.
 *
 * <p>A block is live if the last consistency point has it, or if its stripe is <em>busy</em>:
 * claimed for a generation that has not committed. The allocator sees a new consistency point only
 * once that is durable and the readers of the one before have gone, so a freed block is never
 * written while a root, a log record or a reader still leads to it.
 *
 * <p>A <em>plot</em> is one disk's part of an area, set aside so that 4 MiB of one file can lie in
 * order. Its free blocks still count as free: other writers just take them last.
 *
 * <p>Disks may be sparse files. The allocator stays below a mark in each group, up to which the
 * host has set space aside, and the budget promises no more than lies below the marks. So a full
 * host refuses a client's write, and never a consistency point.
 */
@NullMarked
package cairn.fs.space;

import org.jspecify.annotations.NullMarked;
