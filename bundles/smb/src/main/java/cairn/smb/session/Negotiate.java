package cairn.smb.session;

import cairn.smb.auth.Authentication;
import cairn.smb.call.Control;
import cairn.smb.call.Handler;
import cairn.smb.crypto.Encryption;
import cairn.smb.crypto.Primitives;
import cairn.smb.crypto.Signing;
import cairn.smb.wire.Dialect;
import cairn.smb.wire.FileTime;
import cairn.smb.wire.Header;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** NEGOTIATE, and the control that confirms it: MS-SMB2 3.3.5.4 and 3.3.5.15.12. */
public final class Negotiate {
  /** The dialect by which an SMB1 negotiate is told to negotiate again. */
  public static final int WILDCARD = 0x2ff;

  private static final int PREAUTH_CONTEXT = 1;
  private static final int ENCRYPTION_CONTEXT = 2;
  private static final int SIGNING_CONTEXT = 8;
  private static final int SHA_512 = 1;
  private static final int SALT_BYTES = 32;
  private static final int MAX_CHOICES = 64;
  private static final int TOKEN_OFFSET = 128;
  private static final int VALIDATION_BYTES = 24;

  private Negotiate() {}

  public static CompletableFuture<?> serve(SetupRequest request) {
    ByteBuf body = request.body();
    Connection connection = request.connection();
    boolean signingRequired = connection.server().signingRequired().getAsBoolean();
    List<Integer> offered = numbers(body, 2, 36);
    if (request.isUpgrade() && offered.contains(WILDCARD)) {
      reply(
          request,
          new Terms(Dialect.SMB_2_1, null, signingRequired, Signing.HMAC_SHA256, null),
          WILDCARD);
      return Handler.DONE;
    }
    Dialect dialect = best(offered).orElseThrow(() -> new SmbException(NtStatus.NOT_SUPPORTED));
    var offer = new Terms.Offer(body.getIntLE(8), guid(body, 12), body.getUnsignedShortLE(4));
    Signing signing = dialect.atLeast(Dialect.SMB_3_0) ? Signing.AES_CMAC : Signing.HMAC_SHA256;
    if (dialect == Dialect.SMB_3_1_1) {
      settleWithContexts(request, offer, signingRequired);
    } else {
      boolean encrypts =
          dialect.atLeast(Dialect.SMB_3_0) && (offer.capabilities() & Terms.CAN_ENCRYPT) != 0;
      Encryption cipher = encrypts ? Encryption.AES_128_CCM : null;
      connection.settle(
          new Terms(dialect, request.isUpgrade() ? null : offer, signingRequired, signing, cipher));
      reply(request, connection.terms(), dialect.code());
    }
    return Handler.DONE;
  }

  /** FSCTL_VALIDATE_NEGOTIATE_INFO. A difference means that somebody altered the negotiation. */
  public static CompletableFuture<?> validate(SetupRequest request, Control control) {
    Terms terms = request.connection().terms();
    ByteBuf in = control.input();
    var repeated = new Terms.Offer(in.getIntLE(0), guid(in, 4), in.getUnsignedShortLE(20));
    if (terms.dialect() == Dialect.SMB_3_1_1
        || control.maxOutputBytes() < VALIDATION_BYTES
        || !best(numbers(in, 22, 24)).equals(Optional.of(terms.dialect()))
        || (terms.offer() != null && !terms.offer().equals(repeated))) {
      request.connection().disconnect("it does not confirm what was negotiated");
      throw new SmbException(NtStatus.ACCESS_DENIED);
    }
    ByteBuf out = control.output().writeIntLE(terms.capabilities());
    writeGuid(out, request.connection().server().guid());
    out.writeShortLE(terms.securityMode()).writeShortLE(terms.dialect().code());
    request.signReply();
    return Handler.DONE;
  }

