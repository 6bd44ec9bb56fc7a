package cairn.mirror.qtree;

import cairn.api.fs.Handle;

/** A file within its volume, whichever snapshot has it. */
record FileId(long inode, long generation) {
  /** Above every inode. */
  static final long INODE_LIMIT = 1L << 44;

  static FileId of(Handle file) {
    return new FileId(file.inode(), file.generation());
  }

  Handle in(long volumeId, long snapshotId) {
    return new Handle(volumeId, snapshotId, inode, generation);
  }
}
