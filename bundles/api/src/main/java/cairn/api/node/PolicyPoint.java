package cairn.api.node;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Registered by a bundle that leaves a decision to policies, to list them in {@code policy show}.
 */
@ConsumerType
public interface PolicyPoint {
  /** What part a policy plays. */
  enum State {
    ACTIVE,
    /** One with a higher ranking decides. */
    STANDBY,
    /** It has failed, and is not asked until it is registered again. */
    SET_ASIDE
  }

  /**
   * One policy.
   *
   * @param decides the decision, in one word, such as {@code retention}
   * @param problem why it is set aside; null if it is not
   */
  record Policy(String decides, String name, int ranking, State state, @Nullable String problem) {}

  /** The highest ranking first. It never waits, and calls no policy. */
  List<Policy> policies();
}
