package cairn.nfs.v3;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.nfs.rpc.XdrReader;
import java.time.Instant;

/** SETATTR (RFC 1813 section 3.3.2). */
final class SetAttr {
  private SetAttr() {}

  static void serve(NfsCall call) {
    XdrReader in = call.arguments();
    Handle file = call.readHandle();
    NewAttributes values = Sattr.read(in);
    Instant guard = in.readBoolean() ? Sattr.readTime(in) : null;
    call.answer(new FileRequest.SetAttributes(file, values, guard), Fattr::writeChange);
  }
}
