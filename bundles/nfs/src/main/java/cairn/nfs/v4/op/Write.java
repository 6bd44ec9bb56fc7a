package cairn.nfs.v4.op;

import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.StateId;
import java.nio.ByteBuffer;

/** WRITE (RFC 8881 section 18.32). DATA_SYNC is served as FILE_SYNC, which costs the same. */
record Write(StateId id, long offsetBytes, boolean stable, ByteBuffer data) implements Operation {
  static final int FILE_SYNC = 2;

  private static final int UNSTABLE = 0;

  static Write read(XdrReader in) {
    var operation =
        new Write(
            StateId.read(in),
            Fields.readSize(in),
            in.readUpTo(FILE_SYNC) != UNSTABLE,
            in.readInPlace(in.readLength()));
    operation.data.limit(
        Math.min(
            operation.data.limit(), operation.data.position() + FileService.MAX_TRANSFER_BYTES));
    return operation;
  }

  @Override
  public void run(Compound compound) {
    var request = new FileRequest.Write(compound.cursor.file().file(), offsetBytes, data, stable);
    compound.answer(
        DataAccess.toWrite(compound, id)
            .thenCompose(caller -> compound.files().submit(caller, request)),
        written ->
            compound
                .out()
                .writeInt((int) written.lengthBytes())
                .writeInt(stable ? FILE_SYNC : UNSTABLE)
                .writeLong(written.verifier()));
  }
}
