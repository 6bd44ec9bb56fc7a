package cairn.nfs.v3;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;

/** PATHCONF (RFC 1813 section 3.3.20). */
final class PathConf {
  private PathConf() {}

  static void serve(NfsCall call) {
    call.answer(
        new FileRequest.GetAttributes(call.readHandle()),
        (out, attributes) -> {
          Fattr.writePostOp(out, attributes);
          out.writeInt(FileService.MAX_LINKS).writeInt(FileName.MAX_CHARACTERS);
          out.writeBoolean(true); // A long name is refused, not cut.
          out.writeBoolean(true); // Only root gives a file away.
          out.writeBoolean(false); // Case is not ignored,
          out.writeBoolean(true); // and it is kept.
        });
  }
}
