package cairn.fs.check;

import cairn.fs.format.FsInfo;
import cairn.fs.format.TreeRoot;
import java.util.function.Supplier;

/** Checks that a volume's trees, its active map and its container map have the same vvbns. */
final class VolumeBlocksCheck {
  private final VolumeImage volume;
  private final FsInfo info;
  private final BlockReader blocks;
  private final Findings findings;
  private final MapFile activeMap;

  VolumeBlocksCheck(VolumeImage volume, BlockReader blocks, Findings findings) {
    this.volume = volume;
    this.blocks = blocks;
    this.findings = findings;
    info = volume.record.info();
    activeMap = new MapFile(info.activeMap(), volume);
  }

  void run(int windowBlocks) {
    var census = new Census(activeMap, part("the active map"), "vvbn", windowBlocks, findings);
    long usedBlocks = census.take(pass -> walk(census, pass));
    findings.compare(volume::name, "the count of used blocks", info.usedBlocks(), usedBlocks);
    TreeWalk.Visitor mapped =
        (_, level, vvbn, name) -> {
          if (level == 0 && !activeMap.bit(vvbn)) {
            findings.report(name, "vvbn " + vvbn + " is mapped, but free in the active map");
          }
        };
    // The aggregate's check has reported what is wrong with this tree as a tree.
    new TreeWalk(blocks, false, Findings.ignored(), part("the container map"), mapped)
        .tree(volume.record.space().container());
  }

  private void walk(Census census, Findings pass) {
    walk(census, pass, part("the inode file"), info.inodeFile());
    walk(census, pass, part("the active map"), info.activeMap());
    walk(census, pass, part("the free queue"), info.freeQueue().tree());
    walk(census, pass, part("the reference counts"), info.referenceCounts());
    walk(census, pass, part("the usage file"), info.usage());
    volume.forEachInode(
        pass,
        inode -> {
          if (!inode.isLost()) {
            walk(census, pass, () -> volume.describe(inode.number()), inode.tree());
          }
        });
    TreeWalk deleted = walker(census, pass, part("a deleted file"));
    pass.attempt(
        part("the free queue"),
        () ->
            pass.compare(
                volume::name,
                "the count of blocks being freed",
                info.freeingBlocks(),
                deleted.queued(info.freeQueue())));
  }

  private void walk(Census census, Findings pass, Supplier<String> name, TreeRoot root) {
    walker(census, pass, name).tree(root);
  }

  private TreeWalk walker(Census census, Findings pass, Supplier<String> treeName) {
    TreeWalk.Visitor visitor =
        (pointer, level, _, name) -> {
          census.count(pointer.address(), name);
          if (level == 0 && census.isFirstPass()) {
            blocks.verify(volume.locate(pointer), name);
          }
        };
    return new TreeWalk(volume, true, pass, treeName, visitor);
  }

  private Supplier<String> part(String what) {
    return () -> volume.name() + ", " + what;
  }
}
