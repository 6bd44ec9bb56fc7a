package cairn.nfs.v3;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.nfs.rpc.XdrReader;

/** CREATE (RFC 1813 section 3.3.8). */
final class Create {
  private static final int UNCHECKED = 0;
  private static final int EXCLUSIVE = 2;

  private Create() {}

  static void serve(NfsCall call) {
    XdrReader in = call.arguments();
    Handle directory = call.readHandle();
    FileName name = call.readName();
    int how = in.readUpTo(EXCLUSIVE);
    if (how == EXCLUSIVE) {
      make(call, directory, name, new NewFile.Exclusive(in.readLong()), NewAttributes.NONE);
    } else {
      make(call, directory, name, new NewFile.Regular(how == UNCHECKED), Sattr.read(in));
    }
  }

  /** Makes a file of any kind. MKDIR, SYMLINK and MKNOD have the same result as CREATE. */
  static void make(
      NfsCall call, Handle directory, FileName name, NewFile what, NewAttributes attributes) {
    call.answer(
        new FileRequest.Create(directory, name, what, attributes),
        (out, made) -> {
          call.writeHandle(out.writeBoolean(true), made.file().handle());
          Fattr.writePostOp(out, made.file());
          Fattr.writeChange(out, made.directory());
        });
  }
}
