/** What RAID keeps in the first and last MiB of each disk. {@code docs/raid.md} has the map. */
@NullMarked
package cairn.raid.format;

import org.jspecify.annotations.NullMarked;
