package cairn.nfs.v4.op;

import cairn.nfs.rpc.XdrReader;

/** PUTFH (RFC 8881 section 18.19). This is where a client is admitted to an export. */
record PutFh(byte[] handle) implements Operation {
  private static final int MAX_HANDLE_BYTES = 128;

  static PutFh read(XdrReader in) {
    return new PutFh(in.readOpaque(MAX_HANDLE_BYTES));
  }

  @Override
  public void run(Compound compound) {
    compound.cursor.moveTo(compound.namespace().resolve(handle));
    compound.done();
  }
}
