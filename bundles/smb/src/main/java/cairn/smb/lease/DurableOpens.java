package cairn.smb.lease;

import cairn.api.fs.AccessMask;
import cairn.api.node.Scheduler;
import cairn.smb.call.SmbConnection;
import cairn.smb.call.SmbRequest;
import cairn.smb.call.SmbTree;
import cairn.smb.create.CreateReply;
import cairn.smb.create.CreateRequest;
import cairn.smb.open.Open;
import cairn.smb.wire.FileId;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The opens that outlive a connection: MS-SMB2 3.3.5.9.7, .10 and .12. Any thread may call it. */
final class DurableOpens {
  private static final Duration LEAVING_INTERVAL = Duration.ofMillis(10);
  private static final int LEAVING_CHECKS = 100;

  /**
   * One of them.
   *
   * @param visits counts its clients' comings and goings, so that an old timer can tell it is void
   */
  private record Durable(
      Open open, DurableContext terms, CreateReply.Action action, AtomicInteger visits) {}

  private record Birth(UUID client, UUID createGuid) {}

  private final Map<Long, Durable> byId = new ConcurrentHashMap<>();
  private final Map<Birth, Durable> byBirth = new ConcurrentHashMap<>();
  private final Breaks breaks;
  private final Scheduler scheduler;

  DurableOpens(Breaks breaks, Scheduler scheduler) {
    this.breaks = breaks;
    this.scheduler = scheduler;
  }

  void add(SmbRequest request, Open open, DurableContext terms, CreateReply reply) {
    var durable = new Durable(open, terms, reply.action(), new AtomicInteger());
    byId.put(open.id().persistentId(), durable);
    open.onClose(() -> byId.remove(open.id().persistentId()));
    if (terms.createGuid() != null) {
      var birth = new Birth(request.connection().clientGuid(), terms.createGuid());
      byBirth.put(birth, durable);
      open.onClose(() -> byBirth.remove(birth, durable));
    }
    terms.answer(reply);
  }

  boolean has(Open open) {
    return byId.containsKey(open.id().persistentId());
  }

  /** Keeps an open that has lost its client until its time is up. */
  void keep(Open open) {
    Durable durable = byId.get(open.id().persistentId());
    if (durable != null) {
      int visit = durable.visits.incrementAndGet();
      scheduler.schedule(
          durable.terms.timeout(),
          () -> {
            if (durable.visits.get() == visit) {
              breaks.abandon(open);
            }
          });
    }
  }

  /** Those that have no client. */
  List<Open> detached() {
    return byId.values().stream().map(Durable::open).filter(open -> open.tree() == null).toList();
  }

  /**
   * Gives an open that is on another connection a moment to lose it. A client can be back before
   * the thread of its old connection has seen that end.
   */
  CompletableFuture<?> left(SmbRequest request, FileId id) {
    var left = new CompletableFuture<Void>();
    awaitLeaving(request.connection(), id, LEAVING_CHECKS, left);
    return left;
  }

  private void awaitLeaving(
      SmbConnection asking, FileId id, int checks, CompletableFuture<Void> left) {
    Durable durable = byId.get(id.persistentId());
    SmbTree tree = durable == null ? null : durable.open.tree();
    if (tree == null || tree.session().connection().equals(asking) || checks == 0) {
      left.complete(null);
    } else {
      scheduler.schedule(LEAVING_INTERVAL, () -> awaitLeaving(asking, id, checks - 1, left));
    }
  }

  Open reconnect(SmbRequest request, CreateRequest create, FileId id, @Nullable UUID createGuid) {
    Durable durable = byId.get(id.persistentId());
    if (durable == null
        || (createGuid != null
            && !createGuid.equals(
                Objects.requireNonNullElse(durable.terms.createGuid(), Guids.NONE)))) {
      throw new SmbException(NtStatus.OBJECT_NAME_NOT_FOUND);
    }
    requireSameLease(request, create, durable.open, NtStatus.OBJECT_NAME_NOT_FOUND);
    SmbException.require(
        durable.open.asked().lease().key() == null
            || create.name().equalsIgnoreCase(durable.open.place().toWire()),
        NtStatus.INVALID_PARAMETER);
    return reattach(request, durable, NtStatus.OBJECT_NAME_NOT_FOUND);
  }

  /** The open that an earlier copy of a request has made; null if there was none. */
  @Nullable Open replay(
      SmbRequest request, CreateRequest create, UUID createGuid, CreateReply reply) {
    Durable durable = byBirth.get(new Birth(request.connection().clientGuid(), createGuid));
    if (durable == null) {
      return null;
    }
    SmbException.require(request.isReplay(), NtStatus.DUPLICATE_OBJECTID);
    requireSameLease(request, create, durable.open, NtStatus.ACCESS_DENIED);
    reply.setAction(durable.action);
    durable.terms.answer(reply);
    return request.tree().equals(durable.open.tree())
        ? durable.open
        : reattach(request, durable, NtStatus.DUPLICATE_OBJECTID);
  }

  private Open reattach(SmbRequest request, Durable durable, NtStatus ifTaken) {
    Open open = durable.open;
    SmbException.require(
        open.tree() == null && open.shareTop().equals(request.tree().root()), ifTaken);
    SmbException.require(
        open.caller().credentials().equals(request.session().credentials())
            && !open.hasAny(AccessMask.ALL & ~request.tree().maximalAccess()),
        NtStatus.ACCESS_DENIED);
    SmbException.require(breaks.reattach(request, open), ifTaken);
    durable.visits.incrementAndGet();
    return open;
  }

  private static void requireSameLease(
      SmbRequest request, CreateRequest create, Open open, NtStatus otherwise) {
    LeaseContext asked = LeaseContext.of(request, create);
    SmbException.require(
        Objects.equals(open.asked().lease().key(), asked == null ? null : asked.key()), otherwise);
  }
}
