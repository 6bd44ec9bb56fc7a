package cairn.nfs.v4.state;

import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.Handle;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.LockService;
import cairn.api.lock.OpenRequest;
import cairn.nfs.v4.wire.StateId;
import cairn.nfs.v4.wire.Status;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** One client's opens and ranges. Any thread may call it. */
public final class Holdings {
  private final Map<Long, State> byNumber = new ConcurrentHashMap<>();
  private final Map<Handle, OpenFile> files = new HashMap<>();
  private final AtomicLong numbers = new AtomicLong();
  private final LockService locks;
  private final int run;
  private final String client;
  private boolean ended;

  Holdings(LockService locks, int run, InetAddress client) {
    this.locks = locks;
    this.run = run;
    this.client = client.getHostAddress();
  }

  /** Checks a state id, as in RFC 8881 section 8.2.4. */
  public State find(StateId id) {
    State state = id.run() == run ? byNumber.get(id.number()) : null;
    if (state == null) {
      throw Status.BAD_STATEID.refusal();
    }
    int age = id.version() == 0 ? 0 : state.id().version() - id.version();
    Status.BAD_STATEID.unless(age >= 0);
    Status.OLD_STATEID.unless(age == 0);
    return state;
  }

  /** The open that a state id is, or that its ranges came by. */
  public State.Open openOf(StateId id, Handle file) {
    State state = find(id);
    State open = state instanceof State.Ranges ranges ? byNumber.get(ranges.parent()) : state;
    if (open instanceof State.Open found && found.open().file().equals(file)) {
      return found;
    }
    throw Status.BAD_STATEID.refusal();
  }

  /** Who reads or writes by a state id. What the open was granted is not checked again. */
  public Caller caller(StateId id, Handle file, Credentials user, boolean writes) {
    State.Open open = openOf(id, file);
    Status.OPENMODE.unless(!writes || open.share().writes());
    return new Caller(user, 0, open.open().owner(), open.share().mask());
  }

  /** Fails unless an open for reading or for writing could be had now. */
  public CompletableFuture<?> tryOpen(Handle file, Credentials user, boolean writes) {
    return locks
        .open(request(file, user, new Share(writes ? Share.WRITE : Share.READ, 0)))
        .thenCompose(opened -> locks.abandon(opened.id()));
  }

  /** Works on a file once the client's earlier work on it has ended. */
  public <T> CompletableFuture<T> change(
      Handle file, Function<OpenFile, CompletableFuture<T>> work) {
    var mine = new CompletableFuture<Void>();
    OpenFile open;
    CompletableFuture<Void> earlier;
    synchronized (this) {
      Status.EXPIRED.unless(!ended);
      open = files.computeIfAbsent(file, _ -> new OpenFile(this, locks, file));
      earlier = open.lastTurn;
      open.lastTurn = mine;
    }
    return earlier
        .thenCompose(_ -> work.apply(open))
        .whenComplete(
            (_, _) -> {
              synchronized (this) {
                if (open.lastTurn == mine && open.isEmpty()) {
                  files.remove(file);
                }
              }
              mine.complete(null);
            });
  }

  boolean isEmpty() {
    return byNumber.isEmpty();
  }

  /** Closes everything, and refuses all further work. */
  void end() {
    Map<OpenFile, CompletableFuture<Void>> last = new HashMap<>();
    synchronized (this) {
      ended = true;
      files.values().forEach(file -> last.put(file, file.lastTurn));
    }
    last.forEach((file, turn) -> turn.thenRun(file::closeAll));
  }

  StateId newId() {
    return new StateId(1, run, numbers.incrementAndGet());
  }

  void put(State state) {
    byNumber.put(state.id().number(), state);
  }

  void remove(State state) {
    byNumber.remove(state.id().number());
  }

  OpenRequest.Holder holder(Credentials user) {
    return new OpenRequest.Holder("nfs4", client, user);
  }

  OpenRequest request(Handle file, Credentials user, Share share) {
    return new OpenRequest(
        file,
        null,
        holder(user),
        share.mask(),
        share.sharing(),
        Set.of(OpenRequest.Option.POSIX),
        LeaseRequest.NONE);
  }
}
