package cairn.api.snapshot;

import cairn.api.fs.Attributes;
import org.jspecify.annotations.Nullable;

/**
 * An inode that differs between two images of a volume. If the two generations differ, one file was
 * deleted and another made.
 *
 * @param before null if it was free
 * @param after null if it is free
 * @param moved whether its primary name is in another directory, or another entry
 */
public record InodeChange(
    long inode, @Nullable Attributes before, @Nullable Attributes after, boolean moved) {}
