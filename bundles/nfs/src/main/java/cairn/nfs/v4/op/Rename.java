package cairn.nfs.v4.op;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.wire.Fields;

/** RENAME (RFC 8881 section 18.26). */
record Rename(FileName from, FileName to) implements Operation {
  @Override
  public void run(Compound compound) {
    Handle source = compound.cursor.source().file();
    Place.Exported directory = compound.cursor.writable();
    compound.answer(
        compound
            .files()
            .submit(
                compound.onceOnly(directory),
                new FileRequest.Rename(source, from, directory.file(), to)),
        renamed -> {
          Fields.writeChange(compound.out(), renamed.from());
          Fields.writeChange(compound.out(), renamed.to());
        });
  }
}
