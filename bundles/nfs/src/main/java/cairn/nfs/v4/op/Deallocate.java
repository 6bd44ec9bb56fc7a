package cairn.nfs.v4.op;

import cairn.api.fs.FileRequest;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.StateId;

/** DEALLOCATE (RFC 7862 section 15.4). */
record Deallocate(StateId id, long offsetBytes, long lengthBytes) implements Operation {
  static Deallocate read(XdrReader in) {
    return new Deallocate(StateId.read(in), Fields.readClamped(in), Fields.readClamped(in));
  }

  @Override
  public void run(Compound compound) {
    var request = new FileRequest.Punch(compound.cursor.file().file(), offsetBytes, lengthBytes);
    compound.await(
        DataAccess.toWrite(compound, id)
            .thenCompose(caller -> compound.files().submit(caller, request)),
        _ -> compound.done());
  }
}
