package cairn.nfs.v3;

import cairn.api.fs.FileRequest;

/** FSSTAT (RFC 1813 section 3.3.18). No space is set aside for root, so free is available. */
final class FsStat {
  private FsStat() {}

  static void serve(NfsCall call) {
    call.answer(
        new FileRequest.GetSpace(call.readHandle()),
        (out, space) -> {
          Fattr.writePostOp(out, space.attributes());
          out.writeLong(space.totalBytes());
          out.writeLong(space.availableBytes()).writeLong(space.availableBytes());
          out.writeLong(space.totalFiles());
          out.writeLong(space.availableFiles()).writeLong(space.availableFiles());
          out.writeInt(0); // For how many seconds these will hold.
        });
  }
}
