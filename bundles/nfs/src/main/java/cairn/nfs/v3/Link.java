package cairn.nfs.v3;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;

/** LINK (RFC 1813 section 3.3.15). */
final class Link {
  private Link() {}

  static void serve(NfsCall call) {
    Handle file = call.readHandle();
    Handle directory = call.readHandle();
    call.answer(
        new FileRequest.Link(directory, call.readName(), file),
        (out, linked) -> {
          Fattr.writePostOp(out, linked.file());
          Fattr.writeChange(out, linked.directory());
        });
  }
}
