package cairn.nfs.v3;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;

/** COMMIT (RFC 1813 section 3.3.21). It covers the whole file, whatever range is named. */
final class Commit {
  private Commit() {}

  static void serve(NfsCall call) {
    Handle file = call.readHandle();
    call.arguments().readLong(); // The offset.
    call.arguments().readInt(); // The count.
    call.answer(
        new FileRequest.Commit(file),
        (out, committed) -> {
          Fattr.writeChange(out, committed.file());
          out.writeLong(committed.verifier());
        });
  }
}
