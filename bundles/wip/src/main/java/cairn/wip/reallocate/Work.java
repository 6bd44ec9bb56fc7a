package cairn.wip.reallocate;

/** Something to lay out, a short step at a time. For one thread at a time. */
interface Work {
  /** Takes a step, and says whether there is more. */
  boolean step();

  Tally tally();

  /** From 0 to 1; NaN if the whole is not known. */
  double fractionDone();
}
