package cairn.smb.transport;

import cairn.net.Link;
import cairn.smb.crypto.Sealer;
import cairn.smb.crypto.Signer;
import cairn.smb.session.Carrier;
import cairn.smb.session.Connection;
import cairn.smb.session.Server;
import cairn.smb.session.Session;
import cairn.smb.session.Tree;
import cairn.smb.wire.Header;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbCommand;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** One connection's transport: its credits, and the requests that are under way. */
final class Channel implements Carrier {
  static final int MAX_COMPOUND = 64;
  static final int MAX_ASYNC = 512;

  /** Locks and watches can wait for days, so they must fit in the connection's own allowance. */
  static final int MAX_WAITING_BYTES = 64 << 10;

  private final Link link;
  private final LongAdder arrived;
  private final Connection connection;
  private final Inbound inbound;
  private final Outbound outbound;
  private final Credits credits = new Credits();
  private final Map<Long, Request> underWay = new LinkedHashMap<>();

  /** The requests that have gone async, and what each has added to the waiting bytes. */
  private final Map<Request, Integer> waiting = new HashMap<>();

  private @Nullable Compound awaitingMemory;
  private int waitingBytes;

  /** What a client does that cannot be answered. */
  private static final class Violation extends Exception {
    private static final long serialVersionUID = 1;

    Violation(String reason) {
      super(reason, null, false, false);
    }
  }

  Channel(Link link, Server server, LongAdder arrived) {
    this.link = link;
    this.arrived = arrived;
    connection = new Connection(server, this);
    inbound = new Inbound(link, connection, this::receive);
    outbound = new Outbound(link);
  }

  void start() {
    inbound.start();
  }

  void closed() {
    inbound.closed();
    if (awaitingMemory != null) {
      awaitingMemory.abandon();
      awaitingMemory = null;
    }
    connection.closed();
  }

  Connection connection() {
    return connection;
  }

  Outbound outbound() {
    return outbound;
  }

  /** Grants credits for a request: one at a time before a login, and later what it asks for. */
  int grant(Request request) {
    boolean trusted = connection.hasLoggedIn();
    int asked = request.message().getUnsignedShortLE(Header.CREDITS);
    return credits.grant(trusted ? Math.max(asked, request.creditCharge()) : 1);
  }

  void wentAsync(Request request, int heldBytes) {
    SmbException.require(
        waiting.size() < MAX_ASYNC && waitingBytes + heldBytes <= MAX_WAITING_BYTES,
        NtStatus.INSUFFICIENT_RESOURCES);
    waiting.put(request, heldBytes);
    waitingBytes += heldBytes;
  }

  void finished(Request request) {
    underWay.remove(request.messageId());
    waitingBytes -= Objects.requireNonNullElse(waiting.remove(request), 0);
  }

  @Override
  public InetSocketAddress client() {
    return link.client();
  }

  @Override
  public void sendBreak(Tree holder, byte[] body) {
    outbound.sendBreak(holder, body);
  }

  @Override
  public void cancelAll(Tree tree) {
    underWay.values().stream()
        .filter(request -> request.isOn(tree))
        .toList()
        .forEach(Request::cancel);
  }

  @Override
  public void disconnect(String reason) {
    link.disconnect(reason);
  }

  @Override
  public void execute(Runnable task) {
    link.execute(task);
  }

  private void receive(Frame frame) {
    Compound compound;
    try {
      compound = unpack(frame);
    } catch (Violation violation) {
      link.release(frame.close());
      disconnect(String.valueOf(violation.getMessage()));
      return;
    }
    int replyBytes = compound.budgetReplies();
    if (replyBytes == 0 || link.tryReserve(replyBytes)) {
      frame.charged(replyBytes);
      run(compound);
    } else if (frame.bytes().readableBytes() > Inbound.MAX_FRAME_BYTES_BEFORE_LOGIN) {
      compound.refuseLongReplies();
      run(compound);
    } else {
      awaitingMemory = compound;
      link.reserveLater(
          replyBytes,
          () -> {
            awaitingMemory = null;
            frame.charged(replyBytes);
            run(compound);
          });
    }
  }

