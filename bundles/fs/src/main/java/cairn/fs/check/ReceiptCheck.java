package cairn.fs.check;

import cairn.fs.format.Blocks;
import cairn.fs.format.Pointer;
import cairn.fs.format.Receipt;
import cairn.fs.tree.TreeReader;
import java.util.function.Supplier;

/** Checks the blocks that a mirror's destination has staged. */
final class ReceiptCheck {
  private final Receipt receipt;
  private final MapUnion inImages;
  private final BlockReader blocks;
  private final Findings findings;
  private final Supplier<String> name;
  private final MapFile arrived;
  private final TreeReader shadow;
  private final TreeReader container;
  private long shadowBlocks;

  /** Prepares a check, given the active maps of all the volume's images. */
  ReceiptCheck(VolumeImage live, MapUnion inImages, BlockReader blocks, Findings findings) {
    this.inImages = inImages;
    this.blocks = blocks;
    this.findings = findings;
    receipt = live.record.receipt();
    name = live.part("the staged blocks");
    arrived = new MapFile(receipt.arrived(), blocks);
    shadow = new TreeReader(receipt.shadow());
    container = new TreeReader(live.record.space().container());
  }

  void run() {
    findings.attempt(name, this::checkAll);
  }

  private void checkAll() {
    if (receipt.snapshot() == null ? arrived.next(0) != Blocks.END : !receipt.mirror()) {
      findings.report(name, "belong to no transfer");
    }
    new MapFile(receipt.shadow(), blocks).forEachBlock(this::checkShadowed);
    findings.compare(name, "the count of shadow blocks", receipt.shadowBlocks(), shadowBlocks);
    arrived.forEachBlock(
        fbn -> arrived.bits(fbn).stream().forEach(bit -> checkArrived(fbn * Blocks.BITS + bit)));
  }

  private void checkShadowed(long vvbn) {
    shadowBlocks++;
    if (!arrived.bit(vvbn)) {
      findings.report(name, "vvbn " + vvbn + " is in the shadow map, but has not arrived");
    }
  }

  private void checkArrived(long vvbn) {
    Pointer block = shadow.leaf(blocks, vvbn);
    if (block.isHole()) {
      block = container.leaf(blocks, vvbn);
      if (inImages.bit(vvbn)) {
        findings.report(name, "vvbn " + vvbn + " has arrived over a block that an image has");
      }
    }
    if (block.isHole()) {
      findings.report(name, "vvbn " + vvbn + " has arrived, but is in neither map");
    } else if (block.hasBlock()) {
      blocks.verify(block, findings, () -> name.get() + ", vvbn " + vvbn);
    }
  }
}
