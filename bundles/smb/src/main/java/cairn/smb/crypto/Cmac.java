package cairn.smb.crypto;

import static cairn.smb.crypto.CbcMac.BLOCK_BYTES;

import java.nio.ByteBuffer;

/** AES-CMAC: RFC 4493. */
final class Cmac {
  private static final int POLYNOMIAL = 0x87;

  private final CbcMac chain;
  private final byte[] wholeKey;
  private final byte[] paddedKey;

  Cmac(byte[] key) {
    chain = new CbcMac(key);
    wholeKey = doubled(chain.finish(new byte[BLOCK_BYTES]));
    paddedKey = doubled(wholeKey);
  }

  byte[] of(ByteBuffer text) {
    int tailBytes = text.remaining() % BLOCK_BYTES;
    boolean whole = tailBytes == 0 && text.hasRemaining();
    byte[] last = chain.addAllButLast(text);
    if (!whole) {
      last[tailBytes] = (byte) 0x80;
    }
    byte[] subkey = whole ? wholeKey : paddedKey;
    for (int i = 0; i < BLOCK_BYTES; i++) {
      last[i] ^= subkey[i];
    }
    return chain.finish(last);
  }

  private static byte[] doubled(byte[] block) {
    long high = ByteBuffer.wrap(block).getLong(0);
    long low = ByteBuffer.wrap(block).getLong(Long.BYTES);
    return ByteBuffer.allocate(BLOCK_BYTES)
        .putLong(high << 1 | low >>> 63)
        .putLong(low << 1 ^ (high >> 63 & POLYNOMIAL))
        .array();
  }
}
