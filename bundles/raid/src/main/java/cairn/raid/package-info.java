/**
 * RAID, from the disks up: which disk belongs to which array, and the commands that change that.
 *
 * <p>Nothing is kept outside the disks. Each has a label that says which disk it is, and each
 * member of an array has a superblock that says which disks the array trusts. A disk that the
 * newest superblock of no array claims, or names as failed, is a spare, whatever it once was.
 */
@NullMarked
package cairn.raid;

import org.jspecify.annotations.NullMarked;
