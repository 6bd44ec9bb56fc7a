package cairn.fs.survey;

import cairn.api.fs.Handle;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.storage.StorageException;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.TreeRoot;
import cairn.fs.survey.Survey.Step;
import cairn.fs.tree.InodeFile;

/** The inodes of a snapshot, or of {@link SnapshotDiff#NOTHING}, during one step. */
final class Image {
  private static final int SHORTCUTS = 16;

  private final Step step;
  private final long id;
  private final TreeRoot root;
  private final InodeFile inodes;

  Image(Step step, long id) {
    this.step = step;
    this.id = id;
    root = id == SnapshotDiff.NOTHING ? TreeRoot.EMPTY : step.image(id).inodeFile();
    inodes = new InodeFile(root, SHORTCUTS);
  }

  TreeRoot root() {
    return root;
  }

  InodeFile inodes() {
    return inodes;
  }

  /** The file of a handle, whichever snapshot that names; a free inode if it is not here. */
  Inode find(Handle file) {
    Inode inode = read(file.inode());
    boolean same = inode.isVisible() && inode.get(Inode.Field.GENERATION) == file.generation();
    return same ? inode : Inode.free(file.inode());
  }

  Inode require(Handle file) {
    Inode inode = find(file);
    if (inode.isFree()) {
      throw new StorageException("the snapshot does not have inode " + file.inode());
    }
    return inode;
  }

  Handle handle(long inode) {
    long generation = read(inode).get(Inode.Field.GENERATION);
    return new Handle(step.volume().label().id(), id, inode, generation);
  }

  private Inode read(long number) {
    Inode inode = inodes.read(step.virtual(), number);
    if (inode.isLost()) {
      throw new DamagedException();
    }
    return inode;
  }
}
