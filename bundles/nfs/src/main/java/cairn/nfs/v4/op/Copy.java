package cairn.nfs.v4.op;

import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.wire.Status;

/** COPY (RFC 7862 section 15.2), within one export, and done before its reply. */
record Copy(Transfer transfer) implements Operation {
  /** The client asks again for the rest. */
  private static final long MAX_BYTES = 256 << 20;

  static Copy read(XdrReader in) {
    Transfer transfer = Transfer.read(in);
    in.readBoolean(); // Whether it must be consecutive, and synchronous. It is both.
    in.readBoolean();
    Status.NOTSUPP.unless(in.readInt() == 0); // Other servers to copy from.
    return new Copy(transfer);
  }

  @Override
  public void run(Compound compound) {
    transfer.run(
        compound,
        MAX_BYTES,
        done -> {
          XdrWriter out = compound.out().writeBoolean(false).writeLong(done.lengthBytes());
          out.writeInt(Write.FILE_SYNC)
              .writeLong(done.verifier())
              .writeBoolean(true)
              .writeBoolean(true);
          compound.done();
        });
  }
}
