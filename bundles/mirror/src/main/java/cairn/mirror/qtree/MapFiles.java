package cairn.mirror.qtree;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import org.jspecify.annotations.Nullable;

/**
 * The files that hold a qtree's inode maps, in a hidden directory at the top of its volume. So each
 * snapshot has the map that fits its files, and no stream reaches a map.
 */
final class MapFiles {
  /** What a file is for. */
  enum Use {
    /** Leads from the source's inodes to the qtree's. */
    MAP,
    /** During a roll-back: leads from a snapshot's inodes to the files that were made again. */
    REMADE,
    /** During a roll-back: the snapshot's map, until it has learnt of those. */
    RESTORED
  }

  private static final FileName DIRECTORY = FileName.of("/mirror");

  private final Site site;
  private final Handle root;

  MapFiles(Site site) {
    this.site = site;
    root = site.parent(site.top());
  }

  /** Finds the file, or makes an empty one. */
  Handle open(Use use) {
    return site.call(
            new FileRequest.Create(
                directory(), name(use), new NewFile.Regular(true), NewAttributes.NONE))
        .file()
        .handle();
  }

  /** The map in a snapshot, or for 0 the live one; null if there is none. */
  @Nullable Handle find(long snapshotId) {
    Attributes directory = site.find(FileId.of(root).in(root.volumeId(), snapshotId), DIRECTORY);
    Attributes file = directory == null ? null : site.find(directory.handle(), name(Use.MAP));
    return file == null ? null : file.handle();
  }

  /** Makes a file that shares the blocks of another. */
  Handle copy(Handle original, Use use) {
    return site.call(
            new FileRequest.CloneFile(directory(), name(use), original, true, NewAttributes.NONE))
        .file()
        .handle();
  }

  void rename(Use from, Use to) {
    Handle directory = directory();
    site.call(new FileRequest.Rename(directory, name(from), directory, name(to)));
  }

  void remove(Use use) {
    Attributes directory = site.find(root, DIRECTORY);
    if (directory != null && site.find(directory.handle(), name(use)) != null) {
      site.call(new FileRequest.Remove(directory.handle(), name(use), false));
    }
  }

  /** The mirrors of other qtrees may be making it too. */
  private Handle directory() {
    try {
      return site.findOrCreate(root, DIRECTORY, new NewFile.Directory());
    } catch (FileException refusal) {
      Site.tolerate(refusal, FileError.EXISTS);
      return directory();
    }
  }

  private FileName name(Use use) {
    String kind =
        switch (use) {
          case MAP -> "inode-map.";
          case REMADE -> "remade.";
          case RESTORED -> "restored.";
        };
    return FileName.of(kind + site.qtree());
  }
}
