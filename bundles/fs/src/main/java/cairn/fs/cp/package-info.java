/**
 * Consistency points (CPs): from a frozen generation to a new root.
 *
 * <ol>
 *   <li>Freeze the open generation, and wait for the data that the journal is placing.
 *   <li>For each volume, count its new references to shared blocks, write its files, then its
 *       inodes, free what was deleted, and write its active map and its container map.
 *   <li>Write the aggregate's maps.
 *   <li>Flush the array, then write the root. This is the commit.
 *   <li>Show the new trees to clients. When the old ones have no reader, let the allocator have the
 *       freed blocks, and give back the generation's memory and its part of the log.
 * </ol>
 *
 * <p>Every block goes to a place that was free, so a power cut before the commit leaves the
 * previous CP whole.
 *
 * <p><b>Write-in-place</b> keeps that promise. The new data is written anywhere, like all data, and
 * only then is the policy asked. For a block that is to have its old pvbn, its <em>home</em>, the
 * CP copies out what snapshots still need from there, and puts a {@link cairn.fs.format.Move} in
 * the root. That root has every home free. Once it is durable and the root before has no reader, a
 * {@link cairn.fs.cp.Homecoming} copies the blocks to their homes and commits a second root, whose
 * container maps point there. Until then every read goes to the first copy, so nobody can see a
 * home half written, and a mount that finds moves in its root just makes them, with no policy and
 * no log. Plots and reallocation are moves to other homes.
 *
 * <p>A snapshot is a copy of the new {@link cairn.fs.format.FsInfo}. A block that leaves the active
 * map is released, with its pvbn, unless a neighbouring snapshot has it: see {@link
 * cairn.fs.format.SnapshotRecord}. After a restore or the deletion of a snapshot, a sweep compares
 * the allocated map with every image, over as many CPs as it takes.
 *
 * <p>A map records its own blocks too, so giving those an address changes it again. That ends,
 * because a block gets one address in a CP however often it changes, and a map is thousands of
 * times smaller than what it describes.
 */
@NullMarked
package cairn.fs.cp;

import org.jspecify.annotations.NullMarked;
