package cairn.wip.policy;

import cairn.api.layout.WrittenBlock;

/** Says whether an old block can give up its pvbn. */
final class ConditionVerifier {
  /** What stands in the way. */
  enum Obstacle {
    /** Another reference goes on using the old block, and that file's layout counts too. */
    DENSE,
    /** An aggregate snapshot names the pvbn itself, so there is no map to point at a copy. */
    LOCKED,
    NONE
  }

  private ConditionVerifier() {}

  static Obstacle verify(WrittenBlock block) {
    if (block.dense()) {
      return Obstacle.DENSE;
    }
    return block.locked() ? Obstacle.LOCKED : Obstacle.NONE;
  }
}
