package cairn.nfs.v4.op;

import cairn.api.fs.FileRequest;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.namespace.Place;

/** COMMIT (RFC 8881 section 18.3). It covers the whole file, whatever range is named. */
record Commit() implements Operation {
  static Commit read(XdrReader in) {
    in.readLong(); // The offset.
    in.readInt(); // The count.
    return new Commit();
  }

  @Override
  public void run(Compound compound) {
    Place.Exported file = compound.cursor.file();
    compound.answer(
        compound.files().submit(file.caller(), new FileRequest.Commit(file.file())),
        committed -> compound.out().writeLong(committed.verifier()));
  }
}
