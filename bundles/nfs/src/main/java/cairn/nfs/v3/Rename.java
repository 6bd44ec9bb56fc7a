package cairn.nfs.v3;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;

/** RENAME (RFC 1813 section 3.3.14). */
final class Rename {
  private Rename() {}

  static void serve(NfsCall call) {
    Handle fromDirectory = call.readHandle();
    FileName fromName = call.readName();
    Handle toDirectory = call.readHandle();
    FileName toName = call.readName();
    call.answer(
        new FileRequest.Rename(fromDirectory, fromName, toDirectory, toName),
        (out, renamed) -> {
          Fattr.writeChange(out, renamed.from());
          Fattr.writeChange(out, renamed.to());
        });
  }
}