  private void run(Compound compound) {
    compound.proceed();
    inbound.next();
  }

  private Compound unpack(Frame frame) throws Violation {
    ByteBuf messages = frame.bytes();
    int protocol = messages.getIntLE(0);
    Session sealedBy = null;
    if (protocol == Sealer.PROTOCOL) {
      sealedBy = decrypt(messages);
      messages =
          messages.slice(Sealer.HEADER_BYTES, messages.readableBytes() - Sealer.HEADER_BYTES);
    } else if (protocol == Upgrade.PROTOCOL) {
      messages = Upgrade.translate(messages);
      if (messages == null) {
        throw new Violation("it speaks only SMB1");
      }
    }
    var compound = new Compound(this, frame, sealedBy, protocol == Upgrade.PROTOCOL);
    List<ByteBuf> parts = split(messages);
    for (ByteBuf message : parts) {
      admit(new Request(compound, message), parts.size() == 1);
    }
    return compound;
  }

  private Session decrypt(ByteBuf frame) throws Violation {
    if (frame.readableBytes() >= Sealer.HEADER_BYTES + Header.BYTES) {
      Session session = connection.session(frame.getLongLE(Sealer.SESSION_ID));
      if (session != null && session.sealer() instanceof Sealer sealer && sealer.open(frame)) {
        return session;
      }
    }
    throw new Violation("a frame cannot be decrypted");
  }

  private static List<ByteBuf> split(ByteBuf messages) throws Violation {
    List<ByteBuf> parts = new ArrayList<>(1);
    int at = 0;
    int next;
    do {
      int leftBytes = messages.readableBytes() - at;
      if (leftBytes < Header.BYTES
          || messages.getIntLE(at) != Header.PROTOCOL
          || messages.getShortLE(at + Header.SIZE) != Header.BYTES
          || (messages.getIntLE(at + Header.FLAGS) & Header.RESPONSE) != 0) {
        throw new Violation("a header is malformed");
      }
      next = messages.getIntLE(at + Header.NEXT);
      if (next != 0
          && (next < Header.BYTES
              || next % 8 != 0
              || next > leftBytes
              || parts.size() + 1 == MAX_COMPOUND)) {
        throw new Violation("a compound is malformed or too long");
      }
      parts.add(messages.slice(at, next == 0 ? leftBytes : next));
      at += next;
    } while (next != 0);
    return parts;
  }

  private void admit(Request request, boolean alone) throws Violation {
    arrived.increment();
    boolean negotiate = request.is(SmbCommand.NEGOTIATE);
    if (negotiate == connection.hasNegotiated() || (negotiate && !alone)) {
      throw new Violation("NEGOTIATE must come first, once, and alone");
    }
    if (request.is(SmbCommand.CANCEL)) {
      cancel(request);
    } else if (credits.spend(request.messageId(), request.creditCharge())) {
      underWay.put(request.messageId(), request);
      request.compound().add(request);
    } else {
      throw new Violation("a message id is outside its credits");
    }
  }

  /** MS-SMB2 3.3.5.16. A request's AsyncId is its MessageId, and a CANCEL has no reply. */
  private void cancel(Request cancel) {
    ByteBuf message = cancel.message();
    Request target =
        underWay.get(
            message.getLongLE(cancel.hasFlag(Header.ASYNC) ? Header.ASYNC_ID : Header.MESSAGE_ID));
    Session session = connection.session(message.getLongLE(Header.SESSION_ID));
    boolean genuine =
        !cancel.hasFlag(Header.SIGNED)
            || cancel.compound().sealedBy() != null
            || (session != null
                && session.signer() instanceof Signer signer
                && signer.verify(message));
    if (target != null && genuine) {
      target.cancel();
    }
  }
}
