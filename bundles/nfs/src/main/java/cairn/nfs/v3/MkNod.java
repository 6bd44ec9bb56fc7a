package cairn.nfs.v3;

import cairn.api.fs.FileName;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.nfs.common.TypeCodes;
import cairn.nfs.rpc.XdrReader;
import java.util.List;

/** MKNOD (RFC 1813 section 3.3.11). */
final class MkNod {
  private static final List<FileType> SPECIAL =
      List.of(FileType.BLOCK_DEVICE, FileType.CHARACTER_DEVICE, FileType.SOCKET, FileType.FIFO);

  private MkNod() {}

  static void serve(NfsCall call) {
    XdrReader in = call.arguments();
    Handle directory = call.readHandle();
    FileName name = call.readName();
    int code = in.readInt();
    FileType type =
        SPECIAL.stream()
            .filter(special -> TypeCodes.of(special) == code)
            .findFirst()
            .orElseThrow(Status.BADTYPE::refusal);
    NewAttributes attributes = Sattr.read(in);
    boolean isDevice = type == FileType.BLOCK_DEVICE || type == FileType.CHARACTER_DEVICE;
    long device = isDevice ? in.readLong() : 0;
    Create.make(call, directory, name, new NewFile.Special(type, device), attributes);
  }
}
