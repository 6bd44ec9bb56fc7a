/**
 * The qtree mirror: a stream of files, keyed by inode and generation and never by path.
 *
 * <p><b>Source.</b> The {@link cairn.mirror.qtree.Picker} has the file system scan the inode files
 * of two snapshots, and gives a verdict on each inode of the qtree that differs. It goes over them
 * once for each {@link cairn.mirror.qtree.Section} of the stream, so nothing is remembered from one
 * to the next. The {@link cairn.mirror.qtree.Packer} lays out frames and leaves gaps for file data,
 * which workers fill side by side. Frames leave in order, so one small {@link
 * cairn.mirror.qtree.Position} says where the picker and all the workers go on.
 *
 * <p><b>Destination.</b> The {@link cairn.mirror.qtree.InodeMap}, a hidden file, leads from the
 * source's inodes to the copies. The {@link cairn.mirror.qtree.DirectoryStage} takes away every
 * name that has gone before it adds any, so no rename meets a cycle or a name that is still taken.
 * What has no name meanwhile waits in the {@link cairn.mirror.qtree.Purgatory}. The {@link
 * cairn.mirror.qtree.FileStage} then writes ACLs, named streams and data, and attributes last of
 * all.
 *
 * <p><b>After a cut</b> the destination has all that came before a checkpoint, and any part of the
 * rest, while its map may have lost any entry made since. It converges because each record says
 * what shall be and not what to do: a name that leads to the wrong file, or to one that the map
 * does not know, is cleared away, and a file that the map has lost is made again. That file is
 * newer than the checkpoint, so all its data is still to come.
 *
 * <p><b>Confinement.</b> A stream names no file of the destination. The map gains only the qtree's
 * top and what lies under a plain name in a directory that the map has already, so no stream
 * reaches anything else.
 *
 * <p>To roll a qtree back, the same stream runs within one volume, from the present to a snapshot.
 */
@NullMarked
package cairn.mirror.qtree;

import org.jspecify.annotations.NullMarked;
