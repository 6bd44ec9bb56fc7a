package cairn.api.snapshot;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A whiteboard service that decides which scheduled snapshots have had their time. The one with the
 * highest service ranking is asked, after each scheduled snapshot. One that throws, or does not
 * answer within ten seconds, is set aside, and nothing expires until it is registered again or
 * removed. Nothing expires in the 30 seconds after a policy comes or goes either.
 */
@ConsumerType
public interface RetentionPolicy {
  /** The service property with the name that {@code policy show} and events use. */
  String NAME = "cairn.policy.name";

  /** The kinds of scheduled snapshot, the rarest first. */
  enum Period {
    WEEKLY,
    NIGHTLY,
    HOURLY
  }

  /**
   * The snapshots of one period on one volume.
   *
   * @param keep how many the volume's schedule asks for; at least 1
   * @param snapshots in the order in which they were taken, whatever their times say
   */
  record Series(String volume, Period period, int keep, List<Snapshot> snapshots, Instant now) {}

  /**
   * The ids of those to delete. Whatever the answer, the newest stays, and so does any that is
   * held, locked or a clone's base. Several threads may ask at once.
   */
  Set<Long> expired(Series series);
}
