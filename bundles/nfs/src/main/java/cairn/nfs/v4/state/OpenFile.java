package cairn.nfs.v4.state;

import static java.util.concurrent.CompletableFuture.completedFuture;

import cairn.api.fs.Credentials;
import cairn.api.fs.Handle;
import cairn.api.lock.ByteRange;
import cairn.api.lock.HeldRange;
import cairn.api.lock.LockService;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenRequest;
import cairn.api.lock.Opened;
import cairn.nfs.v4.wire.StateId;
import cairn.nfs.v4.wire.Status;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * One client's opens and ranges on one file. Only work given to {@link Holdings#change} uses it.
 */
public final class OpenFile {
  /** Completes when the last work that was queued has ended. Its client's monitor guards it. */
  CompletableFuture<Void> lastTurn = completedFuture(null);

  private final Map<Owner, State.Open> opens = new HashMap<>(2);
  private final Map<Owner, State.Ranges> lockers = new HashMap<>(2);
  private final Holdings holdings;
  private final LockService locks;
  private final Handle file;

  /** What came of a request for a range: its state id, or what is in its way. */
  public sealed interface Outcome {
    /** It is locked. */
    record Granted(StateId id) implements Outcome {}

    /** It is not. */
    record Denied(ByteRange obstacle) implements Outcome {}
  }

  OpenFile(Holdings holdings, LockService locks, Handle file) {
    this.holdings = holdings;
    this.locks = locks;
    this.file = file;
  }

  /** A second open by one owner adds to the first, and is held to it (RFC 8881 section 9.7). */
  public CompletableFuture<StateId> open(Owner owner, Credentials user, Share share) {
    State.Open old = opens.get(owner);
    if (old == null) {
      return locks
          .open(holdings.request(file, user, share))
          .thenApply(opened -> put(new State.Open(holdings.newId(), owner, opened.id(), share)));
    }
    Status.SHARE_DENIED.unless(!old.share().excludes(share));
    return reopen(old, old.share().plus(share));
  }

  public CompletableFuture<StateId> downgrade(StateId id, Share share) {
    State.Open old = find(id, State.Open.class);
    Status.INVAL.unless(old.share().plus(share).equals(old.share()));
    return reopen(old, share);
  }

  /** The ids of processes that have unlocked everything go with it. */
  public CompletableFuture<Void> close(StateId id) {
    State.Open open = find(id, State.Open.class);
    List<State.Ranges> own =
        lockers.values().stream().filter(ranges -> ranges.parent() == id.number()).toList();
    Status.LOCKS_HELD.unless(own.stream().allMatch(this::holdsNothing));
    own.forEach(this::drop);
    return drop(open);
  }

  public CompletableFuture<Void> free(StateId id) {
    State state = find(id, State.class);
    Status.LOCKS_HELD.unless(state instanceof State.Ranges ranges && holdsNothing(ranges));
    return drop(state);
  }

  /** Locks for a process that may have no state id yet. If it is denied, it gets none. */
  public CompletableFuture<Outcome> lockAnew(
      StateId openId, Owner owner, Credentials user, ByteRange range) {
    State.Open parent = find(openId, State.Open.class);
    requireMode(parent, range);
    if (lockers.get(owner) instanceof State.Ranges known) {
      return lock(known, range);
    }
    return bystander(user)
        .thenCompose(
            open ->
                lock(
                        new State.Ranges(
                            holdings.newId().withVersion(0), owner, open, openId.number()),
                        range)
                    .whenComplete(
                        (outcome, _) -> {
                          if (!(outcome instanceof Outcome.Granted)) {
                            var _ = locks.abandon(open);
                          }
                        }));
  }

  public CompletableFuture<Outcome> lock(StateId id, ByteRange range) {
    State.Ranges ranges = find(id, State.Ranges.class);
    requireMode(holdings.openOf(id, file), range);
    return lock(ranges, range);
  }

  public CompletableFuture<StateId> unlock(StateId id, ByteRange range) {
    State.Ranges ranges = find(id, State.Ranges.class);
    return locks
        .unlock(ranges.open(), range.offsetBytes(), range.lengthBytes())
        .thenApply(_ -> changed(ranges));
  }

  /** What would keep a process from locking a range. */
  public CompletableFuture<Optional<ByteRange>> test(
      Owner owner, Credentials user, ByteRange range) {
    if (lockers.get(owner) instanceof State.Ranges known) {
      return obstacle(known.open(), range);
    }
    return bystander(user)
        .thenCompose(open -> obstacle(open, range).whenComplete((_, _) -> locks.abandon(open)));
  }

  boolean isEmpty() {
    return opens.isEmpty() && lockers.isEmpty();
  }

  void closeAll() {
    List.copyOf(lockers.values()).forEach(this::drop);
    List.copyOf(opens.values()).forEach(this::drop);
  }

  private CompletableFuture<Outcome> lock(State.Ranges ranges, ByteRange range) {
    return locks
        .lock(ranges.open(), List.of(range), false)
        .<Outcome>thenApply(_ -> new Outcome.Granted(changed(ranges)))
        .exceptionallyCompose(
            failure ->
                Status.of(failure) == Status.DENIED
                    ? obstacle(ranges.open(), range)
                        .thenApply(found -> new Outcome.Denied(found.orElse(range)))
                    : CompletableFuture.failedFuture(failure));
  }

  private CompletableFuture<Optional<ByteRange>> obstacle(OpenId open, ByteRange range) {
    return locks
        .test(open, range)
        .thenApply(held -> held.stream().findFirst().map(HeldRange::range));
  }

  private CompletableFuture<OpenId> bystander(Credentials user) {
    return locks.open(OpenRequest.bystander(file, holdings.holder(user))).thenApply(Opened::id);
  }

  private static void requireMode(State.Open open, ByteRange range) {
    Status.OPENMODE.unless(range.exclusive() ? open.share().writes() : open.share().reads());
  }

  private CompletableFuture<StateId> reopen(State.Open old, Share share) {
    return locks
        .reopen(old.open(), share.mask(), share.sharing())
        .thenApply(_ -> put(new State.Open(old.id().next(), old.owner(), old.open(), share)));
  }

  private StateId changed(State.Ranges old) {
    return put(new State.Ranges(old.id().next(), old.owner(), old.open(), old.parent()));
  }

  private boolean holdsNothing(State.Ranges ranges) {
    return locks.ranges(ranges.open()).isEmpty();
  }

  private <S extends State> S find(StateId id, Class<S> kind) {
    State state = holdings.find(id);
    Status.BAD_STATEID.unless(kind.isInstance(state) && state.open().file().equals(file));
    return kind.cast(state);
  }

  private StateId put(State state) {
    switch (state) {
      case State.Open open -> opens.put(open.owner(), open);
      case State.Ranges ranges -> lockers.put(ranges.owner(), ranges);
    }
    holdings.put(state);
    return state.id();
  }

  private CompletableFuture<Void> drop(State state) {
    (state instanceof State.Open ? opens : lockers).remove(state.owner());
    holdings.remove(state);
    return locks.close(state.open(), null);
  }
}
