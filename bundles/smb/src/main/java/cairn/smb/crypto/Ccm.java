package cairn.smb.crypto;

import static cairn.smb.crypto.CbcMac.BLOCK_BYTES;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** AES-CCM of RFC 3610, with a nonce of 11 bytes, a short header, and a text that is not empty. */
final class Ccm implements Aead {
  private static final int LENGTH_FLAGS = Integer.BYTES - 1;
  private static final int FIRST_BLOCK_FLAGS = 0x40 | (TAG_BYTES - 2) / 2 << 3 | LENGTH_FLAGS;

  private final SecretKeySpec key;
  private final CbcMac chain;
  private final Cipher counter = Primitives.sure(() -> Cipher.getInstance("AES/CTR/NoPadding"));

  Ccm(byte[] key) {
    this.key = new SecretKeySpec(key, "AES");
    chain = new CbcMac(key);
  }

  @Override
  public int nonceBytes() {
    return 11;
  }

  @Override
  public void seal(byte[] nonce, ByteBuffer associated, ByteBuffer textAndTag) {
    ByteBuffer text = textAndTag.slice().limit(textAndTag.remaining() - TAG_BYTES);
    byte[] tag = crypt(nonce, authenticate(nonce, associated, text.slice()), text);
    textAndTag.put(textAndTag.limit() - TAG_BYTES, tag);
  }

  @Override
  public boolean open(byte[] nonce, ByteBuffer associated, ByteBuffer textAndTag) {
    ByteBuffer text = textAndTag.slice().limit(textAndTag.remaining() - TAG_BYTES);
    byte[] tag = new byte[TAG_BYTES];
    textAndTag.get(textAndTag.limit() - TAG_BYTES, tag);
    byte[] claimed = crypt(nonce, tag, text);
    return MessageDigest.isEqual(claimed, authenticate(nonce, associated, text));
  }

  private byte[] authenticate(byte[] nonce, ByteBuffer associated, ByteBuffer text) {
    chain.add(block(FIRST_BLOCK_FLAGS, nonce, text.remaining()));
    ByteBuffer header = ByteBuffer.allocate(Short.BYTES + associated.remaining());
    header.putShort((short) associated.remaining()).put(associated).flip();
    chain.add(chain.addAllButLast(header));
    return chain.finish(chain.addAllButLast(text));
  }

  /** Applies the key stream to the tag, which it returns, and then to the text. */
  private byte[] crypt(byte[] nonce, byte[] tag, ByteBuffer text) {
    return Primitives.sure(
        () -> {
          counter.init(
              Cipher.ENCRYPT_MODE, key, new IvParameterSpec(block(LENGTH_FLAGS, nonce, 0)));
          byte[] crypted = counter.update(tag);
          counter.doFinal(text.slice(), text.slice());
          return crypted;
        });
  }

  private static byte[] block(int flags, byte[] nonce, int number) {
    return ByteBuffer.allocate(BLOCK_BYTES).put((byte) flags).put(nonce).putInt(number).array();
  }
}
