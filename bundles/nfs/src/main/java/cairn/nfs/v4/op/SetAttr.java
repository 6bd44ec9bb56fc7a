package cairn.nfs.v4.op;

import static java.util.concurrent.CompletableFuture.completedFuture;

import cairn.api.fs.Caller;
import cairn.api.fs.FileRequest;
import cairn.nfs.v4.attribute.Settings;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.wire.StateId;
import java.util.concurrent.CompletableFuture;

/** SETATTR (RFC 8881 section 18.30). The state id counts only for a new size. */
record SetAttr(StateId id, Settings settings) implements Operation {
  @Override
  public void run(Compound compound) {
    Place.Exported file = compound.cursor.writable();
    CompletableFuture<Caller> caller =
        settings.values().sizeBytes() == null
            ? completedFuture(file.caller())
            : DataAccess.toWrite(compound, id);
    var request = new FileRequest.SetAttributes(file.file(), settings.values(), null);
    compound.answer(
        caller.thenCompose(who -> compound.files().submit(who, request)),
        _ -> settings.named().write(compound.out()));
  }
}
