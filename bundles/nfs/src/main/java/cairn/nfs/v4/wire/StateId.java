package cairn.nfs.v4.wire;

import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;

/**
 * {@code stateid4} (RFC 8881 section 8.2).
 *
 * @param version grows with each change of the state; 0 from a client means the newest
 * @param run differs from one start of the server to the next
 */
public record StateId(int version, int run, long number) {
  /** For an access without an open. */
  public static final StateId ANONYMOUS = new StateId(0, 0, 0);

  /** The same, from a client that wants to read whatever others deny. It gets no more. */
  public static final StateId BYPASS = new StateId(-1, -1, -1);

  /** Stands for the one that the compound has last been given. */
  public static final StateId CURRENT = new StateId(1, 0, 0);

  public static final StateId INVALID = new StateId(-1, 0, 0);

  public static StateId read(XdrReader in) {
    return new StateId(in.readInt(), in.readInt(), in.readLong());
  }

  public void write(XdrWriter out) {
    out.writeInt(version).writeInt(run).writeLong(number);
  }

  public boolean isWithoutOpen() {
    return equals(ANONYMOUS) || equals(BYPASS);
  }

  public StateId withVersion(int other) {
    return new StateId(other, run, number);
  }

  /** After one more change. */
  public StateId next() {
    return new StateId(version == -1 ? 1 : version + 1, run, number);
  }
}
