package cairn.api.layout;

/** What became of a block that overwrote another, or that was to lie in order. */
public enum Outcome {
  /** It has the old block's pvbn, and no snapshot needed the old block. */
  IN_PLACE,
  /** It has the old block's pvbn, and the old block was copied out. */
  DISPLACED,
  /** It lies in order in a plot. */
  IN_ORDER,
  /** Anywhere: the file is not marked, and no policy selected it. */
  UNMARKED,
  /** Anywhere: the file is marked, but there was no policy, or it failed. */
  NO_POLICY,
  /** Anywhere: the old block is dense. */
  DENSE,
  /** Anywhere: an aggregate snapshot has locked the old block. */
  LOCKED,
  /** Anywhere: the policy said so, for a reason of its own. */
  DECLINED,
  /** Anywhere: there was no room for the copy or the plot, or its place in the plot is taken. */
  NO_ROOM,
  /** Anywhere: the old block, which a snapshot holds, cannot be read. */
  DAMAGED
}
