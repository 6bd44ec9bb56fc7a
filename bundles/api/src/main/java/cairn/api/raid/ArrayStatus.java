package cairn.api.raid;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The health of an array.
 *
 * @param work the rebuilds, joins and scrubs under way
 */
public record ArrayStatus(RaidLevel level, State state, List<Member> members, List<Work> work) {
  /** How much protection is left. */
  public enum State {
    ONLINE,
    DEGRADED,
    RECONSTRUCTING,
    FAILED
  }

  /** What a member holds. */
  public enum Role {
    DATA,
    PARITY,
    DPARITY
  }

  /** Whether a member can be trusted. */
  public enum Health {
    ONLINE,
    MISSING,
    FAILED,
    RECONSTRUCTING,
    JOINING
  }

  /** One place in a group, and the disk that fills it or last did. */
  public record Member(int group, Role role, String disk, long sizeBytes, Health health) {}

  /**
   * Long work.
   *
   * @param what such as {@code rebuild of d6}
   * @param remaining null until there is enough to estimate from
   */
  public record Work(String what, double fractionDone, @Nullable Duration remaining) {}
}
