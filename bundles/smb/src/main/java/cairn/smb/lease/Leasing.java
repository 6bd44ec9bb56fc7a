package cairn.smb.lease;

import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.lock.Caching;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.LeaseState;
import cairn.api.lock.Opened;
import cairn.api.node.Scheduler;
import cairn.smb.call.Handler;
import cairn.smb.call.Lifecycle;
import cairn.smb.call.SmbRequest;
import cairn.smb.create.CachingContexts;
import cairn.smb.create.CreateReply;
import cairn.smb.create.CreateRequest;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.wire.FileId;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Grants oplocks, leases and durability in CREATE: MS-SMB2 3.3.5.9.6 to 3.3.5.9.12. */
public final class Leasing implements CachingContexts, AutoCloseable {
  private final LeaseKeys keys = new LeaseKeys();
  private final Opens opens;
  private final Breaks breaks;
  private final DurableOpens durables;
  private volatile boolean closed;

  /** It listens to the lock service until it is closed. */
  public Leasing(Opens opens, Scheduler scheduler) {
    this.opens = opens;
    breaks = new Breaks(opens, scheduler);
    durables = new DurableOpens(breaks, scheduler);
    opens.locks().addListener(breaks);
  }

  /** What serves OPLOCK_BREAK. */
  public Handler acknowledgement() {
    return new Acknowledgement(opens, keys);
  }

  public boolean isDurable(Open open) {
    return durables.has(open);
  }

  @Override
  public CompletableFuture<?> beforeReconnect(SmbRequest request, CreateRequest create) {
    DurableContext asked = DurableContext.of(request, create);
    FileId id = asked == null ? null : asked.reconnect();
    return id == null ? Handler.DONE : durables.left(request, id);
  }

  @Override
  public @Nullable Open reconnect(SmbRequest request, CreateRequest create, CreateReply reply) {
    DurableContext asked = DurableContext.of(request, create);
    Open open = null;
    if (asked != null && asked.reconnect() != null) {
      open = durables.reconnect(request, create, asked.reconnect(), asked.createGuid());
    } else if (asked != null && asked.createGuid() != null) {
      open = durables.replay(request, create, asked.createGuid(), reply);
    }
    if (open != null) {
      answer(open, opens.locks().lease(open.lock()), reply);
    }
    return open;
  }

  @Override
  public LeaseRequest wish(SmbRequest request, CreateRequest create, @Nullable Handle existing) {
    LeaseContext asked =
        create.oplockLevel() == OplockLevel.LEASE ? LeaseContext.of(request, create) : null;
    if (asked == null) {
      return new LeaseRequest(null, OplockLevel.caching(create.oplockLevel()), 0);
    }
    keys.requireFor(request, asked.key(), existing);
    return new LeaseRequest(asked.key(), asked.wanted(), asked.epoch());
  }

  @Override
  public void opened(
      SmbRequest request, CreateRequest create, Open open, Opened opened, CreateReply reply) {
    LeaseContext asked =
        open.asked().lease().key() == null ? null : LeaseContext.of(request, create);
    if (open.isDirectory() || (asked == null && opened.lease().held() == Caching.NONE)) {
      return;
    }
    if (asked != null) {
      LeaseContext first = keys.add(request, asked, open);
      open.attachments().get(LeaseContext.class, () -> first);
    }
    if (opened.lease().held().has(Caching.HANDLE_BIT)) {
      opens
          .locks()
          .setPath(open.lock(), open.place().steps().stream().map(Reply.Step::directory).toList());
    }
    breaks.followReply(request, open);
    answer(open, opened.lease(), reply);
    DurableContext terms = DurableContext.of(request, create);
    if (terms != null
        && !request.session().isGuest()
        && opened.lease().held().has(Caching.HANDLE_BIT)) {
      durables.add(request, open, terms, reply);
    }
  }

  /** A break that is under way has gone to the lost connection, and would never be answered. */
  @Override
  public boolean keeps(Open open, Lifecycle.Ending why) {
    if (closed
        || why == Lifecycle.Ending.TREE_DISCONNECT
        || !durables.has(open)
        || !breaks.isKnown(open)) {
      return false;
    }
    LeaseState lease = opens.locks().lease(open.lock());
    if (lease.breaking() || !lease.held().has(Caching.HANDLE_BIT)) {
      return false;
    }
    durables.keep(open);
    return true;
  }

  @Override
  public void close() {
    closed = true;
    durables.detached().forEach(opens::close);
    opens.locks().removeListener(breaks);
  }

  private static void answer(Open open, LeaseState state, CreateReply reply) {
    reply.setOplockLevel(OplockLevel.of(state.held()));
    open.attachments().find(LeaseContext.class).ifPresent(lease -> lease.answer(reply, state));
  }
}
