package cairn.identity;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** MD4 of RFC 1320, which the JDK does not offer, and of which NTLM makes a password's hash. */
final class Md4 {
  private static final int BLOCK_BYTES = 64;
  private static final int[] ADDED = {0, 0x5a827999, 0x6ed9eba1};
  private static final int[][] SHIFTS = {{3, 7, 11, 19}, {3, 5, 9, 13}, {3, 9, 11, 15}};

  private Md4() {}

  static byte[] of(byte[] message) {
    int paddedBytes = Math.ceilDiv(message.length + 1 + Long.BYTES, BLOCK_BYTES) * BLOCK_BYTES;
    ByteBuffer padded = ByteBuffer.allocate(paddedBytes).order(ByteOrder.LITTLE_ENDIAN);
    padded.put(message).put((byte) 0x80).putLong(paddedBytes - Long.BYTES, 8L * message.length);
    int[] state = {0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476};
    for (int at = 0; at < paddedBytes; at += BLOCK_BYTES) {
      mix(state, padded, at);
    }
    ByteBuffer digest = ByteBuffer.allocate(16).order(ByteOrder.LITTLE_ENDIAN);
    digest.asIntBuffer().put(state);
    return digest.array();
  }

  private static void mix(int[] state, ByteBuffer blocks, int at) {
    int a = state[0];
    int b = state[1];
    int c = state[2];
    int d = state[3];
    for (int round = 0; round < 3; round++) {
      for (int step = 0; step < 16; step++) {
        int mixed =
            round == 0 ? (b & c) | (~b & d) : round == 1 ? (b & c) | (b & d) | (c & d) : b ^ c ^ d;
        int word =
            round == 0 ? step : round == 1 ? step % 4 * 4 + step / 4 : Integer.reverse(step) >>> 28;
        int sum = a + mixed + blocks.getInt(at + Integer.BYTES * word) + ADDED[round];
        a = d;
        d = c;
        c = b;
        b = Integer.rotateLeft(sum, SHIFTS[round][step % 4]);
      }
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
  }
}
