package cairn.fs.survey;

import cairn.api.fs.Handle;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.mirror.SnapshotDiff.Piece;
import cairn.api.snapshot.InodeChange;
import cairn.api.storage.StorageException;
import cairn.fs.cache.Fetch;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.Pointer;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.layer.ShownQtrees;
import cairn.fs.survey.Survey.Step;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;

/** The methods of {@link SnapshotDiff}, for one volume. The loader reads many blocks at once. */
public record FileDiffs(Survey survey, Consumer<List<Fetch>> loader) {
  private static final int INODE_BLOCKS_PER_STEP = 1024 / Inode.PER_BLOCK;

  public long seen(long snapshotId, int qtree) {
    return survey.step(
        step -> {
          var inodes = new Image(step, snapshotId).inodes();
          UUID shown = ShownQtrees.read(inodes, step.virtual()).get(qtree);
          if (shown == null) {
            return snapshotId;
          }
          SnapshotRecord standIn = step.volume().snapshots().find(shown);
          if (standIn == null) {
            throw new StorageException(
                "the snapshot was taken while a mirror was rewriting the qtree");
          }
          return standIn.id();
        });
  }

  public List<InodeChange> inodes(long baseId, long snapshotId, long firstInode) {
    List<InodeChange> changes = new ArrayList<>();
    for (long next = firstInode; next != SnapshotDiff.END && changes.isEmpty(); ) {
      long from = next;
      next = survey.step(step -> scan(step, baseId, snapshotId, from, changes));
    }
    return changes;
  }

  public SnapshotDiff.Entries entries(Handle directory, long otherId, long afterCookie, int max) {
    return survey.step(
        step ->
            new DirectoryDiff(step, directory, otherId)
                .after(new Gathering(step, loader), afterCookie, max));
  }

  public SnapshotDiff.Place place(Handle file) {
    return survey.step(
        step -> {
          var image = new Image(step, file.snapshotId());
          Inode inode = image.require(file);
          return new SnapshotDiff.Place(
              image.handle(inode.get(Inode.Field.PARENT)), inode.get(Inode.Field.COOKIE));
        });
  }

  public SnapshotDiff.Ranges ranges(Handle file, long otherId, long offsetBytes, int maxBlocks) {
    return survey.step(
        step ->
            new ContentsDiff(step, file, otherId)
                .from(new Gathering(step, loader), offsetBytes, maxBlocks));
  }

  public void read(long snapshotId, List<Piece> pieces) {
    survey.step(
        step -> {
          var image = new Image(step, snapshotId);
          var gathering = new Gathering(step, loader);
          pieces.forEach(piece -> read(step, image.require(piece.file()), piece, gathering));
          gathering.load();
          return pieces;
        });
  }

  /** Compares the next blocks of the inode files that differ, and returns where to go on. */
  private long scan(Step step, long baseId, long snapshotId, long from, List<InodeChange> into) {
    var before = new Image(step, baseId);
    var after = new Image(step, snapshotId);
    List<Long> fbns =
        new Gathering(step, loader)
            .differing(before.root(), after.root(), from / Inode.PER_BLOCK, INODE_BLOCKS_PER_STEP);
    long next = from;
    for (long fbn : fbns) {
      for (next = Math.max(next, fbn * Inode.PER_BLOCK); next / Inode.PER_BLOCK == fbn; next++) {
        Inode then = before.inodes().read(step.virtual(), next);
        Inode now = after.inodes().read(step.virtual(), next);
        if (then.isLost() || now.isLost()) {
          // A copy must not give up a file because the source has lost it.
          throw new DamagedException();
        }
        InodeDiff.compare(step, baseId, then, snapshotId, now, into);
      }
    }
    return fbns.size() < INODE_BLOCKS_PER_STEP ? SnapshotDiff.END : next;
  }

  private static void read(Step step, Inode file, Piece piece, Gathering gathering) {
    MemorySegment into = MemorySegment.ofBuffer(piece.into());
    if (file.has(Inode.INLINE_FLAG)) {
      into.copyFrom(file.body().asSlice(piece.offsetBytes(), into.byteSize()));
      return;
    }
    var leaves = new Leaves(file.tree(), step);
    for (long done = 0; done < into.byteSize(); done += Blocks.BYTES) {
      MemorySegment part = into.asSlice(done, Math.min(Blocks.BYTES, into.byteSize() - done));
      Pointer block = leaves.at((piece.offsetBytes() + done) / Blocks.BYTES);
      if (block.isHole()) {
        part.fill((byte) 0);
      } else {
        gathering.add(gathering.locate(block), part);
      }
    }
  }
}
