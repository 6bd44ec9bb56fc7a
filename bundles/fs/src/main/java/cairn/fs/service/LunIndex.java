package cairn.fs.service;

import cairn.api.fs.Handle;
import cairn.api.storage.Luns;
import cairn.fs.operation.FlagOperations;
import cairn.fs.operation.Operations;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Finds the LUNs of a volume. */
@Component(immediate = true)
public final class LunIndex implements Luns {
  private final Mounts mounts;

  @Activate
  public LunIndex(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public List<Handle> list(long volumeId) {
    return mounts
        .requireHolding(volumeId)
        .run(volumeId, Operations.Kind.READS, FlagOperations::luns);
  }
}
