package cairn.api.lock;

/**
 * A lease at one moment.
 *
 * @param epoch grows with each grant and each break
 * @param breaking whether a break awaits its acknowledgement
 */
public record LeaseState(Caching held, int epoch, boolean breaking) {
  public static final LeaseState NONE = new LeaseState(Caching.NONE, 0, false);
}
