package cairn.nfs.v4.op;

import static java.util.concurrent.CompletableFuture.completedFuture;

import cairn.nfs.common.AccessBits;
import cairn.nfs.v4.namespace.Place;
import java.util.concurrent.CompletableFuture;

/** ACCESS (RFC 8881 section 18.1). It never grants a right that was not asked about. */
record Access(int asked) implements Operation {
  @Override
  public void run(Compound compound) {
    CompletableFuture<Integer> allowed =
        compound.cursor.current() instanceof Place.Exported file
            ? compound
                .files()
                .submit(file.caller(), AccessBits.question(file.file()))
                .thenApply(granted -> AccessBits.of(granted, file.admission().writable()))
            : completedFuture(AccessBits.READ | AccessBits.LOOKUP);
    compound.answer(
        allowed, bits -> compound.out().writeInt(asked & AccessBits.ALL).writeInt(asked & bits));
  }
}
