package cairn.fs.service;

import cairn.api.coherence.AccessArbiter;
import cairn.api.coherence.ChangeObserver;
import cairn.fs.aggregate.Listeners;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** Follows the services for locks and watches as their bundles come and go. */
@Component(immediate = true, service = Listeners.class)
public final class BootedListeners extends Listeners {
  private @Nullable AccessArbiter arbiter;
  private @Nullable ChangeObserver observer;

  @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
  synchronized void bindArbiter(AccessArbiter service) {
    arbiter = service;
    setArbiter(service);
  }

  /** A successor is bound before its predecessor is unbound. */
  synchronized void unbindArbiter(AccessArbiter service) {
    if (service.equals(arbiter)) {
      arbiter = null;
      setArbiter(null);
    }
  }

  @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
  synchronized void bindObserver(ChangeObserver service) {
    observer = service;
    setObserver(service);
  }

  synchronized void unbindObserver(ChangeObserver service) {
    if (service.equals(observer)) {
      observer = null;
      setObserver(null);
    }
  }
}
