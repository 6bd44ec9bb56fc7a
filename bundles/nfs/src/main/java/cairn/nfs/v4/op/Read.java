package cairn.nfs.v4.op;

import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.StateId;

/** READ (RFC 8881 section 18.22). The file system reads straight into the reply. */
record Read(StateId id, long offsetBytes, int countBytes) implements Operation {
  /** The end-of-file flag and the data's length. */
  private static final int BEFORE_DATA_BYTES = 2 * Integer.BYTES;

  static Read read(XdrReader in) {
    return new Read(
        StateId.read(in), Fields.readClamped(in), in.readAtMost(FileService.MAX_TRANSFER_BYTES));
  }

  @Override
  public int resultBytes() {
    return BEFORE_DATA_BYTES + XdrWriter.padded(countBytes);
  }

  @Override
  public void run(Compound compound) {
    Handle file = compound.cursor.file().file();
    int roomBytes =
        compound.roomBytes(BEFORE_DATA_BYTES + Math.min(countBytes, Integer.BYTES))
            - BEFORE_DATA_BYTES;
    XdrWriter out = compound.out();
    var request =
        new FileRequest.Read(
            file,
            offsetBytes,
            out.window(BEFORE_DATA_BYTES, Math.min(countBytes, roomBytes & -Integer.BYTES)));
    compound.answer(
        DataAccess.toRead(compound, id)
            .thenCompose(caller -> compound.files().submit(caller, request)),
        data -> out.writeBoolean(data.end()).writeInPlace(data.lengthBytes()));
  }
}
