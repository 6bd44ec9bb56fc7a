package cairn.fs.directory;

import cairn.fs.format.Blocks;
import java.util.UUID;

/** SipHash-2-4, so that a client who does not know a volume's salt cannot choose collisions. */
final class SipHash {
  private long v0;
  private long v1;
  private long v2;
  private long v3;

  private SipHash(long key0, long key1) {
    v0 = key0 ^ 0x736f6d6570736575L;
    v1 = key1 ^ 0x646f72616e646f6dL;
    v2 = key0 ^ 0x6c7967656e657261L;
    v3 = key1 ^ 0x7465646279746573L;
  }

  static long of(UUID key, byte[] message) {
    var state = new SipHash(key.getMostSignificantBits(), key.getLeastSignificantBits());
    int whole = message.length / Long.BYTES * Long.BYTES;
    for (int at = 0; at < whole; at += Long.BYTES) {
      state.absorb(Blocks.u64(message, at));
    }
    long last = (long) message.length << 56;
    for (int at = whole; at < message.length; at++) {
      last |= Byte.toUnsignedLong(message[at]) << (Byte.SIZE * (at - whole));
    }
    state.absorb(last);
    state.v2 ^= 0xff;
    state.rounds(4);
    return state.v0 ^ state.v1 ^ state.v2 ^ state.v3;
  }

  private void absorb(long word) {
    v3 ^= word;
    rounds(2);
    v0 ^= word;
  }

  private void rounds(int count) {
    for (int round = 0; round < count; round++) {
      v0 += v1;
      v2 += v3;
      v1 = Long.rotateLeft(v1, 13) ^ v0;
      v3 = Long.rotateLeft(v3, 16) ^ v2;
      v0 = Long.rotateLeft(v0, 32) + v3;
      v2 += v1;
      v1 = Long.rotateLeft(v1, 17) ^ v2;
      v3 = Long.rotateLeft(v3, 21) ^ v0;
      v2 = Long.rotateLeft(v2, 32);
    }
  }
}
