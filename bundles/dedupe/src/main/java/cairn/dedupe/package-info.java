/**
 * Finds equal blocks and has the file system share them, and offers the commands that clone.
 *
 * <p>Every block has a checksum already, so a {@link cairn.dedupe.Scan} reads only metadata until
 * two blocks have the same one. The first block seen with a checksum goes into the {@link
 * cairn.dedupe.FingerprintTable}, and each later one is offered to the file system as its
 * duplicate. The file system compares the bytes, and checks that neither file has changed, in the
 * same operation that shares the block. So nothing here can damage a file: a wrong or stale guess
 * only costs a read.
 *
 * <p>A checksum has 32 bits, and all blocks that end with their own CRC have the same. So a block
 * that was refused gets a second fingerprint, its checksum with a digest of its bytes, and is
 * matched under that. However many blocks have one checksum, each is compared at most twice.
 *
 * <p>The table has a fixed size. A pass over the volume attends to one range of checksums, and when
 * the table fills, the top of the range is left to the next pass. Equal blocks have equal
 * checksums, so they meet in the same pass. Between passes one number is the whole state of a scan,
 * and the {@link cairn.dedupe.Ledger} keeps it with the volume. A pass that is cut short starts
 * again, but skips what it has shared without reading it.
 *
 * <p>The {@link cairn.dedupe.Deduplicator} runs the scans of a node in turn, a short step at a
 * time, and rests between the steps while clients are busy.
 */
@NullMarked
package cairn.dedupe;

import org.jspecify.annotations.NullMarked;