  private static void settleWithContexts(
      SetupRequest request, Terms.Offer offer, boolean signingRequired) {
    Map<Integer, List<Integer>> choices = readContexts(request);
    List<Integer> hashes = choices.get(PREAUTH_CONTEXT);
    if (hashes == null || !hashes.contains(SHA_512)) {
      throw new SmbException(
          hashes == null ? NtStatus.INVALID_PARAMETER : NtStatus.NO_PREAUTH_INTEGRITY_HASH_OVERLAP);
    }
    List<Integer> ciphers = choices.getOrDefault(ENCRYPTION_CONTEXT, List.of());
    List<Integer> signings = choices.getOrDefault(SIGNING_CONTEXT, List.of());
    Encryption cipher =
        Stream.of(Encryption.values())
            .filter(c -> ciphers.contains(c.code()))
            .findFirst()
            .orElse(null);
    Signing signing =
        Stream.of(Signing.values())
            .filter(s -> signings.contains(s.code()))
            .findFirst()
            .orElse(Signing.AES_CMAC);

    Connection connection = request.connection();
    connection.settle(new Terms(Dialect.SMB_3_1_1, offer, signingRequired, signing, cipher));
    ByteBuf out = Header.align(reply(request, connection.terms(), Dialect.SMB_3_1_1.code()));
    out.setShortLE(Header.BYTES + 6, choices.size()).setIntLE(Header.BYTES + 60, out.writerIndex());
    startContext(out, PREAUTH_CONTEXT, 6 + SALT_BYTES)
        .writeShortLE(SALT_BYTES)
        .writeShortLE(SHA_512);
    out.writeBytes(Primitives.random(SALT_BYTES));
    if (!ciphers.isEmpty()) {
      startContext(out, ENCRYPTION_CONTEXT, 4).writeShortLE(cipher == null ? 0 : cipher.code());
    }
    if (!signings.isEmpty()) {
      startContext(out, SIGNING_CONTEXT, 4).writeShortLE(signing.code());
    }
    connection.addToHash(request.message());
    request.beforeSending(connection::addToHash);
  }

  /** The algorithms that the client lists, by the type of their context. */
  private static Map<Integer, List<Integer>> readContexts(SetupRequest request) {
    Map<Integer, List<Integer>> choices = new HashMap<>();
    long offset = request.body().getUnsignedIntLE(28);
    for (int left = request.body().getUnsignedShortLE(32); left > 0; left--) {
      ByteBuf head = request.slice(offset, 8);
      int type = head.getUnsignedShortLE(0);
      ByteBuf data = request.slice(offset + 8, head.getUnsignedShortLE(2));
      if (type == PREAUTH_CONTEXT || type == ENCRYPTION_CONTEXT || type == SIGNING_CONTEXT) {
        List<Integer> listed = numbers(data, 0, type == PREAUTH_CONTEXT ? 4 : 2);
        SmbException.require(choices.put(type, listed) == null, NtStatus.INVALID_PARAMETER);
      }
      offset = (offset + 8 + data.readableBytes() + 7) & ~7L;
    }
    return choices;
  }

  /** Starts a context that names one algorithm. */
  private static ByteBuf startContext(ByteBuf out, int type, int dataBytes) {
    return Header.align(out).writeShortLE(type).writeShortLE(dataBytes).writeInt(0).writeShortLE(1);
  }

  private static ByteBuf reply(SetupRequest request, Terms terms, int dialectCode) {
    byte[] token = Authentication.offer();
    int maxBytes = terms.dialect().maxTransferBytes();
    ByteBuf out = request.reply(65, token.length);
    out.writeShortLE(terms.securityMode()).writeShortLE(dialectCode).writeShort(0);
    writeGuid(out, request.connection().server().guid());
    out.writeIntLE(terms.capabilities())
        .writeIntLE(maxBytes)
        .writeIntLE(maxBytes)
        .writeIntLE(maxBytes);
    out.writeLongLE(FileTime.of(Instant.now())).writeLong(0);
    return out.writeShortLE(TOKEN_OFFSET).writeShortLE(token.length).writeInt(0).writeBytes(token);
  }

  private static Optional<Dialect> best(List<Integer> codes) {
    return Stream.of(Dialect.values())
        .filter(d -> codes.contains(d.code()))
        .max(Comparator.naturalOrder());
  }

  /** A list of 16-bit numbers, which may not be empty. */
  private static List<Integer> numbers(ByteBuf in, int countIndex, int firstIndex) {
    int count = in.getUnsignedShortLE(countIndex);
    SmbException.require(count > 0 && count <= MAX_CHOICES, NtStatus.INVALID_PARAMETER);
    return IntStream.range(0, count)
        .mapToObj(i -> in.getUnsignedShortLE(firstIndex + 2 * i))
        .toList();
  }

  private static UUID guid(ByteBuf in, int index) {
    return new UUID(in.getLongLE(index), in.getLongLE(index + Long.BYTES));
  }

  private static void writeGuid(ByteBuf out, UUID guid) {
    out.writeLongLE(guid.getMostSignificantBits()).writeLongLE(guid.getLeastSignificantBits());
  }
}
