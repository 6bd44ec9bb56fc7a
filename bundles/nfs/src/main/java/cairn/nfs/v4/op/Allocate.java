package cairn.nfs.v4.op;

import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.StateId;
import cairn.nfs.v4.wire.Status;

/**
 * ALLOCATE (RFC 7862 section 15.1). What plainly cannot fit is refused before any of it is done.
 */
record Allocate(StateId id, long offsetBytes, long lengthBytes) implements Operation {
  static Allocate read(XdrReader in) {
    var operation = new Allocate(StateId.read(in), Fields.readSize(in), Fields.readSize(in));
    Status.INVAL.unless(operation.lengthBytes > 0);
    Status.FBIG.unless(operation.offsetBytes + operation.lengthBytes <= FileService.MAX_FILE_BYTES);
    return operation;
  }

  @Override
  public void run(Compound compound) {
    Handle file = compound.cursor.file().file();
    compound.await(
        DataAccess.toWrite(compound, id),
        caller ->
            compound.submit(
                caller,
                new FileRequest.GetSpace(file),
                space -> {
                  Status.NOSPC.unless(
                      lengthBytes - space.attributes().usedBytes() <= space.availableBytes());
                  Pieces.each(
                      compound,
                      lengthBytes,
                      (within, length) ->
                          compound
                              .files()
                              .submit(
                                  caller,
                                  new FileRequest.Allocate(file, offsetBytes + within, length)),
                      _ -> compound.done());
                }));
  }
}
