package cairn.nfs.v4.op;

import cairn.nfs.rpc.XdrException;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.state.Channel;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.Status;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A decoded COMPOUND (RFC 8881 section 16.2).
 *
 * @param declared how many operations it says that it has
 * @param steps those up to the first that cannot be served, which is there as its refusal
 */
record Request(byte[] tag, int minorVersion, int declared, List<Step> steps, int lengthBytes) {
  /** The network gives memory for a long reply only to a request up to this long. */
  private static final int SHORT_BYTES = 16 << 10;

  /** The status, the tag's length and the count. */
  private static final int HEADER_BYTES = 3 * Integer.BYTES;

  record Step(int opcode, Operation operation) {}

  /** The services are null while the file system is away. */
  static Request read(XdrReader in, @Nullable Services services) {
    byte[] tag = in.readOpaque(Fields.MAX_OPAQUE_BYTES);
    int minorVersion = in.readInt();
    int declared = in.readAtMost(Integer.MAX_VALUE);
    List<Step> steps = new ArrayList<>();
    var request = new Request(tag, minorVersion, declared, steps, in.messageBytes());
    // The first operation refuses a compound that has too many.
    int count = !request.isKnown() ? 0 : declared > Channel.MAX.operations() ? 1 : declared;
    while (steps.size() < count) {
      int number = in.readInt();
      int opcode = Opcodes.isLegal(number, minorVersion) ? number : Opcodes.ILLEGAL;
      try {
        checkPosition(opcode, steps.size(), declared);
        if (services == null) {
          throw Status.DELAY.refusal();
        }
        steps.add(
            new Step(opcode, Opcodes.read(opcode, new Arguments(in, minorVersion, services))));
      } catch (Status.Refusal | XdrException refusal) {
        steps.add(
            new Step(
                opcode,
                _ -> {
                  throw refusal;
                }));
        break;
      }
    }
    in.skipRest();
    return request;
  }

  boolean isKnown() {
    return minorVersion == 1 || minorVersion == 2;
  }

  /** The room that its result gets. */
  int resultBytes() {
    long bytes = (long) HEADER_BYTES + XdrWriter.padded(tag.length);
    for (Step step : steps) {
      bytes += 2 * Integer.BYTES + step.operation().resultBytes();
    }
    return (int)
        Math.min(bytes, lengthBytes > SHORT_BYTES ? lengthBytes : Channel.MAX.replyBytes());
  }

  private static void checkPosition(int opcode, int position, int declared) {
    if (opcode == Opcodes.SEQUENCE) {
      Status.SEQUENCE_POS.unless(position == 0);
    } else if (opcode != Opcodes.ILLEGAL
        && (position == 0 || opcode == Opcodes.BIND_CONN_TO_SESSION)) {
      Status.OP_NOT_IN_SESSION.unless(Opcodes.needsNoSession(opcode));
      Status.NOT_ONLY_OP.unless(declared == 1);
    }
  }
}
