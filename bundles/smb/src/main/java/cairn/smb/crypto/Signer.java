package cairn.smb.crypto;

import cairn.smb.wire.Header;
import cairn.smb.wire.SmbCommand;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.function.Function;
import javax.crypto.Mac;

/** Signs and verifies one session's messages: MS-SMB2 3.1.4.1. A message starts at index 0. */
public final class Signer {
  private static final int SIGNATURE_BYTES = 16;

  private final Function<ByteBuf, byte[]> signature;

  Signer(Signing algorithm, byte[] key) {
    signature =
        switch (algorithm) {
          case HMAC_SHA256 -> {
            Mac mac = Primitives.mac("HmacSHA256", key);
            yield message -> {
              mac.update(message.nioBuffer());
              return Arrays.copyOf(mac.doFinal(), SIGNATURE_BYTES);
            };
          }
          case AES_CMAC -> {
            var cmac = new Cmac(key);
            yield message -> cmac.of(message.nioBuffer());
          }
          case AES_GMAC -> new Gmac(key)::of;
        };
  }

  /** Sets the flag and the signature. */
  public void sign(ByteBuf message) {
    message.setIntLE(Header.FLAGS, message.getIntLE(Header.FLAGS) | Header.SIGNED);
    message.setZero(Header.SIGNATURE, SIGNATURE_BYTES);
    message.setBytes(Header.SIGNATURE, signature.apply(message));
  }

  public boolean verify(ByteBuf message) {
    byte[] claimed = ByteBufUtil.getBytes(message, Header.SIGNATURE, SIGNATURE_BYTES);
    message.setZero(Header.SIGNATURE, SIGNATURE_BYTES);
    boolean right = MessageDigest.isEqual(claimed, signature.apply(message));
    message.setBytes(Header.SIGNATURE, claimed);
    return right;
  }

  /** GCM over no text, with a nonce made of the message's id, direction and kind. */
  private static final class Gmac {
    private final byte[] key;
    private Gcm gcm;
    private byte[] lastNonce = {};

    Gmac(byte[] key) {
      this.key = key;
      gcm = new Gcm(key);
    }

    byte[] of(ByteBuf message) {
      boolean cancel = message.getShortLE(Header.COMMAND) == SmbCommand.CANCEL.code();
      byte[] nonce = new byte[gcm.nonceBytes()];
      message.getBytes(Header.MESSAGE_ID, nonce, 0, Long.BYTES);
      nonce[Long.BYTES] =
          (byte) ((message.getIntLE(Header.FLAGS) & Header.RESPONSE) | (cancel ? 2 : 0));
      if (Arrays.equals(nonce, lastNonce)) {
        // Two CANCELs can have one id, and the JDK's cipher refuses the same nonce twice in a row.
        gcm = new Gcm(key);
      }
      lastNonce = nonce;
      ByteBuffer tag = ByteBuffer.allocate(SIGNATURE_BYTES);
      gcm.seal(nonce, message.nioBuffer(), tag);
      return tag.array();
    }
  }
}
