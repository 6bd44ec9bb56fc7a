package cairn.nfs.v4.op;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.StateId;
import cairn.nfs.v4.wire.Status;

/** SEEK (RFC 7862 section 15.11). */
record Seek(StateId id, long offsetBytes, boolean hole) implements Operation {
  static Seek read(XdrReader in) {
    return new Seek(StateId.read(in), Fields.readClamped(in), in.readBoolean());
  }

  @Override
  public void run(Compound compound) {
    Handle file = compound.cursor.file().file();
    compound.await(
        DataAccess.toRead(compound, id),
        caller ->
            compound.submit(
                caller,
                new FileRequest.GetAttributes(file),
                attributes -> {
                  Status.NXIO.unless(offsetBytes < attributes.sizeBytes());
                  compound.answer(
                      compound
                          .files()
                          .submit(caller, new FileRequest.Seek(file, offsetBytes, hole)),
                      found ->
                          compound
                              .out()
                              .writeBoolean(found >= attributes.sizeBytes())
                              .writeLong(found));
                }));
  }
}
