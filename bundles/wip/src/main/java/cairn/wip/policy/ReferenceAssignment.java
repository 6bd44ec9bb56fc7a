package cairn.wip.policy;

import cairn.api.layout.Placement;
import cairn.api.layout.WrittenBlock;
import cairn.api.layout.WrittenFile;

/**
 * Chooses the pvbn of a selected file's block. Its vvbn is new in every case, which is how
 * snapshots and mirrors tell that it has changed.
 */
final class ReferenceAssignment {
  private ReferenceAssignment() {}

  static Placement assign(WrittenFile file, WrittenBlock block) {
    if (!block.overwrites()) {
      return Selector.wantsOrder(file) ? Placement.IN_ORDER : Placement.ANYWHERE;
    }
    return switch (ConditionVerifier.verify(block)) {
      case DENSE, LOCKED -> Placement.ANYWHERE;
      case NONE -> ImageDisplacement.vacate(block);
    };
  }
}
