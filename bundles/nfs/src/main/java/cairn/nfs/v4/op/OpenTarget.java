package cairn.nfs.v4.op;

import static java.util.concurrent.CompletableFuture.completedFuture;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.attribute.Settings;
import cairn.nfs.v4.namespace.Namespace;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.wire.Bitmap;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.Status;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How an OPEN comes by its file: {@code openflag4} and {@code open_claim4}. */
sealed interface OpenTarget {
  /**
   * The file.
   *
   * @param directory null if none was involved
   * @param made whether this request made it, now or when it was first sent
   * @param set the attributes that it was given
   */
  record Reached(Place place, Reply.@Nullable Change directory, boolean made, Bitmap set) {}

  CompletableFuture<Reached> reach(Compound compound);

  /** The current file; {@code reclaim} if it was open before a restart. */
  record Current(boolean reclaim) implements OpenTarget {
    @Override
    public CompletableFuture<Reached> reach(Compound compound) {
      return completedFuture(new Reached(compound.cursor.current(), null, false, Bitmap.EMPTY));
    }
  }

  /** A name that must exist. */
  record Existing(FileName name) implements OpenTarget {
    @Override
    public CompletableFuture<Reached> reach(Compound compound) {
      return reach(compound.namespace(), compound.cursor.current());
    }

    CompletableFuture<Reached> reach(Namespace namespace, Place directory) {
      return namespace
          .lookup(directory, name)
          .thenApply(
              found -> {
                Attributes above = found.directory();
                return new Reached(
                    found.place(),
                    above == null ? null : new Reply.Change(above, above),
                    false,
                    Bitmap.EMPTY);
              });
    }
  }

  /** A name that must not. */
  record New(FileName name, NewFile what, Settings settings) implements OpenTarget {
    @Override
    public CompletableFuture<Reached> reach(Compound compound) {
      Place.Exported directory = compound.cursor.writable();
      return compound
          .files()
          .submit(
              directory.caller(),
              new FileRequest.Create(directory.file(), name, what, settings.values()))
          .thenApply(
              made ->
                  new Reached(
                      directory.at(made.file().handle()),
                      made.directory(),
                      true,
                      settings.named()));
    }
  }

  /** A name that is made if need be. */
  record Either(FileName name, Settings settings) implements OpenTarget {
    @Override
    public CompletableFuture<Reached> reach(Compound compound) {
      Supplier<CompletableFuture<Reached>> find = () -> new Existing(name).reach(compound);
      Supplier<CompletableFuture<Reached>> make =
          () -> new New(name, new NewFile.Regular(false), settings).reach(compound);
      // The compound waits meanwhile, so another thread may look at its cursor.
      return unless(
          Status.NOENT,
          find.get(),
          () ->
              unless(
                  Status.EXIST,
                  make.get(),
                  () ->
                      unless(
                          Status.NOENT,
                          find.get(),
                          () -> {
                            throw Status.DELAY.refusal();
                          })));
    }

    /** Whether a file that exists is to be emptied. Its other attributes stay. */
    boolean empties() {
      return Objects.equals(settings.values().sizeBytes(), 0L);
    }

    private static CompletableFuture<Reached> unless(
        Status status,
        CompletableFuture<Reached> first,
        Supplier<CompletableFuture<Reached>> then) {
      return first.exceptionallyCompose(
          failure ->
              Status.of(failure) == status ? then.get() : CompletableFuture.failedFuture(failure));
    }
  }

  static OpenTarget read(Arguments arguments) {
    XdrReader in = arguments.in();
    if (!in.readBoolean()) {
      return readClaim(in);
    }
    // In turn: UNCHECKED4, GUARDED4, EXCLUSIVE4 and EXCLUSIVE4_1.
    int mode = in.readUpTo(3);
    NewFile what = mode >= 2 ? new NewFile.Exclusive(in.readLong()) : new NewFile.Regular(false);
    Settings settings = mode == 2 ? Settings.NONE : arguments.readSettings();
    if (readClaim(in) instanceof Existing(FileName name)) {
      return mode == 0 ? new Either(name, settings) : new New(name, what, settings);
    }
    throw Status.INVAL.refusal();
  }

  private static OpenTarget readClaim(XdrReader in) {
    return switch (in.readUpTo(6)) {
      case 0 -> new Existing(Fields.readName(in)); // CLAIM_NULL
      case 1 -> {
        in.readInt(); // CLAIM_PREVIOUS, and a kind of delegation.
        yield new Current(true);
      }
      case 4 -> new Current(false); // CLAIM_FH
      case 2, 5 -> throw Status.BAD_STATEID.refusal(); // By a delegation.
      default -> throw Status.NOTSUPP.refusal(); // By one that outlasted its client.
    };
  }
}
