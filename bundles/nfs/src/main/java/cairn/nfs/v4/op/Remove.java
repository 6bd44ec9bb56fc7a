package cairn.nfs.v4.op;

import cairn.api.fs.Caller;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.Status;
import java.util.concurrent.CompletableFuture;

/** REMOVE (RFC 8881 section 18.25), for a file or an empty directory. */
record Remove(FileName name) implements Operation {
  @Override
  public void run(Compound compound) {
    Place.Exported directory = compound.cursor.writable();
    Caller caller = compound.onceOnly(directory);
    FileService files = compound.files();
    compound.answer(
        files
            .submit(caller, new FileRequest.Remove(directory.file(), name, false))
            .exceptionallyCompose(
                failure ->
                    Status.of(failure) == Status.ISDIR
                        ? files.submit(caller, new FileRequest.Remove(directory.file(), name, true))
                        : CompletableFuture.failedFuture(failure)),
        change -> Fields.writeChange(compound.out(), change));
  }
}
