package cairn.nfs.v4.op;

import static java.nio.charset.StandardCharsets.UTF_8;

import cairn.api.node.Node;
import cairn.nfs.rpc.Digests;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.state.Client;
import cairn.nfs.v4.state.Clients;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.Status;
import java.util.HexFormat;

/** EXCHANGE_ID (RFC 8881 section 18.35). Each of the filer's addresses is a server of its own. */
record ExchangeId(long verifier, byte[] owner, int flags) implements Operation {
  private static final int USE_NON_PNFS = 0x1_0000;
  private static final int UPDATE = 0x4000_0000;
  private static final int CONFIRMED = 0x8000_0000;

  /**
   * What a client may say: that it can follow a move, wants state bound to users, and its roles.
   */
  private static final int KNOWN_FLAGS = 0x3 | 0x100 | 0x7_0000 | UPDATE;

  /** Known from version 4.2 on. */
  private static final int SUPP_FENCE_OPS = 0x4;

  private static final int SP4_NONE = 0;
  private static final int SP4_SSV = 2;
  private static final int NAME_BYTES = 16;
  private static final int NFS_PORT = 2049;

  static ExchangeId read(Arguments arguments) {
    XdrReader in = arguments.in();
    var operation =
        new ExchangeId(in.readLong(), in.readOpaque(Fields.MAX_OPAQUE_BYTES), in.readInt());
    // The other kinds of protection need RPCSEC_GSS.
    int protection = in.readUpTo(SP4_SSV);
    (protection == SP4_SSV ? Status.ENCR_ALG_UNSUPP : Status.INVAL).unless(protection == SP4_NONE);
    if (in.readBoolean()) {
      in.skipOpaque(); // The domain, name and date of its implementation.
      in.skipOpaque();
      in.readLong();
      in.readInt();
    }
    int known = KNOWN_FLAGS | (arguments.minorVersion() == 1 ? 0 : SUPP_FENCE_OPS);
    Status.INVAL.unless((operation.flags & ~known) == 0);
    return operation;
  }

  @Override
  public void run(Compound compound) {
    Status.PERM.unless(compound.namespace().mayAdmit());
    Node node = compound.services().node;
    byte[] address = compound.rpc.server().getAddress();
    String name = HexFormat.of().formatHex(Digests.of(address, owner), 0, NAME_BYTES);
    var claim = new Client.Claim(name, verifier, compound.uid(), compound.rpc.client());
    Clients.Introduction client =
        compound.services().clients.exchange(claim, (flags & UPDATE) != 0);

    XdrWriter out = compound.out().writeLong(client.id()).writeInt(client.nextSequence());
    out.writeInt(USE_NON_PNFS | (client.confirmed() ? CONFIRMED : 0)).writeInt(SP4_NONE);
    // The owner and the scope. A client reclaims only if they outlast a restart.
    byte[] port = Integer.toString(node.port(NFS_PORT)).getBytes(UTF_8);
    byte[] server = Digests.of(node.name().getBytes(UTF_8), address, port);
    out.writeLong(0).writeOpaque(server).writeOpaque(server).writeBoolean(false);
    compound.done();
  }
}
