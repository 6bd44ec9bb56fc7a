package cairn.smb.wire;

import io.netty.buffer.ByteBuf;

/**
 * The offsets and flags of a message's header: MS-SMB2 2.2.1.
 *
 * <pre>
 *  0 protocol    4 size (64)    6 credit charge    8 status    12 command    14 credits
 * 16 flags      20 next        24 message id      32 async id, or 32 reserved and 36 tree id
 * 40 session id                48 signature
 * </pre>
 */
public final class Header {
  public static final int BYTES = 64;
  public static final int PROTOCOL = 0x424d53fe;

  public static final int SIZE = 4;
  public static final int CREDIT_CHARGE = 6;
  public static final int STATUS = 8;
  public static final int COMMAND = 12;
  public static final int CREDITS = 14;
  public static final int FLAGS = 16;
  public static final int NEXT = 20;
  public static final int MESSAGE_ID = 24;
  public static final int ASYNC_ID = 32;
  public static final int TREE_ID = 36;
  public static final int SESSION_ID = 40;
  public static final int SIGNATURE = 48;

  public static final int RESPONSE = 0x1;
  public static final int ASYNC = 0x2;
  public static final int RELATED = 0x4;
  public static final int SIGNED = 0x8;
  public static final int PRIORITY = 0x70;
  public static final int REPLAY = 0x2000_0000;

  private Header() {}

  /** Appends a header to an empty buffer. Its other fields are 0. */
  public static ByteBuf start(ByteBuf empty, int command, long messageId) {
    return empty
        .writeZero(BYTES)
        .setIntLE(0, PROTOCOL)
        .setShortLE(SIZE, BYTES)
        .setShortLE(COMMAND, command)
        .setLongLE(MESSAGE_ID, messageId);
  }

  /** Appends zeros up to a multiple of eight bytes. */
  public static ByteBuf align(ByteBuf message) {
    return message.writeZero(-message.writerIndex() & 7);
  }
}
