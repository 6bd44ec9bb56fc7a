package cairn.smb.crypto;

import java.nio.ByteBuffer;

/** Authenticated encryption under one key, in place, with a tag of 16 bytes. */
interface Aead {
  int TAG_BYTES = 16;

  int nonceBytes();

  /** Encrypts the text, which has {@link #TAG_BYTES} of room at its end, and puts the tag there. */
  void seal(byte[] nonce, ByteBuffer associated, ByteBuffer textAndTag);

  /** Decrypts the text. If the tag behind it is wrong, the answer is false and the text is void. */
  boolean open(byte[] nonce, ByteBuffer associated, ByteBuffer textAndTag);
}
