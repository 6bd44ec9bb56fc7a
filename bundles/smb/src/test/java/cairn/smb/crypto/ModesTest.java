package cairn.smb.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.Random;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.macs.CMac;
import org.bouncycastle.crypto.modes.CCMBlockCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds our modes to Bouncy Castle's, at the lengths where blocks and chunks end. */
class ModesTest {
  private final Random random = new Random(1);

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 15, 16, 17, 32, 2047, 2048, 2049, 2064, 2065, 70_000})
  void cmacAgrees(int length) {
    byte[] key = bytes(16);
    byte[] text = bytes(length);
    var other = new CMac(AESEngine.newInstance());
    other.init(new KeyParameter(key));
    other.update(text, 0, length);
    byte[] expected = new byte[16];
    other.doFinal(expected, 0);

    var cmac = new Cmac(key);
    assertThat(cmac.of(ByteBuffer.wrap(text))).isEqualTo(expected);
    assertThat(cmac.of(ByteBuffer.wrap(text))).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 15, 16, 17, 2048, 2064, 4097, 70_000})
  void ccmAgrees(int length) throws Exception {
    byte[] key = bytes(length % 2 == 0 ? 16 : 32);
    byte[] nonce = bytes(11);
    byte[] header = bytes(32);
    byte[] text = bytes(length);
    var other = CCMBlockCipher.newInstance(AESEngine.newInstance());
    other.init(true, new AEADParameters(new KeyParameter(key), 128, nonce, header));
    byte[] expected = new byte[length + 16];
    other.doFinal(expected, other.processBytes(text, 0, length, expected, 0));

    ByteBuffer buffer = ByteBuffer.allocateDirect(length + 16).put(0, text);
    var ccm = new Ccm(key);
    ccm.seal(nonce, ByteBuffer.wrap(header), buffer);
    assertThat(buffer).isEqualTo(ByteBuffer.wrap(expected));
    assertThat(ccm.open(nonce, ByteBuffer.wrap(header), buffer)).isTrue();
    assertThat(buffer.limit(length)).isEqualTo(ByteBuffer.wrap(text));
  }

  @ParameterizedTest
  @EnumSource
  void everyByteOfASealedFrameIsProtected(Encryption encryption) {
    byte[] key = bytes(encryption.keyBytes());
    var sealer = new Sealer(encryption.with(key), encryption.with(key));
    byte[] text = bytes(100);
    ByteBuf frame = Unpooled.buffer(256).writeZero(Sealer.HEADER_BYTES).writeBytes(text);
    sealer.seal(frame, 7);
    // The first four bytes only say that it is encrypted.
    for (int at = 4; at < frame.writerIndex(); at++) {
      assertThat(sealer.open(Unpooled.buffer(256).writeBytes(altered(frame, at))))
          .as("byte %d", at)
          .isFalse();
    }
    assertThat(sealer.open(frame)).isTrue();
    assertThat(ByteBufUtil.getBytes(frame, Sealer.HEADER_BYTES, 100)).isEqualTo(text);
  }

  @ParameterizedTest
  @EnumSource
  void everyByteOfASignedMessageIsProtected(Signing signing) {
    var signer = new Signer(signing, bytes(16));
    ByteBuf message = Unpooled.wrappedBuffer(bytes(100));
    signer.sign(message);
    for (int at = 0; at < message.writerIndex(); at++) {
      assertThat(signer.verify(altered(message, at))).as("byte %d", at).isFalse();
    }
    assertThat(signer.verify(message)).isTrue();
  }

  private static ByteBuf altered(ByteBuf original, int at) {
    return Unpooled.copiedBuffer(original).setByte(at, original.getByte(at) ^ 0x10);
  }

  private byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
