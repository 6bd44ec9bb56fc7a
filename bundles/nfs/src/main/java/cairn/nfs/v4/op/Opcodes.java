package cairn.nfs.v4.op;

import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.wire.Bitmap;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.StateId;
import cairn.nfs.v4.wire.Status;

/** The numbers of the operations ({@code nfs_opnum4}), and the way from each to its code. */
final class Opcodes {
  static final int CREATE = 6;
  static final int LINK = 11;
  static final int REMOVE = 28;
  static final int RENAME = 29;
  static final int SETATTR = 34;
  static final int BIND_CONN_TO_SESSION = 41;
  static final int EXCHANGE_ID = 42;
  static final int CREATE_SESSION = 43;
  static final int DESTROY_SESSION = 44;
  static final int SEQUENCE = 53;
  static final int DESTROY_CLIENTID = 57;
  static final int ILLEGAL = 10_044;

  private static final int FIRST = 3;
  private static final int LAST_OF_4_1 = 58;

  /** With the extended attributes of RFC 8276. */
  private static final int LAST_OF_4_2 = 75;

  private Opcodes() {}

  static boolean isLegal(int opcode, int minorVersion) {
    return opcode >= FIRST && opcode <= (minorVersion == 1 ? LAST_OF_4_1 : LAST_OF_4_2);
  }

  /** Whether it may come without a SEQUENCE, if it comes alone. */
  static boolean needsNoSession(int opcode) {
    return switch (opcode) {
      case BIND_CONN_TO_SESSION, EXCHANGE_ID, CREATE_SESSION, DESTROY_SESSION, DESTROY_CLIENTID ->
          true;
      default -> false;
    };
  }

  /** Whether it would fail if it were done twice. */
  static boolean changesNames(int opcode) {
    return opcode == CREATE || opcode == LINK || opcode == REMOVE || opcode == RENAME;
  }

  static Operation read(int opcode, Arguments arguments) {
    XdrReader in = arguments.in();
    return switch (opcode) {
      case 3 -> new Access(in.readInt());
      case 4 -> Close.read(in);
      case 5 -> Commit.read(in);
      case CREATE -> Create.read(arguments);
      case 8 -> throw Status.BAD_STATEID.refusal(); // DELEGRETURN, of what was never given.
      case 9 -> new GetAttr(Bitmap.read(in));
      case 10 -> HandleOperation.GETFH;
      case LINK -> new Link(Fields.readName(in));
      case 12 -> Lock.read(in);
      case 13 -> LockT.read(in);
      case 14 -> LockU.read(in);
      case 15 -> new Lookup(Fields.readName(in));
      case 16 -> HandleOperation.LOOKUPP;
      case 17 -> Verify.read(arguments, false);
      case 18 -> Open.read(arguments);
      case 21 -> OpenDowngrade.read(in);
      case 22 -> PutFh.read(in);
      case 23, 24 -> HandleOperation.PUTROOTFH; // The public handle is the root's.
      case 25 -> Read.read(in);
      case 26 -> ReadDir.read(in);
      case 27 -> new ReadLink();
      case REMOVE -> new Remove(Fields.readName(in));
      case RENAME -> new Rename(Fields.readName(in), Fields.readName(in));
      case 31 -> HandleOperation.RESTOREFH;
      case 32 -> HandleOperation.SAVEFH;
      case 33 -> new SecInfo(Fields.readName(in), false);
      case SETATTR -> new SetAttr(StateId.read(in), arguments.readSettings());
      case 37 -> Verify.read(arguments, true);
      case 38 -> Write.read(in);
      case 40 -> BackChannelCtl.read(in);
      case BIND_CONN_TO_SESSION -> BindConnToSession.read(in);
      case EXCHANGE_ID -> ExchangeId.read(arguments);
      case CREATE_SESSION -> CreateSession.read(in);
      case DESTROY_SESSION -> new DestroySession(Fields.readSessionId(in));
      case 45 -> new FreeStateId(StateId.read(in));
      case 52 -> new SecInfo(null, in.readBoolean());
      case SEQUENCE -> Sequence.read(in);
      case 54 -> throw Status.INVAL.refusal(); // SET_SSV, which no client has been offered.
      case 55 -> TestStateId.read(in);
      case DESTROY_CLIENTID -> new DestroyClientId(in.readLong());
      case 58 -> new ReclaimComplete(in.readBoolean());
      case 59 -> Allocate.read(in);
      case 60 -> Copy.read(in);
      case 62 -> Deallocate.read(in);
      case 69 -> Seek.read(in);
      case 71 -> new Clone(Transfer.read(in));
      case ILLEGAL -> throw Status.OP_ILLEGAL.refusal();
      default -> throw Status.NOTSUPP.refusal();
    };
  }
}
