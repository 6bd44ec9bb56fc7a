package cairn.fs.service;

import cairn.api.layout.WriteAllocationPolicy;
import cairn.api.node.Events;
import cairn.api.node.PolicyPoint;
import cairn.api.node.Scheduler;
import cairn.fs.policy.Policies;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** Follows the write-allocation policies as their bundles come and go. */
@Component(
    immediate = true,
    service = {Policies.class, PolicyPoint.class})
public final class BootedPolicies extends Policies {
  @Activate
  public BootedPolicies(@Reference Scheduler scheduler, @Reference Events events) {
    super(scheduler, events);
  }

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  void addPolicy(WriteAllocationPolicy policy, Map<String, Object> properties) {
    add(policy, properties);
  }

  void updatedPolicy(WriteAllocationPolicy policy, Map<String, Object> properties) {
    add(policy, properties);
  }

  void removePolicy(Map<String, Object> properties) {
    remove(properties);
  }
}
