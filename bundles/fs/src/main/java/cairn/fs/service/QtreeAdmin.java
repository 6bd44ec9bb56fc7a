package cairn.fs.service;

import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.storage.Qtrees;
import cairn.fs.aggregate.Aggregate;
import cairn.fs.aggregate.QtreeCatalog;
import cairn.fs.operation.Operations;
import cairn.fs.operation.QtreeOperations;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** What an administrator does with qtrees. */
@Component(immediate = true)
public final class QtreeAdmin implements Qtrees {
  private final Mounts mounts;

  @Activate
  public QtreeAdmin(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public List<Qtree> list(long volumeId) {
    return mounts
        .requireHolding(volumeId)
        .run(volumeId, Operations.Kind.READS, QtreeOperations::list);
  }

  @Override
  public Qtree create(long volumeId, String name) {
    Names.check(name);
    Aggregate aggregate = mounts.requireHolding(volumeId);
    int id = QtreeCatalog.nextId(aggregate.catalog(), volumeId);
    return aggregate.run(
        volumeId,
        Operations.Kind.CHANGES,
        context -> {
          try {
            return QtreeOperations.create(context, id, FileName.of(name));
          } catch (FileException refusal) {
            throw refusal.error() == FileError.EXISTS
                ? new FileException(
                    FileError.EXISTS, "the volume already has something named " + name)
                : refusal;
          }
        });
  }
}
