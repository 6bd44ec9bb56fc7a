package cairn.nfs.common;

import cairn.api.node.Option;
import org.osgi.service.component.annotations.Component;

/** The length of the grace period. */
@Component(service = Option.class)
public final class GraceOption extends NumberOption {
  public GraceOption() {
    super("nfs.grace_seconds", 45, 600);
  }

  @Override
  public String description() {
    return "How long NFS clients have to reclaim their locks after the next restart";
  }
}
