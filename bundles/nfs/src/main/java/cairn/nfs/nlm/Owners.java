package cairn.nfs.nlm;

import cairn.api.fs.Credentials;
import cairn.api.fs.Handle;
import cairn.api.lock.ByteRange;
import cairn.api.lock.LockService;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenRequest;
import cairn.api.lock.Opened;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import java.util.function.Function;

/** The opens that stand for the processes of NFS clients. Any thread may call it. */
final class Owners {
  /** One for each file of each process. */
  private static final int MAX_OWNERS = 65_536;

  /** For the names of a machine and an owner together. */
  private static final int MAX_NAME_CHARACTERS = 512;

  /**
   * A process and a file.
   *
   * @param share the modes of a share reservation, which is an open to itself; -1 for ranges
   */
  record Key(
      InetAddress client, String machine, String owner, int process, Handle file, int share) {
    static Key of(Claim claim, int share) {
      String owner = new String(claim.owner(), StandardCharsets.ISO_8859_1);
      return new Key(
          claim.route().client(),
          claim.machine(),
          owner,
          claim.process(),
          claim.wireHandle().file(),
          share);
    }

    static Key ofRanges(Claim claim) {
      return of(claim, -1);
    }
  }

  private static final class Owner {
    final CompletableFuture<Opened> open;

    /** Its requests that are under way. */
    int busy;

    /** Its machine's status number when it last locked; 0 if it has not said. */
    int state;

    Owner(CompletableFuture<Opened> open) {
      this.open = open;
    }
  }

  private final Map<Key, Owner> owners = new HashMap<>();
  private final Map<OpenId, Integer> processes = new ConcurrentHashMap<>();
  private final LockService locks;

  Owners(LockService locks) {
    this.locks = locks;
  }

  static OpenRequest.Holder holder(Key key, Credentials user) {
    return new OpenRequest.Holder("nlm", key.client.getHostAddress(), user);
  }

  /** Works with an owner's open, which is made if need be, and closed once it holds nothing. */
  <T> CompletableFuture<T> with(
      Key key, OpenRequest ifNew, int state, Function<OpenId, CompletableFuture<T>> work) {
    Owner owner = enter(key, ifNew, state);
    return owner
        .open
        .thenCompose(opened -> work.apply(opened.id()))
        .whenComplete((_, _) -> leave(key, owner));
  }

  /** Takes a range from an owner, if there is such an owner. */
  CompletableFuture<Void> unlock(Key key, ByteRange range) {
    Owner owner;
    synchronized (this) {
      owner = owners.get(key);
      if (owner == null) {
        return CompletableFuture.completedFuture(null);
      }
      owner.busy++;
    }
    return owner
        .open
        .thenCompose(opened -> locks.unlock(opened.id(), range.offsetBytes(), range.lengthBytes()))
        .whenComplete((_, _) -> leave(key, owner));
  }

  /** The process that has an open; 0 if it is not of this protocol. */
  int process(OpenId open) {
    return processes.getOrDefault(open, 0);
  }

  void release(Key key) {
    Owner owner;
    synchronized (this) {
      owner = owners.remove(key);
    }
    if (owner != null) {
      close(owner);
    }
  }

  /** The owners that pass a test, which is also given the status number that each last sent. */
  synchronized List<Key> matching(BiPredicate<Key, Integer> test) {
    return owners.keySet().stream()
        .filter(key -> test.test(key, Objects.requireNonNull(owners.get(key)).state))
        .toList();
  }

  private synchronized Owner enter(Key key, OpenRequest ifNew, int state) {
    Owner owner = owners.get(key);
    if (owner == null) {
      if (owners.size() >= MAX_OWNERS
          || key.machine.length() + key.owner.length() > MAX_NAME_CHARACTERS) {
        throw NlmStatus.DENIED_NOLOCKS.refusal();
      }
      owner = new Owner(locks.open(ifNew));
      owners.put(key, owner);
      var _ = owner.open.thenAccept(opened -> processes.put(opened.id(), key.process));
    }
    owner.busy++;
    owner.state = state == 0 ? owner.state : state;
    return owner;
  }

  private void leave(Key key, Owner owner) {
    boolean idle;
    synchronized (this) {
      idle =
          --owner.busy == 0
              && (owner.open.isCompletedExceptionally()
                  || (key.share < 0 && locks.ranges(owner.open.join().id()).isEmpty()))
              && owners.remove(key, owner);
    }
    if (idle) {
      close(owner);
    }
  }

  private void close(Owner owner) {
    var _ =
        owner.open.thenCompose(
            opened -> {
              processes.remove(opened.id());
              return locks.close(opened.id(), null);
            });
  }
}
