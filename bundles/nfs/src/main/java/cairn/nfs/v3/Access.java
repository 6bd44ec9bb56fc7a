package cairn.nfs.v3;

import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;

/** ACCESS (RFC 1813 section 3.3.4). It never grants a right that was not asked about. */
final class Access {
  private static final int READ = 0x01;
  private static final int LOOKUP = 0x02;
  private static final int MODIFY = 0x04;
  private static final int EXTEND = 0x08;
  private static final int DELETE = 0x10;
  private static final int EXECUTE = 0x20;

  private static final Set<Right> ALL = Collections.unmodifiableSet(EnumSet.allOf(Right.class));

  private Access() {}

  static void serve(NfsCall call) {
    Handle file = call.readHandle();
    int asked = call.arguments().readInt();
    int possible = call.isWritable() ? asked : asked & ~(MODIFY | EXTEND | DELETE);
    call.answer(
        new FileRequest.Access(file, ALL),
        (out, granted) -> {
          Fattr.writePostOp(out, granted.attributes());
          out.writeInt(possible & bits(granted));
        });
  }

  private static int bits(Reply.Granted granted) {
    int read = granted.rights().contains(Right.READ) ? READ : 0;
    boolean write = granted.rights().contains(Right.WRITE);
    boolean execute = granted.rights().contains(Right.EXECUTE);
    if (granted.attributes().type() == FileType.DIRECTORY) {
      return read | (execute ? LOOKUP : 0) | (write && execute ? MODIFY | EXTEND | DELETE : 0);
    }
    return read | (execute ? EXECUTE : 0) | (write ? MODIFY | EXTEND : 0);
  }
}
