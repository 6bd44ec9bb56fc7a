package cairn.nfs.v4.op;

/**
 * RECLAIM_COMPLETE (RFC 8881 section 18.51). No file system migrates, so one alone means nothing.
 */
record ReclaimComplete(boolean oneFileSystem) implements Operation {
  @Override
  public void run(Compound compound) {
    if (oneFileSystem) {
      compound.cursor.current();
    } else {
      compound.services().recovery.complete(compound.client());
    }
    compound.done();
  }
}
