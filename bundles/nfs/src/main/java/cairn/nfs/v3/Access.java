package cairn.nfs.v3;

import cairn.api.fs.Handle;
import cairn.nfs.common.AccessBits;

/** ACCESS (RFC 1813 section 3.3.4). It never grants a right that was not asked about. */
final class Access {
  private Access() {}

  static void serve(NfsCall call) {
    Handle file = call.readHandle();
    int asked = call.arguments().readInt();
    call.answer(
        AccessBits.question(file),
        (out, granted) -> {
          Fattr.writePostOp(out, granted.attributes());
          out.writeInt(asked & AccessBits.of(granted, call.isWritable()));
        });
  }
}
