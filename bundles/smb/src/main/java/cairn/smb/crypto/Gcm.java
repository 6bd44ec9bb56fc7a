package cairn.smb.crypto;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** AES-GCM, with a nonce of 12 bytes. */
final class Gcm implements Aead {
  private final SecretKeySpec key;
  private final Cipher cipher = Primitives.sure(() -> Cipher.getInstance("AES/GCM/NoPadding"));

  Gcm(byte[] key) {
    this.key = new SecretKeySpec(key, "AES");
  }

  @Override
  public int nonceBytes() {
    return 12;
  }

  @Override
  public void seal(byte[] nonce, ByteBuffer associated, ByteBuffer textAndTag) {
    ByteBuffer text = textAndTag.slice().limit(textAndTag.remaining() - TAG_BYTES);
    Primitives.sure(
        () -> start(Cipher.ENCRYPT_MODE, nonce, associated).doFinal(text, textAndTag.slice()));
  }

  @Override
  public boolean open(byte[] nonce, ByteBuffer associated, ByteBuffer textAndTag) {
    return Primitives.sure(
        () -> {
          try {
            start(Cipher.DECRYPT_MODE, nonce, associated)
                .doFinal(textAndTag.slice(), textAndTag.slice());
            return true;
          } catch (AEADBadTagException wrong) {
            return false;
          }
        });
  }

  private Cipher start(int mode, byte[] nonce, ByteBuffer associated)
      throws GeneralSecurityException {
    cipher.init(mode, key, new GCMParameterSpec(TAG_BYTES * Byte.SIZE, nonce));
    cipher.updateAAD(associated);
    return cipher;
  }
}
