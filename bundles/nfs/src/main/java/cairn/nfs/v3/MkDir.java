package cairn.nfs.v3;

import cairn.api.fs.FileName;
import cairn.api.fs.Handle;
import cairn.api.fs.NewFile;

/** MKDIR (RFC 1813 section 3.3.9). */
final class MkDir {
  private MkDir() {}

  static void serve(NfsCall call) {
    Handle directory = call.readHandle();
    FileName name = call.readName();
    Create.make(call, directory, name, new NewFile.Directory(), Sattr.read(call.arguments()));
  }
}
