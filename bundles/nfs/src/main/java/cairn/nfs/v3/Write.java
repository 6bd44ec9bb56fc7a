package cairn.nfs.v3;

import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.nfs.rpc.XdrException;
import cairn.nfs.rpc.XdrReader;
import java.nio.ByteBuffer;

/** WRITE (RFC 1813 section 3.3.7). DATA_SYNC is served as FILE_SYNC, which costs the same. */
final class Write {
  private static final int UNSTABLE = 0;
  private static final int FILE_SYNC = 2;

  private Write() {}

  static void serve(NfsCall call) {
    XdrReader in = call.arguments();
    Handle file = call.readHandle();
    long offsetBytes = in.readLong();
    int countBytes = in.readInt();
    boolean stable = in.readUpTo(FILE_SYNC) != UNSTABLE;
    if (in.readLength() != countBytes) {
      throw new XdrException("the count is not the length of the data");
    }
    ByteBuffer data = in.readInPlace(Math.min(countBytes, FileService.MAX_TRANSFER_BYTES));
    if (offsetBytes < 0 || offsetBytes > FileService.MAX_FILE_BYTES - data.remaining()) {
      throw Status.FBIG.refusal();
    }
    call.answer(
        new FileRequest.Write(file, offsetBytes, data, stable),
        (out, written) -> {
          Fattr.writeChange(out, written.file());
          out.writeInt((int) written.lengthBytes()).writeInt(stable ? FILE_SYNC : UNSTABLE);
          out.writeLong(written.verifier());
        });
  }
}
