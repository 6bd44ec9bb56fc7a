package cairn.nfs.v3;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;

/**
 * LOOKUP (RFC 1813 section 3.3.3). The top of an export is its own parent, and the parent of its
 * copy in a snapshot is its {@code .snapshot}.
 */
final class Lookup {
  static final FileName PARENT = FileName.of("..");

  private static final FileName SELF = FileName.of(".");

  private Lookup() {}

  static void serve(NfsCall call) {
    Handle directory = call.readHandle();
    FileName asked = call.readName();
    boolean up = asked.equals(PARENT);
    boolean overTop = up && call.export().isTop(directory);
    call.submit(
        new FileRequest.Lookup(directory, overTop ? SELF : asked, false),
        found -> {
          if (overTop) {
            call.submit(
                new FileRequest.GetAttributes(call.export().above(directory)),
                above -> reply(call, new Reply.Found(above, found.directory(), asked)));
          } else if (up) {
            call.requireInside(found.file().handle(), () -> reply(call, found));
          } else {
            reply(call, found);
          }
        });
  }

  private static void reply(NfsCall call, Reply.Found result) {
    call.succeed(
        result,
        (out, found) -> {
          call.writeHandle(out, found.file().handle());
          Fattr.writePostOp(out, found.file());
          Fattr.writePostOp(out, found.directory());
        });
  }
}
