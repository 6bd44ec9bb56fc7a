package cairn.nfs.v4.op;

/** CLONE (RFC 7862 section 15.13). Only that of a whole file into an empty one is atomic. */
record Clone(Transfer transfer) implements Operation {
  @Override
  public void run(Compound compound) {
    transfer.run(compound, 0, _ -> compound.done());
  }
}
