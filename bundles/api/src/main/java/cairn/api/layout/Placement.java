package cairn.api.layout;

/** Where a policy wants a written block. */
public enum Placement {
  /** At any free pvbn. Always allowed. */
  ANYWHERE,
  /** At the old block's pvbn. Allowed if that block is not dense, locked or held. */
  IN_PLACE,
  /**
   * At the old block's pvbn, once the old block has been copied out for the snapshots that hold it.
   * Allowed if that block is not dense or locked.
   */
  DISPLACE,
  /**
   * Where it lies in order with the other blocks of the same 4 MiB of the file. The first such
   * block has a plot of 4 MiB set aside, which takes no space until it is written. Always allowed.
   */
  IN_ORDER
}
