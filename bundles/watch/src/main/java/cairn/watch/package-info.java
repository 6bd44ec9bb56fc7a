/**
 * Tells those who watch a directory what has changed in or beneath it.
 *
 * <p>The file system knows only which inode a request changes. The {@link cairn.watch.Finder} walks
 * from there up each of its names to the top, and so meets every watch that is concerned, with the
 * path back down. No watch stores a path, so none is disturbed by a rename above it, and watches
 * elsewhere cost nothing.
 *
 * <p>A {@link cairn.watch.PostSet} is worked out before the request takes effect, when the walk may
 * still be abandoned to wait for a disk, and is committed only if it does. A {@link
 * cairn.watch.Watch} hands events to a waiting request at once, and otherwise keeps them. When it
 * cannot, it drops them all and tells its client to rescan, so no change is ever lost in silence.
 *
 * <p>What a walk finds is cached for the inode. Nothing searches that cache to correct it: an entry
 * remembers the volume's {@link cairn.watch.Generations}, and is worked out again when they have
 * moved. The end of a watch moves none, since a cached interest that nobody has any more only costs
 * a look at an empty list. An inode's entry is dropped when its own names change.
 *
 * <p>The monitor of a {@link cairn.watch.VolumeWatches} guards all its parts. It is taken after the
 * locks of the file system and of the opens, and nothing is called while it is held but the walk.
 */
@NullMarked
package cairn.watch;

import org.jspecify.annotations.NullMarked;
