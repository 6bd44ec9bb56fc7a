package cairn.wipauto;

import cairn.api.fs.Handle;
import cairn.api.layout.Placement;
import cairn.api.layout.WriteAllocationPolicy;
import cairn.api.layout.WrittenBlock;
import cairn.api.layout.WrittenFile;
import cairn.api.node.Node;
import cairn.api.node.Scheduler;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Outranks the shipped policy, and works without it. */
@Component(
    immediate = true,
    service = {WriteAllocationPolicy.class, AutoPolicy.class},
    property = {WriteAllocationPolicy.NAME + "=wip-auto", "service.ranking:Integer=100"})
public final class AutoPolicy implements WriteAllocationPolicy {
  private final Notebook notebook;
  private final Executor background;
  private final Learner learner;
  private final AtomicBoolean unsaved = new AtomicBoolean();

  @Activate
  public AutoPolicy(@Reference Node node, @Reference Scheduler scheduler) {
    this(node.home().resolve("wip-auto"), scheduler);
  }

  AutoPolicy(Path list, Executor background) {
    this.background = background;
    notebook = new Notebook(list);
    learner = new Learner(notebook.read(), this::saveSoon);
  }

  @Override
  public boolean selects(WrittenFile file) {
    return file.marked() || learner.observe(file);
  }

  @Override
  public List<Placement> place(WrittenFile file, List<WrittenBlock> blocks) {
    Placement ofNewBlocks =
        file.sizeBytes() >= MIN_UNMARKED_BYTES ? Placement.IN_ORDER : Placement.ANYWHERE;
    return blocks.stream().map(b -> b.overwrites() ? overwrite(b) : ofNewBlocks).toList();
  }

  List<Handle> adopted() {
    return learner.adopted();
  }

  @Deactivate
  synchronized void save() {
    if (unsaved.getAndSet(false)) {
      notebook.write(learner.adopted());
    }
  }

  /** A consistency point is waiting, so the host's disk is left to another thread. */
  private void saveSoon() {
    if (!unsaved.getAndSet(true)) {
      background.execute(this::save);
    }
  }

  private static Placement overwrite(WrittenBlock block) {
    if (block.dense() || block.locked()) {
      return Placement.ANYWHERE;
    }
    return block.held() ? Placement.DISPLACE : Placement.IN_PLACE;
  }
}
