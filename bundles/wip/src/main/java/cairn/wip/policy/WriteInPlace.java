package cairn.wip.policy;

import cairn.api.layout.Placement;
import cairn.api.layout.WriteAllocationPolicy;
import cairn.api.layout.WrittenBlock;
import cairn.api.layout.WrittenFile;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** The shipped policy. Its ranking is below the default, so any deployed policy takes over. */
@Component(property = {WriteAllocationPolicy.NAME + "=wip", "service.ranking:Integer=-100"})
public final class WriteInPlace implements WriteAllocationPolicy {
  @Override
  public boolean selects(WrittenFile file) {
    return Selector.selects(file);
  }

  @Override
  public List<Placement> place(WrittenFile file, List<WrittenBlock> blocks) {
    return blocks.stream().map(block -> ReferenceAssignment.assign(file, block)).toList();
  }
}
