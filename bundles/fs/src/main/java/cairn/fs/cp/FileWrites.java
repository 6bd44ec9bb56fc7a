package cairn.fs.cp;

import cairn.api.fs.Handle;
import cairn.api.layout.WriteAllocationPolicy;
import cairn.api.layout.WrittenBlock;
import cairn.api.layout.WrittenFile;
import cairn.fs.format.Inode;
import cairn.fs.policy.Offer;
import cairn.fs.policy.ReadHistory;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** The data blocks that a consistency point has written for one file, and those they replaced. */
record FileWrites(Inode inode, List<Block> blocks) {
  record Block(long fbn, long vvbn, Former former) {}

  /** Whether a policy is asked about such a file. */
  static boolean isOffered(Inode inode) {
    return inode.has(Inode.WRITE_IN_PLACE_FLAG)
        || inode.sizeBytes() >= WriteAllocationPolicy.MIN_UNMARKED_BYTES;
  }

  Handle handle(long volumeId) {
    return new Handle(volumeId, 0, inode.number(), inode.get(Inode.Field.GENERATION));
  }

  Offer offer(long volumeId, ReadHistory history, Predicate<Former> locked) {
    List<WrittenBlock> facts = new ArrayList<>(blocks.size());
    int runs = 0;
    for (Block block : blocks) {
      runs += facts.isEmpty() || facts.getLast().fbn() + 1 != block.fbn() ? 1 : 0;
      Former former = block.former();
      facts.add(
          new WrittenBlock(
              block.fbn(),
              !former.equals(Former.NONE),
              former.dense(),
              locked.test(former),
              former.heldVvbn() != 0));
    }
    ReadHistory.Totals reads = history.of(handle(volumeId));
    return new Offer(
        new WrittenFile(
            handle(volumeId),
            inode.has(Inode.WRITE_IN_PLACE_FLAG),
            inode.sizeBytes(),
            blocks.size(),
            runs,
            reads.sequentialBytes(),
            reads.randomBytes()),
        facts);
  }
}
