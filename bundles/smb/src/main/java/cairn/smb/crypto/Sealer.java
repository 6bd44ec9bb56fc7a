package cairn.smb.crypto;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.nio.ByteBuffer;

/**
 * Encrypts and decrypts one session's messages, behind a TRANSFORM_HEADER: MS-SMB2 2.2.41.
 *
 * <pre>
 * 0 protocol   4 tag   20 nonce   36 size   40 reserved   42 flags   44 session   52 messages
 * </pre>
 *
 * A buffer needs {@link #SPARE_BYTES} of capacity behind its writer index.
 */
public final class Sealer {
  public static final int PROTOCOL = 0x424d53fd;
  public static final int HEADER_BYTES = 52;
  public static final int SESSION_ID = 44;
  public static final int SPARE_BYTES = Aead.TAG_BYTES;

  private static final int TAG = 4;
  private static final int NONCE = 20;
  private static final int SIZE = 36;
  private static final int FLAGS = 42;
  private static final int ENCRYPTED = 1;

  private final Aead outward;
  private final Aead inward;
  private long sealed;

  Sealer(Aead outward, Aead inward) {
    this.outward = outward;
    this.inward = inward;
  }

  /** Encrypts in place what follows the room for the header, and fills that in. */
  public void seal(ByteBuf frame, long sessionId) {
    frame.setZero(0, HEADER_BYTES).setIntLE(0, PROTOCOL).setLongLE(NONCE, ++sealed);
    frame.setIntLE(SIZE, frame.writerIndex() - HEADER_BYTES).setShortLE(FLAGS, ENCRYPTED);
    frame.setLongLE(SESSION_ID, sessionId);
    outward.seal(nonce(frame, outward), associated(frame), textAndTag(frame));
    frame.setBytes(TAG, frame, frame.writerIndex(), Aead.TAG_BYTES);
  }

  /** Decrypts in place what follows the header; false if the frame is not genuine. */
  public boolean open(ByteBuf frame) {
    if (frame.getIntLE(SIZE) != frame.writerIndex() - HEADER_BYTES
        || frame.getShortLE(FLAGS) != ENCRYPTED) {
      return false;
    }
    frame.setBytes(frame.writerIndex(), frame, TAG, Aead.TAG_BYTES);
    return inward.open(nonce(frame, inward), associated(frame), textAndTag(frame));
  }

  private static byte[] nonce(ByteBuf frame, Aead cipher) {
    return ByteBufUtil.getBytes(frame, NONCE, cipher.nonceBytes());
  }

  private static ByteBuffer associated(ByteBuf frame) {
    return frame.nioBuffer(NONCE, HEADER_BYTES - NONCE);
  }

  private static ByteBuffer textAndTag(ByteBuf frame) {
    return frame.nioBuffer(HEADER_BYTES, frame.writerIndex() - HEADER_BYTES + Aead.TAG_BYTES);
  }
}
