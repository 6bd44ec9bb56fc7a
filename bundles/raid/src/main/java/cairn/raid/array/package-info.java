/**
 * One open array.
 *
 * <p><b>Membership.</b> A disk that fails a write or a flush is dropped, and the superblock says so
 * on the others before the write or flush returns. So a disk that the superblock trusts has missed
 * nothing that was promised. A loss that the level cannot bear is never recorded: the array stops,
 * as if the power had been cut, and opens again when the disk is back.
 *
 * <p><b>Parity.</b> A stripe with a live block agrees with its parity, or the journal can make it
 * agree. Other stripes hold anything. A partial-stripe write first makes durable, on each parity
 * disk, the parity of the blocks that it keeps. Whatever the written blocks hold after a power cut,
 * even nothing, adding them to that gives true parity, without reading the kept blocks, which may
 * be on a disk that has gone.
 *
 * <p><b>Rebuild.</b> An incoming disk gets every write, and is read only below its watermark, which
 * a sweep of the live stripes moves up. The disk that it replaces serves until it is full.
 *
 * <p><b>Locks,</b> outermost first: the roster's, a range of stripes, the journal, the superblock.
 * Each is held only by a running thread, and a thread that waits for parallel I/O does whatever
 * part of it nobody has started, so one thread is enough. The file system is never called under any
 * of them. What it said is then out of date for the stripes written since, and a watch tells which.
 */
@NullMarked
package cairn.raid.array;

import org.jspecify.annotations.NullMarked;
