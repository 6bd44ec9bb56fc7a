package cairn.smb.crypto;

import java.nio.ByteBuffer;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** The last block of AES-CBC from a zero vector, on which CMAC and CCM are built. */
final class CbcMac {
  static final int BLOCK_BYTES = 16;
  private static final int CHUNK_BYTES = 2048;

  private final Cipher cipher;
  private final byte[] input = new byte[CHUNK_BYTES];
  private final byte[] output = new byte[CHUNK_BYTES];

  CbcMac(byte[] key) {
    cipher =
        Primitives.sure(
            () -> {
              Cipher made = Cipher.getInstance("AES/CBC/NoPadding");
              var zero = new IvParameterSpec(new byte[BLOCK_BYTES]);
              made.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "AES"), zero);
              return made;
            });
  }

  /** Takes all of a buffer but its last block, which it returns filled up with zeros. */
  byte[] addAllButLast(ByteBuffer text) {
    int missingBytes = Math.max(text.remaining() - 1, 0) / BLOCK_BYTES * BLOCK_BYTES;
    while (missingBytes > 0) {
      int bytes = Math.min(missingBytes, CHUNK_BYTES);
      text.get(input, 0, bytes);
      Primitives.sure(() -> cipher.update(input, 0, bytes, output));
      missingBytes -= bytes;
    }
    byte[] last = new byte[BLOCK_BYTES];
    text.get(last, 0, text.remaining());
    return last;
  }

  void add(byte[] block) {
    cipher.update(block);
  }

  /** Takes the last block, gives the result, and starts afresh. */
  byte[] finish(byte[] block) {
    return Primitives.sure(() -> cipher.doFinal(block));
  }
}
