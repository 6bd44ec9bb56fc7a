package cairn.nfs.v4.op;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.wire.Fields;

/** LINK (RFC 8881 section 18.9). */
record Link(FileName name) implements Operation {
  @Override
  public void run(Compound compound) {
    Handle file = compound.cursor.source().file();
    Place.Exported directory = compound.cursor.writable();
    compound.answer(
        compound
            .files()
            .submit(
                compound.onceOnly(directory), new FileRequest.Link(directory.file(), name, file)),
        linked -> Fields.writeChange(compound.out(), linked.directory()));
  }
}
