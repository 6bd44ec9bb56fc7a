package cairn.smb.auth;

import cairn.api.identity.Logins;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.net.InetAddress;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One login, token by token. The next token may be given only once the last has been answered. */
public final class Authentication {
  private static final byte[] SPNEGO = HexFormat.of().parseHex("2b0601050502");
  private static final byte[] NTLMSSP = HexFormat.of().parseHex("2b06010401823702020a");
  private static final byte[] NOTHING = {};
  private static final int MAX_MECHANISMS_BYTES = 1024;

  private static final byte COMPLETED = 0;
  private static final byte INCOMPLETE = 1;
  private static final byte REQUEST_MIC = 3;

  /**
   * The answer to a token.
   *
   * @param proof null if the client must send another
   */
  public record Step(byte[] token, @Nullable Proof proof) {}

  private final Logins logins;
  private final InetAddress client;
  private final String serverName;

  /** The client's list of mechanisms, as it encoded them; empty without SPNEGO. */
  private byte[] mechanisms = NOTHING;

  private boolean micRequired;
  private @Nullable Ntlm ntlm;

  public Authentication(Logins logins, InetAddress client, String serverName) {
    this.logins = logins;
    this.client = client;
    this.serverName = serverName;
  }

  /** The token by which NEGOTIATE tells a client what it may use. */
  public static byte[] offer() {
    byte[] list = Der.writeField(0, Der.SEQUENCE, Der.write(Der.OID, NTLMSSP));
    return Der.write(
        Der.APPLICATION, Der.write(Der.OID, SPNEGO), Der.writeField(0, Der.SEQUENCE, list));
  }

  public CompletableFuture<Step> accept(byte[] token) {
    if (mechanisms.length > 0) {
      ByteBuf fields =
          Der.read(Der.read(Unpooled.wrappedBuffer(token), Der.field(1)), Der.SEQUENCE);
      Der.readField(fields, 0);
      Der.readField(fields, 1);
      return advance(Der.readOctetsField(fields, 2), Der.readOctetsField(fields, 3));
    }
    return ntlm != null || Ntlm.isMessage(token)
        ? advance(token, NOTHING)
        : CompletableFuture.completedFuture(begin(Unpooled.wrappedBuffer(token)));
  }

  /** Reads a NegTokenInit. Its token is of use only if NTLM is the client's first choice. */
  private Step begin(ByteBuf token) {
    ByteBuf outer = Der.read(token, Der.APPLICATION);
    SmbException.require(readsAs(outer, SPNEGO), NtStatus.INVALID_PARAMETER);
    ByteBuf fields = Der.read(Der.read(outer, Der.field(0)), Der.SEQUENCE);
    ByteBuf encoded = Der.readField(fields, 0);
    SmbException.require(
        encoded.readableBytes() <= MAX_MECHANISMS_BYTES, NtStatus.INVALID_PARAMETER);
    mechanisms = ByteBufUtil.getBytes(encoded);
    ByteBuf list = Der.read(encoded, Der.SEQUENCE);
    while (!readsAs(list, NTLMSSP)) {
      SmbException.require(list.isReadable(), NtStatus.LOGON_FAILURE);
      micRequired = true;
    }
    Der.readField(fields, 1);
    byte[] first = Der.readOctetsField(fields, 2);
    byte[] answer = micRequired || first.length == 0 ? NOTHING : challenge(first);
    return new Step(wrap(micRequired ? REQUEST_MIC : INCOMPLETE, NTLMSSP, answer, NOTHING), null);
  }

  private CompletableFuture<Step> advance(byte[] message, byte[] mic) {
    Ntlm exchange = ntlm;
    if (exchange == null) {
      return CompletableFuture.completedFuture(
          new Step(wrap(INCOMPLETE, NOTHING, challenge(message), NOTHING), null));
    }
    return exchange
        .authenticate(message, logins, client)
        .thenApply(proof -> conclude(exchange, proof, mic));
  }

  private Step conclude(Ntlm exchange, Proof proof, byte[] mic) {
    byte[] ownMic = NOTHING;
    if (proof.user() != null && (micRequired || mic.length > 0)) {
      byte[] expected = exchange.signature(proof.sessionKey(), false, mechanisms);
      SmbException.require(MessageDigest.isEqual(mic, expected), NtStatus.LOGON_FAILURE);
      ownMic = exchange.signature(proof.sessionKey(), true, mechanisms);
    }
    return new Step(wrap(COMPLETED, NOTHING, NOTHING, ownMic), proof);
  }

  private byte[] challenge(byte[] negotiate) {
    ntlm = new Ntlm(negotiate, serverName, Instant.now());
    return ntlm.challenge();
  }

  /** A NegTokenResp, or the bare message for a client that uses no SPNEGO. */
  private byte[] wrap(byte state, byte[] mechanism, byte[] message, byte[] mic) {
    if (mechanisms.length == 0) {
      return message;
    }
    return Der.write(
        Der.field(1),
        Der.write(
            Der.SEQUENCE,
            Der.writeField(0, Der.ENUMERATED, new byte[] {state}),
            Der.writeField(1, Der.OID, mechanism),
            Der.writeField(2, Der.OCTETS, message),
            Der.writeField(3, Der.OCTETS, mic)));
  }

  private static boolean readsAs(ByteBuf in, byte[] oid) {
    return Arrays.equals(ByteBufUtil.getBytes(Der.read(in, Der.OID)), oid);
  }
}
