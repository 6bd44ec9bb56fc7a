package cairn.mirror.state;

import cairn.mirror.protocol.Mark;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The snapshot that is on its way.
 *
 * @param checkpoints the last two, the newest first. The source may not have stored the newest.
 * @param complete whether all of it is here, and only the switch is left
 */
public record Flight(Plan plan, List<Checkpoint> checkpoints, boolean complete) {
  /**
   * What was decided before it began.
   *
   * @param shows whether clients see it once it is here
   * @param foreign a volume's snapshots that the source no longer had
   * @param commonCount how many others it had. Their blocks are left out, so if one of them is
   *     deleted here, the transfer starts again.
   */
  public record Plan(
      UUID snapshot,
      Mark origin,
      long takenMillis,
      @Nullable UUID base,
      boolean shows,
      List<UUID> foreign,
      int commonCount) {}

  /**
   * A durable point of the stream.
   *
   * @param state the destination engine's, in Base64
   * @param doneBytes how much of the transfer came before
   */
  public record Checkpoint(long number, String state, long doneBytes) {}

  public static Flight of(Plan plan) {
    return new Flight(plan, List.of(), false);
  }

  public Flight with(List<Checkpoint> newCheckpoints) {
    return new Flight(plan, newCheckpoints, complete);
  }
}
