package cairn.nfs.v3;

import cairn.api.fs.FileRequest;

/** READLINK (RFC 1813 section 3.3.5). */
final class ReadLink {
  private ReadLink() {}

  static void serve(NfsCall call) {
    call.answer(
        new FileRequest.ReadLink(call.readHandle()),
        (out, link) -> {
          Fattr.writePostOp(out, link.attributes());
          out.writeOpaque(link.target());
        });
  }
}
