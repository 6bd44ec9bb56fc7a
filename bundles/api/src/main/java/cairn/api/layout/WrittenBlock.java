package cairn.api.layout;

/**
 * A written block, and what is known of the old block that it replaces.
 *
 * @param fbn its number in the file
 * @param overwrites whether there is an old block; if not, the rest is false
 * @param dense whether the old block has another reference, or belongs to a clone's parent
 * @param locked whether an aggregate snapshot has the old block's pvbn
 * @param held whether a volume snapshot has the old block's vvbn
 */
public record WrittenBlock(
    long fbn, boolean overwrites, boolean dense, boolean locked, boolean held) {}
