package cairn.wip.policy;

import cairn.api.layout.Placement;
import cairn.api.layout.WrittenBlock;

/**
 * Clears an old block's pvbn for the new block. A volume snapshot names only the old vvbn, so its
 * image stays whole if that vvbn is pointed at a copy. The snapshot is what fragments.
 */
final class ImageDisplacement {
  private ImageDisplacement() {}

  static Placement vacate(WrittenBlock block) {
    return block.held() ? Placement.DISPLACE : Placement.IN_PLACE;
  }
}
