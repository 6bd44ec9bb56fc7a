package cairn.nfs.v4.op;

import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.wire.Status;

/** READLINK (RFC 8881 section 18.24). */
record ReadLink() implements Operation {
  @Override
  public int resultBytes() {
    return Integer.BYTES + FileService.MAX_LINK_TARGET_BYTES;
  }

  @Override
  public void run(Compound compound) {
    Status.WRONG_TYPE.unless(compound.cursor.current() instanceof Place.Exported);
    Place.Exported file = compound.cursor.file();
    compound.answer(
        compound.files().submit(file.caller(), new FileRequest.ReadLink(file.file())),
        link -> compound.out().writeOpaque(link.target()));
  }
}
