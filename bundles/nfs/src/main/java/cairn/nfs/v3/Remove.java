package cairn.nfs.v3;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;

/** REMOVE and RMDIR (RFC 1813 sections 3.3.12 and 3.3.13). */
final class Remove {
  private Remove() {}

  static void serve(NfsCall call, boolean isDirectory) {
    Handle parent = call.readHandle();
    call.answer(new FileRequest.Remove(parent, call.readName(), isDirectory), Fattr::writeChange);
  }
}
