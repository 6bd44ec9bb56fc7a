package cairn.nfs.v3;

import cairn.api.fs.FileName;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;

/** SYMLINK (RFC 1813 section 3.3.10). */
final class SymLink {
  private SymLink() {}

  static void serve(NfsCall call) {
    Handle directory = call.readHandle();
    FileName name = call.readName();
    NewAttributes attributes = Sattr.read(call.arguments());
    byte[] target = call.readText(FileService.MAX_LINK_TARGET_BYTES);
    Create.make(call, directory, name, new NewFile.SymbolicLink(target), attributes);
  }
}
