package cairn.smb.auth;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.Credentials;
import cairn.api.identity.Logins;
import cairn.api.identity.User;
import cairn.smb.crypto.Primitives;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What real clients seldom send. The check of the password itself is taken as passed. */
class AuthenticationTest {
  private static final byte[] KEY = HexFormat.of().parseHex("55".repeat(16));
  private static final User ANN = new User("ann", Credentials.ROOT);
  private static final byte[] KERBEROS = oid("2a864886f712010202");
  private static final byte[] NTLM = oid("2b06010401823702020a");
  private static final byte[] NEGOTIATE = ByteBufUtil.getBytes(start(1).writeIntLE(0x8_0201));

  private final Authentication authentication =
      new Authentication(
          new Logins() {
            @Override
            public CompletableFuture<Optional<NtlmLogin>> checkNtlm(
                InetAddress client, String user, String domain, byte[] challenge, byte[] response) {
              return CompletableFuture.completedFuture(Optional.of(new NtlmLogin(ANN, KEY)));
            }

            @Override
            public CompletableFuture<Optional<User>> checkPassword(
                InetAddress client, String user, String password) {
              throw new AssertionError("SMB is never sent a password");
            }
          },
          InetAddress.getLoopbackAddress(),
          "FILER");

  @Test
  void bareMessagesLogIn() {
    byte[] challenge = accept(NEGOTIATE).token();
    assertThat(Ntlm.isMessage(challenge)).isTrue();
    assertThat(accept(authenticate(challenge)).proof()).extracting(Proof::user).isEqualTo(ANN);
  }

  @Test
  void anAlteredChallengeIsFoundOut() {
    byte[] challenge = accept(NEGOTIATE).token().clone();
    challenge[20] ^= 0x10;
    assertThatThrownBy(() -> accept(authenticate(challenge))).hasMessageContaining("LOGON_FAILURE");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aClientThatPreferredAnotherMechanismMustSignItsList(boolean signs) {
    assertThat(accept(offer(KERBEROS, NTLM)).proof()).isNull();
    byte[] answer = accept(next(NEGOTIATE, new byte[0])).token();
    ByteBuf fields = Der.read(Der.read(Unpooled.wrappedBuffer(answer), Der.field(1)), Der.SEQUENCE);
    Der.readField(fields, 0);
    byte[] message = authenticate(Der.readOctetsField(fields, 2));
    byte[] mic =
        new Ntlm(NEGOTIATE, "", Instant.EPOCH)
            .signature(KEY, false, Der.write(Der.SEQUENCE, KERBEROS, NTLM));
    if (signs) {
      assertThat(accept(next(message, mic)).proof()).extracting(Proof::user).isEqualTo(ANN);
    } else {
      assertThatThrownBy(() -> accept(next(message, new byte[0])))
          .hasMessageContaining("LOGON_FAILURE");
    }
  }

  @Test
  void kerberosAloneIsRefused() {
    assertThatThrownBy(() -> accept(offer(KERBEROS))).hasMessage("LOGON_FAILURE");
  }

  private Authentication.Step accept(byte[] token) {
    return authentication.accept(token).join();
  }

  private static byte[] offer(byte[]... mechanisms) {
    byte[] list = Der.write(Der.field(0), Der.write(Der.SEQUENCE, mechanisms));
    byte[] fields = Der.write(Der.SEQUENCE, list, Der.writeField(2, Der.OCTETS, KEY));
    return Der.write(Der.APPLICATION, oid("2b0601050502"), Der.write(Der.field(0), fields));
  }

  private static byte[] next(byte[] message, byte[] mic) {
    return Der.write(
        Der.field(1),
        Der.write(
            Der.SEQUENCE,
            Der.writeField(2, Der.OCTETS, message),
            Der.writeField(3, Der.OCTETS, mic)));
  }

  /** A message that promises a MIC, and has the one for this challenge. */
  private static byte[] authenticate(byte[] challenge) {
    ByteBuf out = start(3).writeZero(8).writeIntLE(56).writeIntLE(94).writeZero(8);
    out.writeIntLE(6).writeIntLE(88).writeZero(16).writeIntLE(0x8_0201).writeZero(24);
    out.writeBytes("ann".getBytes(UTF_16LE)).writeZero(44);
    out.writeShortLE(6).writeShortLE(4).writeIntLE(2).writeInt(0);
    byte[] mic = Primitives.hmac("HmacMD5", KEY, NEGOTIATE, challenge, ByteBufUtil.getBytes(out));
    return ByteBufUtil.getBytes(out.setBytes(72, mic));
  }

  private static ByteBuf start(int type) {
    return Unpooled.buffer()
        .writeBytes("NTLMSSP\0".getBytes(StandardCharsets.US_ASCII))
        .writeIntLE(type);
  }

  private static byte[] oid(String hex) {
    return Der.write(Der.OID, HexFormat.of().parseHex(hex));
  }
}
