package cairn.nfs.v3;

import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.nfs.rpc.XdrWriter;

/** READ (RFC 1813 section 3.3.6). The file system reads straight into the reply. */
final class Read {
  /** The attributes, the count, the end-of-file flag and the data's length. */
  private static final int BEFORE_DATA_BYTES = Fattr.POST_OP_BYTES + 3 * Integer.BYTES;

  private Read() {}

  static void serve(NfsCall call) {
    Handle file = call.readHandle();
    long asked = call.arguments().readLong();
    long offsetBytes =
        Long.compareUnsigned(asked, FileService.MAX_FILE_BYTES) > 0
            ? FileService.MAX_FILE_BYTES
            : asked;
    int countBytes = call.arguments().readAtMost(FileService.MAX_TRANSFER_BYTES);
    int resultBytes = BEFORE_DATA_BYTES + XdrWriter.padded(countBytes);
    call.reserve(
        resultBytes,
        () -> {
          XdrWriter out = call.startResult(resultBytes);
          call.submit(
              new FileRequest.Read(file, offsetBytes, out.window(BEFORE_DATA_BYTES, countBytes)),
              data -> {
                Fattr.writePostOp(out, data.attributes());
                out.writeInt(data.lengthBytes()).writeBoolean(data.end());
                call.send(out.writeInPlace(data.lengthBytes()));
              });
        });
  }
}
