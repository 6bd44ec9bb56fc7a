package cairn.nfs.v4.op;

import cairn.nfs.rpc.Identity;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.wire.Status;

/** BACKCHANNEL_CTL (RFC 8881 section 18.33). No client is ever called back, so nothing is kept. */
record BackChannelCtl() implements Operation {
  private static final int MAX_FLAVORS = 16;
  private static final int RPCSEC_GSS = 6;

  static BackChannelCtl read(XdrReader in) {
    in.readInt(); // The program.
    for (int left = in.readUpTo(MAX_FLAVORS); left > 0; left--) {
      int flavor = in.readInt();
      if (flavor == Identity.AUTH_SYS) {
        Identity.readSystem(in);
      } else if (flavor == RPCSEC_GSS) {
        in.readInt(); // The service, and two handles.
        in.skipOpaque();
        in.skipOpaque();
      } else {
        Status.INVAL.unless(flavor == Identity.AUTH_NONE);
      }
    }
    return new BackChannelCtl();
  }

  @Override
  public void run(Compound compound) {
    compound.done();
  }
}
