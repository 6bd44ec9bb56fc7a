package cairn.smb.lease;

import cairn.api.lock.Caching;
import cairn.api.lock.LeaseBreak;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenListener;
import cairn.smb.call.SmbRequest;
import cairn.smb.call.SmbTree;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Sends breaks to clients: MS-SMB2 3.3.4.6 and 3.3.4.7. Any thread may call it. The lock service
 * does so under its own lock, so it is never called from here.
 */
final class Breaks implements OpenListener {
  static final int OPLOCK_SIZE = 24;

  private static final int LEASE_SIZE = 44;
  private static final int ACKNOWLEDGE = 0x1;

  /** A break, and the opens whose replies have to go first. */
  private record Delivery(LeaseBreak notice, Set<OpenId> awaited) {}

  /** The opens that can be broken, and whose clients know of them. */
  private final Map<OpenId, Open> known = new HashMap<>();

  private final Map<OpenId, List<Delivery>> heldBack = new HashMap<>();

  /** Opens without a client that a break or their timeout has given up on. */
  private final Set<OpenId> abandoned = new HashSet<>();

  private final Opens opens;
  private final Executor executor;

  Breaks(Opens opens, Executor executor) {
    this.opens = opens;
    this.executor = executor;
  }

  /** Lets breaks through once the reply that gives the client an open has been queued. */
  void followReply(SmbRequest request, Open open) {
    var closed = new AtomicBoolean();
    open.onClose(() -> closed.set(true));
    request.afterReply(
        () -> {
          synchronized (this) {
            if (!closed.get()) {
              known.put(open.lock(), open);
              release(open.lock());
            }
          }
        });
  }

  synchronized boolean isKnown(Open open) {
    return known.containsKey(open.lock());
  }

  /** Gives an open without a client to a request's tree, unless it has been given up on. */
  synchronized boolean reattach(SmbRequest request, Open open) {
    if (!isKnown(open) || abandoned.contains(open.lock()) || !opens.attach(open, request.tree())) {
      return false;
    }
    known.remove(open.lock());
    followReply(request, open);
    return true;
  }

  /** Closes an open, unless it has a client. */
  synchronized void abandon(Open open) {
    if (open.tree() == null && isKnown(open) && abandoned.add(open.lock())) {
      executor.execute(() -> opens.close(open));
    }
  }

  @Override
  public synchronized void leaseBroken(LeaseBreak notice) {
    var delivery = new Delivery(notice, new HashSet<>());
    for (OpenId open : notice.opens()) {
      if (!known.containsKey(open)) {
        delivery.awaited.add(open);
        heldBack.computeIfAbsent(open, _ -> new ArrayList<>()).add(delivery);
      }
    }
    if (delivery.awaited.isEmpty()) {
      send(notice);
    }
  }

  @Override
  public synchronized void closed(OpenId open) {
    known.remove(open);
    abandoned.remove(open);
    release(open);
  }

  /** Writes what a break of an oplock and the reply to its answer have after their size. */
  static ByteBuf writeOplock(ByteBuf out, Open open, Caching level) {
    open.id().writeTo(out.writeByte(OplockLevel.of(level)).writeZero(5));
    return out;
  }

  private void release(OpenId open) {
    for (Delivery delivery :
        Objects.requireNonNullElse(heldBack.remove(open), List.<Delivery>of())) {
      delivery.awaited.remove(open);
      if (delivery.awaited.isEmpty()) {
        send(delivery.notice);
      }
    }
  }

  private void send(LeaseBreak notice) {
    List<Open> holders = notice.opens().stream().map(known::get).filter(Objects::nonNull).toList();
    boolean sent = false;
    for (Open open : holders) {
      SmbTree tree = open.tree();
      if (tree != null && !sent) {
        tree.session().connection().sendBreak(tree, ByteBufUtil.getBytes(body(notice, open)));
        sent = true;
      }
    }
    if (!sent || !notice.to().has(Caching.HANDLE_BIT)) {
      holders.forEach(this::abandon);
    }
  }

  private static ByteBuf body(LeaseBreak notice, Open open) {
    ByteBuf out = Unpooled.buffer(LEASE_SIZE);
    LeaseRequest.Key key = notice.key();
    if (key == null) {
      return writeOplock(out.writeShortLE(OPLOCK_SIZE), open, notice.to());
    }
    boolean hasEpochs =
        open.attachments().find(LeaseContext.class).filter(LeaseContext::hasEpochs).isPresent();
    out.writeShortLE(LEASE_SIZE).writeShortLE(hasEpochs ? notice.epoch() : 0);
    Guids.write(out.writeIntLE(notice.needsAcknowledgement() ? ACKNOWLEDGE : 0), key.lease());
    return out.writeIntLE(notice.from().bits()).writeIntLE(notice.to().bits()).writeZero(12);
  }
}
