package cairn.fs.service;

import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.fs.aggregate.Aggregate;
import cairn.fs.aggregate.MountedVolume;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Hands each request to the aggregate that has its volume. */
@Component(immediate = true)
public final class FileRouter implements FileService {
  private final Mounts mounts;

  @Activate
  public FileRouter(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public <R> CompletableFuture<R> submit(Caller caller, FileRequest<R> request) {
    List<Mounts.Mount> all = mounts.all();
    boolean allKnown = true;
    for (Mounts.Mount mount : all) {
      Aggregate aggregate = mount.aggregate();
      MountedVolume volume =
          aggregate == null ? null : aggregate.catalog().find(request.handle().volumeId());
      if (aggregate != null && volume != null) {
        return aggregate.submit(volume, caller, request);
      }
      allKnown &= aggregate != null;
    }
    return CompletableFuture.failedFuture(
        new FileException(allKnown ? FileError.STALE : FileError.TRY_AGAIN));
  }
}
