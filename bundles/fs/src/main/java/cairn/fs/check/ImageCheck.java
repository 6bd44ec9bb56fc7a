package cairn.fs.check;

import cairn.fs.format.Blocks;
import cairn.fs.format.FsInfo;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Checks the trees of a live file system or a snapshot against its active map and its reference
 * counts, and verifies the blocks that the image before it lacks.
 */
final class ImageCheck {
  /** Where blocks are shared, each address of the window may need a counter. */
  private static final int SHARING_WINDOW_BLOCKS = 1 << 23;

  /** A count that was lost, so that its block is never freed. */
  private static final int STUCK = -1;

  private final VolumeImage image;
  private final FsInfo info;
  private final @Nullable MapFile checked;
  private final boolean whole;
  private final BlockReader blocks;
  private final Findings findings;
  private final MapFile storedCounts;
  private final Census census;

  /** For the vvbns of the window, by block of the counts: the pointers beyond the first. */
  private final Map<Long, int[]> extraPointers = new HashMap<>();

  /** The shared indirect blocks that this pass has been under, by block of the active map. */
  private final Map<Long, BitSet> entered = new HashMap<>();

  /**
   * Prepares a check.
   *
   * @param checked the active map of an image of the same volume that has been checked
   * @param whole false to pass over all that lies under that image's blocks
   */
  ImageCheck(
      VolumeImage image,
      @Nullable MapFile checked,
      boolean whole,
      int windowBlocks,
      BlockReader blocks,
      Findings findings) {
    this.image = image;
    this.checked = checked;
    this.whole = whole;
    this.blocks = blocks;
    this.findings = findings;
    info = image.info;
    storedCounts = new MapFile(info.referenceCounts(), image);
    int window = info.sharesBlocks() ? Math.min(windowBlocks, SHARING_WINDOW_BLOCKS) : windowBlocks;
    census = new Census(image.activeMap(), image.part("the active map"), "vvbn", window, findings);
    if (checked != null && !whole) {
      census.exempt(checked);
    }
  }

  void run() {
    long usedBlocks = census.take(this::walk);
    findings.compare(image::name, "the count of used blocks", info.usedBlocks(), usedBlocks);
  }

  private void walk(Findings pass) {
    extraPointers.clear();
    entered.clear();
    TreeWalk.Visitor inodes =
        (pointer, level, fbn, name) -> {
          boolean enter = visit(pointer, level, name, false);
          if (enter && level == 0) {
            image.forEachInodeIn(
                fbn,
                pass,
                inode -> {
                  if (!inode.isLost()) {
                    files(pass, () -> image.describe(inode.number())).tree(inode.tree());
                  }
                });
          }
          return enter;
        };
    new TreeWalk(image, true, pass, image.part("the inode file"), inodes).tree(info.inodeFile());
    walkMap(pass, "the active map", info.activeMap());
    walkMap(pass, "the reference counts", info.referenceCounts());
    walkMap(pass, "the usage file", info.usage());
    walkMap(pass, "the free queue", info.freeQueue().tree());
    pass.attempt(
        image.part("the free queue"),
        () ->
            pass.compare(
                image::name,
                "the count of blocks being freed",
                info.freeingBlocks(),
                files(pass, image.part("a deleted file")).queued(info.freeQueue())));
    if (whole) {
      findings.attempt(image.part("the reference counts"), this::compareCounts);
    }
  }

  private void walkMap(Findings pass, String what, TreeRoot root) {
    TreeWalk.Visitor visitor = (pointer, level, _, name) -> visit(pointer, level, name, false);
    new TreeWalk(image, true, pass, image.part(what), visitor).tree(root);
  }

  private TreeWalk files(Findings pass, Supplier<String> treeName) {
    TreeWalk.Visitor visitor = (pointer, level, _, name) -> visit(pointer, level, name, true);
    return new TreeWalk(image, true, pass, treeName, visitor);
  }

  private boolean visit(Pointer pointer, int level, Supplier<String> name, boolean ofFile) {
    long vvbn = pointer.address();
    boolean shared = ofFile && info.sharesBlocks() && storedCounts.u32(vvbn) != 0;
    boolean again = false;
    if (!shared) {
      census.count(vvbn, name);
    } else if (census.countShared(vvbn, name)) {
      again = true;
      extraPointers
          .computeIfAbsent(vvbn / FsInfo.COUNTS_PER_BLOCK, _ -> newCounts())[
          (int) (vvbn % FsInfo.COUNTS_PER_BLOCK)]++;
    }
    boolean known = checked != null && checked.bitOr(vvbn, false);
    if (level == 0 && census.isFirstPass() && !known && !again && !image.inherits(vvbn)) {
      blocks.verify(image.locate(pointer), findings, name);
    }
    return (whole || !known) && (!shared || level == 0 || enter(vvbn));
  }

  private boolean enter(long vvbn) {
    BitSet bits = entered.computeIfAbsent(vvbn / Blocks.BITS, _ -> new BitSet());
    boolean first = !bits.get((int) (vvbn % Blocks.BITS));
    bits.set((int) (vvbn % Blocks.BITS));
    return first;
  }

  private void compareCounts() {
    long end = census.end() / FsInfo.COUNTS_PER_BLOCK;
    long fbn = storedCounts.next(census.start() / FsInfo.COUNTS_PER_BLOCK);
    for (; fbn < end; fbn = storedCounts.next(fbn + 1)) {
      int[] counted = extraPointers.getOrDefault(fbn, newCounts());
      byte[] block = storedCounts.block(fbn);
      for (int within = 0; within < counted.length; within++) {
        int stored = Blocks.u32(block, within * Integer.BYTES);
        if (stored != counted[within]) {
          long vvbn = fbn * FsInfo.COUNTS_PER_BLOCK + within;
          findings.report(
              image.part("the reference counts"),
              stored == STUCK
                  ? "the count of vvbn " + vvbn + " was lost earlier"
                  : "vvbn %d has %d more pointers than one, not %d"
                      .formatted(vvbn, counted[within], stored));
        }
      }
    }
  }

  private static int[] newCounts() {
    return new int[FsInfo.COUNTS_PER_BLOCK];
  }
}
