package cairn.fs.policy;

import cairn.api.layout.Placement;
import cairn.api.layout.WriteAllocationPolicy;
import cairn.api.layout.WrittenBlock;
import cairn.api.layout.WrittenFile;
import java.util.List;

/** A written file and its blocks, as a policy is asked about them. */
public record Offer(WrittenFile file, List<WrittenBlock> blocks) {
  /**
   * Asks a policy, and checks its answer.
   *
   * @return a placement for each block, or none if it does not select the file
   */
  List<Placement> putTo(WriteAllocationPolicy policy) {
    if (!policy.selects(file)) {
      return List.of();
    }
    List<Placement> placements = List.copyOf(policy.place(file, List.copyOf(blocks)));
    if (placements.size() != blocks.size()) {
      throw new BadAnswer(
          "gave %d placements for %d blocks".formatted(placements.size(), blocks.size()));
    }
    for (int index = 0; index < blocks.size(); index++) {
      if (!isAllowed(placements.get(index), blocks.get(index))) {
        throw new BadAnswer("answered " + placements.get(index) + " for " + blocks.get(index));
      }
    }
    return placements;
  }

  private static boolean isAllowed(Placement placement, WrittenBlock block) {
    boolean movable = block.overwrites() && !block.dense() && !block.locked();
    return switch (placement) {
      case ANYWHERE, IN_ORDER -> true;
      case DISPLACE -> movable;
      case IN_PLACE -> movable && !block.held();
    };
  }

  /** Its message follows the policy's name. */
  static final class BadAnswer extends RuntimeException {
    private static final long serialVersionUID = 1;

    BadAnswer(String message) {
      super(message, null, false, false);
    }
  }
}
