package cairn.fs.operation;

import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.Handle;
import cairn.fs.format.Blocks;
import cairn.fs.format.Inode;
import cairn.fs.format.ReservedInodes;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.tree.Key;
import cairn.fs.tree.KeyTree;
import cairn.fs.volume.StagedFile;
import cairn.fs.volume.Transaction;
import cairn.fs.volume.VolumeView;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What callers are kept from: guarded files, read-only qtrees, and the half-written state of a
 * qtree that shows a snapshot meanwhile.
 */
public final class Fences {
  private Fences() {}

  /** Refuses a change to a mirror's destination, before it is looked at. */
  public static void requireWritable(VolumeView view) {
    if (view.stored().record().receipt().mirror()) {
      throw new FileException(
          FileError.READ_ONLY, "volume " + view.label().name() + " is a mirror, and read-only");
    }
  }

  /** Refuses a finished transaction that has changed what its caller may not. */
  public static void check(Context context) {
    VolumeView view = context.transaction().view();
    if (view.stored().restrictions().isEmpty() && view.shownQtrees().isEmpty()) {
      return;
    }
    for (StagedFile file : context.transaction().files()) {
      if (file.isChanged()) {
        check(context, file.original().isFree() ? file.inode() : file.original());
      }
    }
  }

  /**
   * Refuses to take a name from a lost inode that is guarded. No transaction shows it as changed.
   */
  static void checkLost(Context context, long inode) {
    requireUnguarded(
        context, context.transaction().view().stored().restrictions().guardOfLost(inode));
  }

  /** Whether a client could change a live file, as far as fences go. */
  static boolean isOpen(VolumeView view, Inode inode) {
    return view.imageId() == 0
        && !view.stored().record().receipt().mirror()
        && !isReadOnly(view, inode)
        && view.stored().restrictions().guard(inode) == null;
  }

  /** The context in which a caller finds a file: the image's own, or a snapshot's in its place. */
  static Context reach(Context image, Handle file) {
    VolumeView view = image.transaction().view();
    if (view.shownQtrees().isEmpty() || image.role() == Role.MIRROR) {
      return image;
    }
    Context.require(file.inode() > 0 && file.inode() < Blocks.END, FileError.STALE);
    for (var shown : view.shownQtrees().entrySet()) {
      VolumeView then = view.standIn(shown.getValue());
      Inode inode = then == null ? null : then.inode(file.inode());
      if (then != null
          && inode != null
          && qtree(inode) == shown.getKey()
          && inode.get(Inode.Field.GENERATION) == file.generation()) {
        return image.in(new Transaction(then));
      }
    }
    boolean unseen = view.shownQtrees().containsKey(qtree(view.inode(file.inode())));
    Context.require(!unseen, FileError.STALE);
    return image;
  }

  /** An inode as the caller sees it. Only a qtree's top is ever reached from outside its fence. */
  static Inode asSeen(Context context, Inode inode) {
    VolumeView view = context.transaction().view();
    UUID shown =
        qtree(inode) == 0 || context.role() == Role.MIRROR
            ? null
            : view.shownQtrees().get(qtree(inode));
    VolumeView then = shown == null ? null : view.standIn(shown);
    Inode old = then == null ? inode : then.inode(inode.number());
    return old.get(Inode.Field.GENERATION) == inode.get(Inode.Field.GENERATION) ? old : inode;
  }

  /** See {@link cairn.api.mirror.QtreeFence#show}. */
  public static Boolean show(Context context, int qtree, long snapshotId) {
    VolumeView view = context.transaction().view();
    KeyTree table = context.file(ReservedInodes.SHOWN_QTREES).asKeyTreeToFill();
    Key old = table.findAny(qtree);
    if (old != null) {
      table.remove(old);
    }
    if (snapshotId != 0) {
      VolumeView then = view.snapshot(snapshotId);
      SnapshotRecord snapshot = view.stored().snapshots().byId().get(snapshotId);
      if (then == null || snapshot == null) {
        throw new FileException(FileError.STALE, "the snapshot no longer exists");
      }
      if (then.shownQtrees().containsKey(qtree)) {
        throw new FileException(
            FileError.INVALID, "the snapshot was taken while a mirror was rewriting the qtree");
      }
      UUID uuid = snapshot.label().uuid();
      table.add(new Key(qtree, uuid.getMostSignificantBits(), uuid.getLeastSignificantBits()));
    }
    return old != null;
  }

  /** See {@link cairn.api.mirror.QtreeFence#shownId}. */
  public static long shownId(Context context, int qtree) {
    VolumeView view = context.transaction().view();
    UUID shown = view.shownQtrees().get(qtree);
    VolumeView then = shown == null ? null : view.standIn(shown);
    return then == null ? 0 : then.imageId();
  }

  private static void check(Context context, Inode inode) {
    VolumeView view = context.transaction().view();
    if (context.role() != Role.MIRROR && isReadOnly(view, inode)) {
      throw new FileException(FileError.READ_ONLY, "the qtree is a mirror, and read-only");
    }
    requireUnguarded(context, view.stored().restrictions().guard(inode));
  }

  private static void requireUnguarded(Context context, @Nullable String guard) {
    if (guard != null && context.role() == Role.CLIENT) {
      throw new FileException(FileError.ACCESS_DENIED, "the file is " + guard);
    }
  }

  private static boolean isReadOnly(VolumeView view, Inode inode) {
    return view.stored().restrictions().isReadOnly(qtree(inode))
        || view.shownQtrees().containsKey(qtree(inode));
  }

  private static int qtree(Inode inode) {
    return inode.get(Inode.Small.QTREE);
  }
}
