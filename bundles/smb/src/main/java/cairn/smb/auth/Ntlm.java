package cairn.smb.auth;

import static java.nio.charset.StandardCharsets.UTF_16LE;

import cairn.api.identity.Logins;
import cairn.api.identity.Logins.NtlmLogin;
import cairn.smb.crypto.Primitives;
import cairn.smb.wire.FileTime;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The server's side of one NTLMv2 exchange: MS-NLMP 3.2.5. */
final class Ntlm {
  private static final byte[] SIGNATURE = "NTLMSSP\0".getBytes(StandardCharsets.US_ASCII);
  private static final int NEGOTIATE = 1;
  private static final int CHALLENGE = 2;
  private static final int AUTHENTICATE = 3;

  private static final int UNICODE = 0x1;
  private static final int REQUEST_TARGET = 0x4;
  private static final int SIGN = 0x10;
  private static final int SEAL = 0x20;
  private static final int NTLM = 0x200;
  private static final int ALWAYS_SIGN = 0x8000;
  private static final int TARGET_IS_SERVER = 0x2_0000;
  private static final int EXTENDED_SECURITY = 0x8_0000;
  private static final int TARGET_INFO = 0x80_0000;
  private static final int VERSION = 0x200_0000;
  private static final int KEY_128 = 0x2000_0000;
  private static final int KEY_EXCHANGE = 0x4000_0000;
  private static final int KEY_56 = 0x8000_0000;
  private static final int ALWAYS =
      UNICODE | REQUEST_TARGET | NTLM | TARGET_IS_SERVER | TARGET_INFO;
  private static final int IF_ASKED =
      SIGN | SEAL | ALWAYS_SIGN | EXTENDED_SECURITY | VERSION | KEY_128 | KEY_EXCHANGE | KEY_56;

  /** The NetBIOS and DNS names of the computer and its domain, which are all the filer's. */
  private static final List<Integer> NAME_PAIRS = List.of(2, 1, 4, 3);

  private static final int FLAGS_PAIR = 6;
  private static final int TIME_PAIR = 7;
  private static final int HAS_MIC = 0x2;

  /** Release 6.1, build 0, revision 15. It is only for debugging. */
  private static final byte[] PRODUCT = {6, 1, 0, 0, 0, 0, 0, 15};

  private static final int MAX_NEGOTIATE_BYTES = 1024;
  private static final int CHALLENGE_FIXED_BYTES = 56;
  private static final int RESPONSE_PAIRS = 44;
  private static final int MIC = 72;
  private static final int KEY_BYTES = 16;

  private final byte[] serverChallenge = Primitives.random(8);
  private final byte[] negotiate;
  private final byte[] challenge;
  private int flags;

  /** Starts from the client's NEGOTIATE_MESSAGE. */
  Ntlm(byte[] negotiate, String serverName, Instant now) {
    SmbException.require(negotiate.length <= MAX_NEGOTIATE_BYTES, NtStatus.INVALID_PARAMETER);
    this.negotiate = negotiate;
    flags = ALWAYS | (message(negotiate, NEGOTIATE).getIntLE(12) & IF_ASKED);
    byte[] name = serverName.getBytes(UTF_16LE);
    ByteBuf pairs = Unpooled.buffer();
    NAME_PAIRS.forEach(id -> pairs.writeShortLE(id).writeShortLE(name.length).writeBytes(name));
    pairs
        .writeShortLE(TIME_PAIR)
        .writeShortLE(Long.BYTES)
        .writeLongLE(FileTime.of(now))
        .writeInt(0);

    ByteBuf out = Unpooled.buffer().writeBytes(SIGNATURE).writeIntLE(CHALLENGE);
    out.writeShortLE(name.length).writeShortLE(name.length).writeIntLE(CHALLENGE_FIXED_BYTES);
    out.writeIntLE(flags).writeBytes(serverChallenge).writeLong(0);
    out.writeShortLE(pairs.readableBytes()).writeShortLE(pairs.readableBytes());
    out.writeIntLE(CHALLENGE_FIXED_BYTES + name.length).writeBytes(PRODUCT);
    challenge = ByteBufUtil.getBytes(out.writeBytes(name).writeBytes(pairs));
  }

  static boolean isMessage(byte[] token) {
    return Arrays.equals(Arrays.copyOf(token, SIGNATURE.length), SIGNATURE);
  }

