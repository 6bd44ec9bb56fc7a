package cairn.nfs.v4.op;

/** An operation whose arguments have been decoded. */
interface Operation {
  /** Ends, at once or later, in {@link Compound#done} or in a refusal. */
  void run(Compound compound);

  /** The most that its result takes. */
  default int resultBytes() {
    return 128;
  }
}
