package cairn.nfs.nlm;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.Right;
import cairn.api.lock.ByteRange;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.LockService;
import cairn.api.lock.OpenRequest;
import cairn.api.node.Options;
import cairn.api.node.Scheduler;
import cairn.api.storage.NodeSettings;
import cairn.nfs.common.GraceOption;
import cairn.nfs.export.Exports;
import cairn.nfs.export.Rules;
import cairn.nfs.export.WireHandle;
import cairn.nfs.rpc.Identity;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/**
 * Decides on the requests of both protocols, for as long as the file system and the lock service
 * run. To clients, each start of it is a restart of the filer. Any thread may call it.
 */
@Component(immediate = true, service = LockDesk.class)
public final class LockDesk {
  private static final Set<Right> DATA = Set.of(Right.READ, Right.WRITE);
  private static final int READS = 1;
  private static final int WRITES = 2;

  /** The flags of an {@code nlm4_lockargs}, and whether its client has a status monitor. */
  record Terms(boolean block, boolean exclusive, boolean reclaim, int state, boolean monitored) {}

  /** What is in the way of a range. */
  record Obstacle(ByteRange range, int process) {}

  private final Exports exports;
  private final Callbacks callbacks;
  private final StatusMonitor monitor;
  private final Owners owners;
  private final RangeLocks ranges;

  @Activate
  public LockDesk(
      @Reference Exports exports,
      @Reference LockService locks,
      @Reference NodeSettings settings,
      @Reference Scheduler scheduler,
      @Reference Options options) {
    this.exports = exports;
    callbacks = new Callbacks(scheduler, options);
    owners = new Owners(locks);
    ranges = new RangeLocks(locks, owners, callbacks);
    monitor = new StatusMonitor(settings, scheduler, callbacks, locks);
    monitor.start(Duration.ofSeconds(new GraceOption().value(options)));
  }

  @Deactivate
  void stop() {
    monitor.stop();
    release(owners.matching((_, _) -> true));
  }

  Callbacks callbacks() {
    return callbacks;
  }

  int state() {
    return monitor.state();
  }

  CompletableFuture<Optional<Obstacle>> test(Claim claim, Identity who, boolean exclusive) {
    monitor.requireTurn(claim.route(), false);
    return admit(claim, who, false)
        .thenCompose(user -> ranges.test(claim, user, exclusive))
        .thenApply(
            found ->
                found.stream()
                    .findFirst()
                    .map(held -> new Obstacle(held.range(), owners.process(held.open()))));
  }

  CompletableFuture<NlmStatus> lock(Claim claim, Identity who, Terms terms) {
    monitor.requireTurn(claim.route(), terms.reclaim);
    return admit(claim, who, terms.exclusive)
        .thenCompose(
            user ->
                terms.monitored
                    ? monitor.monitor(claim.route()).thenApply(_ -> user)
                    : CompletableFuture.completedFuture(user))
        .thenCompose(
            user ->
                ranges.lock(
                    claim, user, terms.exclusive, terms.block && terms.monitored, terms.state));
  }

  /** What an address holds it may always give up, even once its export is gone. */
  CompletableFuture<?> unlock(Claim claim) {
    return ranges.unlock(claim);
  }

  CompletableFuture<?> cancel(Claim claim, boolean exclusive) {
    return ranges.cancel(claim, exclusive);
  }

  /** Both masks have a bit for reading, and above it one for writing. */
  CompletableFuture<?> share(Claim claim, Identity who, int denied, int access, boolean reclaim) {
    monitor.requireTurn(claim.route(), reclaim);
    Owners.Key key = shareKey(claim, denied, access);
    int mask =
        ((access & READS) == 0 ? 0 : AccessMask.READ_DATA)
            | ((access & WRITES) == 0 ? 0 : AccessMask.WRITE_DATA);
    return admit(claim, who, (access & WRITES) != 0)
        .thenCompose(user -> monitor.monitor(claim.route()).thenApply(_ -> user))
        .thenApply(
            user ->
                new OpenRequest(
                    key.file(),
                    null,
                    Owners.holder(key, user),
                    mask,
                    OpenRequest.SHARE_ALL & ~denied,
                    Set.of(OpenRequest.Option.POSIX),
                    LeaseRequest.NONE))
        .thenCompose(open -> owners.with(key, open, 0, CompletableFuture::completedFuture));
  }

  void unshare(Claim claim, int denied, int access) {
    owners.release(shareKey(claim, denied, access));
  }

  /**
   * Frees what a machine held before it restarted. Several may be behind one address, and a machine
   * may give its name with or without its domain.
   *
   * @param state its new status number; what it has locked under that stays. 0 frees everything.
   */
  void restarted(InetAddress client, String machine, int state) {
    String host = host(machine);
    release(
        owners.matching(
            (key, then) ->
                key.client().equals(client)
                    && host(key.machine()).equalsIgnoreCase(host)
                    && (state == 0 || then != state)));
  }

  private void release(List<Owners.Key> gone) {
    ranges.forget(Set.copyOf(gone));
    gone.forEach(owners::release);
  }

  private static Owners.Key shareKey(Claim claim, int denied, int access) {
    return Owners.Key.of(claim, denied << 2 | access);
  }

  /** A name without its domain. An address stays whole. */
  private static String host(String machine) {
    int dot = machine.indexOf('.');
    return dot < 0 || Character.isDigit(machine.charAt(machine.length() - 1))
        ? machine
        : machine.substring(0, dot);
  }

  /** The user, if the export and the file's permissions allow the lock. Its owner always may. */
  private CompletableFuture<Credentials> admit(Claim claim, Identity who, boolean writes) {
    WireHandle wire = claim.wireHandle();
    Handle file = wire.file();
    NlmStatus missing =
        exports.mayReturn(file.volumeId()) ? NlmStatus.DENIED_GRACE_PERIOD : NlmStatus.STALE_FH;
    Rules.Admission admission =
        exports
            .issuerOf(wire)
            .orElseThrow(missing::refusal)
            .export()
            .rules()
            .admit(claim.route().client(), who.user())
            .orElseThrow(NlmStatus.FAILED::refusal);
    if (writes && !admission.writable()) {
      throw NlmStatus.ROFS.refusal();
    }
    Credentials user = admission.credentials();
    return exports
        .files()
        .submit(new Caller(user, 0, LockService.NO_OPEN_YET), new FileRequest.Access(file, DATA))
        .thenApply(
            granted -> {
              boolean allowed =
                  writes ? granted.rights().contains(Right.WRITE) : !granted.rights().isEmpty();
              if (!allowed && granted.attributes().uid() != user.uid()) {
                throw NlmStatus.FAILED.refusal();
              }
              return user;
            });
  }
}