  byte[] challenge() {
    return challenge;
  }

  /** Checks the client's AUTHENTICATE_MESSAGE. */
  CompletableFuture<Proof> authenticate(byte[] token, Logins logins, InetAddress client) {
    ByteBuf in = message(token, AUTHENTICATE);
    byte[] response = field(in, 20);
    String domain = new String(field(in, 28), UTF_16LE);
    String user = new String(field(in, 36), UTF_16LE);
    byte[] wrappedKey = field(in, 52);
    flags &= in.getIntLE(60);
    if (user.isEmpty() || user.equalsIgnoreCase(Logins.GUEST)) {
      boolean anonymous = user.isEmpty() && response.length == 0;
      return CompletableFuture.completedFuture(new Proof(null, anonymous, new byte[0]));
    }
    boolean hasMic = response.length > RESPONSE_PAIRS && promisesMic(response);
    return logins
        .checkNtlm(client, user, domain, serverChallenge, response)
        .thenApply(
            checked -> {
              NtlmLogin login = checked.orElseThrow(() -> new SmbException(NtStatus.LOGON_FAILURE));
              byte[] key = login.sessionBaseKey();
              if (has(KEY_EXCHANGE)) {
                SmbException.require(wrappedKey.length == KEY_BYTES, NtStatus.INVALID_PARAMETER);
                key = Primitives.rc4(key, wrappedKey);
              }
              SmbException.require(!hasMic || hasRightMic(token, key), NtStatus.LOGON_FAILURE);
              return new Proof(login.user(), false, key);
            });
  }

  /** The signature of the first message that one side signs: MS-NLMP 3.4.4.2. */
  byte[] signature(byte[] sessionKey, boolean byServer, byte[] text) {
    String way = byServer ? "server-to-client" : "client-to-server";
    byte[] sequence = new byte[Integer.BYTES];
    byte[] mac = Primitives.hmac("HmacMD5", subkey(sessionKey, way + " signing"), sequence, text);
    byte[] checksum = Arrays.copyOf(mac, 8);
    if (has(KEY_EXCHANGE)) {
      int strengthBytes = has(KEY_128) ? KEY_BYTES : has(KEY_56) ? 7 : 5;
      byte[] sealingKey = subkey(Arrays.copyOf(sessionKey, strengthBytes), way + " sealing");
      checksum = Primitives.rc4(sealingKey, checksum);
    }
    return ByteBufUtil.getBytes(
        Unpooled.buffer().writeIntLE(1).writeBytes(checksum).writeBytes(sequence));
  }

  private boolean has(int flag) {
    return (flags & flag) != 0;
  }

  private boolean hasRightMic(byte[] token, byte[] key) {
    byte[] blanked = token.clone();
    Arrays.fill(blanked, MIC, MIC + KEY_BYTES, (byte) 0);
    return MessageDigest.isEqual(
        Arrays.copyOfRange(token, MIC, MIC + KEY_BYTES),
        Primitives.hmac("HmacMD5", key, negotiate, challenge, blanked));
  }

  private static boolean promisesMic(byte[] response) {
    ByteBuf pairs = Unpooled.wrappedBuffer(response).skipBytes(RESPONSE_PAIRS);
    for (int id = pairs.readUnsignedShortLE(); id != 0; id = pairs.readUnsignedShortLE()) {
      ByteBuf value = pairs.readSlice(pairs.readUnsignedShortLE());
      if (id == FLAGS_PAIR) {
        return (value.readIntLE() & HAS_MIC) != 0;
      }
    }
    return false;
  }

  private static byte[] subkey(byte[] key, String purpose) {
    String constant = "session key to " + purpose + " key magic constant\0";
    return Primitives.digest("MD5", key, constant.getBytes(StandardCharsets.US_ASCII));
  }

  private static ByteBuf message(byte[] token, int type) {
    ByteBuf in = Unpooled.wrappedBuffer(token);
    SmbException.require(isMessage(token) && in.getIntLE(8) == type, NtStatus.INVALID_PARAMETER);
    return in;
  }

  /** The bytes that the length and offset at an index name. */
  private static byte[] field(ByteBuf in, int index) {
    int length = in.getUnsignedShortLE(index);
    return length == 0 ? new byte[0] : ByteBufUtil.getBytes(in, in.getIntLE(index + 4), length);
  }
}
