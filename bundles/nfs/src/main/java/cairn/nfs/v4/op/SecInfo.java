package cairn.nfs.v4.op;

import static java.util.concurrent.CompletableFuture.completedFuture;

import cairn.api.fs.FileName;
import cairn.nfs.rpc.Identity;
import cairn.nfs.v4.namespace.Place;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * SECINFO and SECINFO_NO_NAME (RFC 8881 sections 18.29 and 18.45). Every file wants AUTH_SYS.
 *
 * @param name null to ask about the current file, or its parent
 */
record SecInfo(@Nullable FileName name, boolean parent) implements Operation {
  @Override
  public void run(Compound compound) {
    Place place = compound.cursor.current();
    CompletableFuture<?> exists;
    if (name != null) {
      exists = compound.namespace().lookup(place, name);
    } else {
      exists = parent ? compound.namespace().parent(place) : completedFuture(place);
    }
    compound.answer(
        exists,
        _ -> {
          compound.out().writeInt(1).writeInt(Identity.AUTH_SYS);
          compound.cursor.moveTo(null);
        });
  }
}
