package cairn.nfs.v3;

import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;

/** FSINFO (RFC 1813 section 3.3.19). */
final class FsInfo {
  private static final int BLOCK_BYTES = 4096;
  private static final int HARD_LINKS = 0x01;
  private static final int SYMBOLIC_LINKS = 0x02;
  private static final int HOMOGENEOUS = 0x08;
  private static final int CAN_SET_TIME = 0x10;

  private FsInfo() {}

  static void serve(NfsCall call) {
    call.answer(
        new FileRequest.GetAttributes(call.readHandle()),
        (out, attributes) -> {
          Fattr.writePostOp(out, attributes);
          int transferBytes = FileService.MAX_TRANSFER_BYTES;
          // The largest size, the best size and the best multiple: of a READ, then of a WRITE.
          out.writeInt(transferBytes).writeInt(transferBytes).writeInt(BLOCK_BYTES);
          out.writeInt(transferBytes).writeInt(transferBytes).writeInt(BLOCK_BYTES);
          out.writeInt(ReadDir.MAX_RESULT_BYTES).writeLong(FileService.MAX_FILE_BYTES);
          out.writeInt(0).writeInt(1); // Times are exact to a nanosecond.
          out.writeInt(HARD_LINKS | SYMBOLIC_LINKS | HOMOGENEOUS | CAN_SET_TIME);
        });
  }
}
