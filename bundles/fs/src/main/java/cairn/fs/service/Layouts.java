package cairn.fs.service;

import cairn.api.fs.Handle;
import cairn.api.layout.FileLayouts;
import cairn.api.layout.Outcome;
import cairn.api.storage.StorageException;
import cairn.fs.layer.Reallocation;
import cairn.fs.layer.StoredVolume;
import cairn.fs.survey.FileMap;
import cairn.fs.survey.Survey;
import java.util.List;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Hands each call on the layout of files to the volume's aggregate. */
@Component(immediate = true)
public final class Layouts implements FileLayouts {
  private final Mounts mounts;

  @Activate
  public Layouts(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public List<Block> blocks(Handle file, long firstFbn, int maxBlocks) {
    return FileMap.blocks(survey(file.volumeId()), file, firstFbn, maxBlocks);
  }

  @Override
  public Moves reallocate(Handle file, long firstFbn) {
    if (file.snapshotId() != 0) {
      throw new StorageException("a file in a snapshot cannot be reallocated");
    }
    FileMap.Disorder found = FileMap.nextDisorder(survey(file.volumeId()), file, firstFbn);
    long toFbn = found.scattered() ? found.fbn() + MAX_BLOCKS : found.fbn();
    var request = new Reallocation(file, found.fbn(), toFbn);
    if (found.scattered()) {
      mounts.requireHolding(file.volumeId()).catalog().reallocate(request);
    }
    return request.result(toFbn < found.endFbn() ? toFbn : -1);
  }

  @Override
  public Marked marked(long volumeId, long firstInode, long minSizeBytes) {
    return FileMap.marked(survey(volumeId), firstInode, minSizeBytes);
  }

  @Override
  public long scatterings(long volumeId) {
    StoredVolume volume = mounts.requireHolding(volumeId).catalog().stored(volumeId);
    return volume == null ? 0 : volume.record().history().scatterings();
  }

  @Override
  public Map<Outcome, Long> outcomes(long volumeId) {
    return mounts.requireHolding(volumeId).outcomes().of(volumeId);
  }

  @Override
  public Map<Outcome, Long> outcomes(Handle file) {
    return mounts.requireHolding(file.volumeId()).outcomes().of(file);
  }

  private Survey survey(long volumeId) {
    return mounts.requireHolding(volumeId).survey(volumeId);
  }
}
