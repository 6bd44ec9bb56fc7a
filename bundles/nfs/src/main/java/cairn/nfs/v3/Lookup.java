package cairn.nfs.v3;

import cairn.api.fs.Caller;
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

  /** How far below a directory export {@code ..} works. It bounds the work, and the stack. */
  private static final int MAX_DEPTH = 256;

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
          } else if (up && !call.export().isWholeVolume()) {
            replyIfInside(call, found, found.file().handle(), 0);
          } else {
            reply(call, found);
          }
        });
  }

  /**
   * A directory may have been moved out of the export since its handle was issued, or into it since
   * a snapshot was taken.
   */
  private static void replyIfInside(NfsCall call, Reply.Found found, Handle ancestor, int depth) {
    if (call.export().isTop(ancestor)) {
      reply(call, found);
      return;
    }
    call.submit(
        Caller.SYSTEM,
        new FileRequest.Lookup(ancestor, PARENT, false),
        above -> {
          if (above.file().handle().equals(ancestor) || depth == MAX_DEPTH) {
            throw Status.ACCES.refusal();
          }
          replyIfInside(call, found, above.file().handle(), depth + 1);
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
