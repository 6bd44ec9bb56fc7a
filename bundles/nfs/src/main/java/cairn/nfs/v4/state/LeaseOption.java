package cairn.nfs.v4.state;

import cairn.api.node.Option;
import cairn.nfs.common.NumberOption;
import org.osgi.service.component.annotations.Component;

/** The length of a lease. */
@Component(service = Option.class)
public final class LeaseOption extends NumberOption {
  public LeaseOption() {
    super("nfs.lease_seconds", 60, 600);
  }

  @Override
  public String description() {
    return "How long a silent NFSv4 client keeps its opens and locks, from the next restart on";
  }
}
