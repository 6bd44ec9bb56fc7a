/**
 * Long looks at a volume's consistency points: what snapshots hold, how they differ, and which
 * blocks files have.
 *
 * <p>They run on the caller's thread and wait for the disks, but take no lock. Each short step
 * holds the consistency point of its moment, so none holds up the next.
 */
@NullMarked
package cairn.fs.survey;

import org.jspecify.annotations.NullMarked;
