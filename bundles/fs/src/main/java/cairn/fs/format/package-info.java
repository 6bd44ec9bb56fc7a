/**
 * The structures on disk, and nothing that reads or writes a disk. Numbers are little-endian.
 *
 * <p>The {@link cairn.fs.format.RootRecord} holds the aggregate's trees, whose pointers are
 * physical: a pvbn and the checksum of the block there. One of them is the volume table, with a
 * {@link cairn.fs.format.VolumeRecord} in each block. A volume's container map is a physical tree
 * too, whose block number is the vvbn. Every other tree of a volume is virtual: its pointers hold
 * vvbns and no checksum, so a block can move without a change to any of them.
 */
@NullMarked
package cairn.fs.format;

import org.jspecify.annotations.NullMarked;
