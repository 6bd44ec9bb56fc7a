package cairn.shell.system;

import cairn.api.node.PolicyPoint;
import cairn.api.shell.Command;
import cairn.api.shell.CommandSet;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** {@code policy show}. */
@Component
public final class PolicyCommands implements CommandSet {
  private final List<PolicyPoint> points = new CopyOnWriteArrayList<>();

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  void addPoint(PolicyPoint point) {
    points.add(point);
  }

  void removePoint(PolicyPoint point) {
    points.remove(point);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("policy show", "Show the installed policies, and which of them decide")
            .lists(PolicyPoint.Policy.class, _ -> policies()));
  }

  private List<PolicyPoint.Policy> policies() {
    return points.stream()
        .flatMap(point -> point.policies().stream())
        .sorted(Comparator.comparing(PolicyPoint.Policy::decides))
        .toList();
  }
}
