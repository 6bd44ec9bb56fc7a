package cairn.nfs.v4.op;

import cairn.api.fs.Principal;
import cairn.api.identity.Sids;
import cairn.api.lock.LockService;
import cairn.api.node.Node;
import cairn.api.node.Options;
import cairn.api.node.Scheduler;
import cairn.api.storage.NodeSettings;
import cairn.nfs.common.GraceOption;
import cairn.nfs.export.Exports;
import cairn.nfs.v4.state.Clients;
import cairn.nfs.v4.state.LeaseOption;
import cairn.nfs.v4.state.Recovery;
import cairn.nfs.v4.wire.Status;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/**
 * What compounds work with, for as long as the file system and the lock service run. To clients,
 * each start of it is a restart of the filer.
 */
@Component(immediate = true, service = Services.class)
public final class Services {
  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Sids sids;

  final Exports exports;
  final Recovery recovery;
  final Clients clients;
  final Node node;

  @Activate
  public Services(
      @Reference Exports exports,
      @Reference LockService locks,
      @Reference NodeSettings settings,
      @Reference Scheduler scheduler,
      @Reference Options options,
      @Reference Node node) {
    this.exports = exports;
    this.node = node;
    int leaseSeconds = new LeaseOption().value(options);
    recovery = new Recovery(settings, locks, scheduler);
    clients = new Clients(locks, recovery, scheduler, leaseSeconds);
    // An idle client takes up to a lease to notice a restart.
    recovery.start(Duration.ofSeconds(Math.max(leaseSeconds, new GraceOption().value(options))));
    clients.start();
  }

  @Deactivate
  void stop() {
    recovery.stop();
    clients.stop();
  }

  Principal principal(String sid) {
    Sids present = sids;
    if (present == null) {
      throw Status.DELAY.refusal();
    }
    return present.principal(sid);
  }
}
