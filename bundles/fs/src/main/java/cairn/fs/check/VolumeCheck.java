package cairn.fs.check;

import cairn.fs.format.Blocks;
import cairn.fs.format.History;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.format.VvbnSpace;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks a volume: each of its images, and what they have in common. */
final class VolumeCheck {
  private final VolumeImage live;
  private final VvbnSpace space;
  private final History history;
  private final BlockReader blocks;
  private final Findings findings;
  private final MapFile allocated;
  private final MapFile arrived;

  /** The newest first. */
  private final List<SnapshotRecord> snapshots;

  /** The live one, then the snapshots. */
  private final List<VolumeImage> images = new ArrayList<>();

  private long mappedBlocks;

  VolumeCheck(VolumeImage live, BlockReader blocks, Findings findings) {
    this.live = live;
    this.blocks = blocks;
    this.findings = findings;
    space = live.record.space();
    history = live.record.history();
    allocated = new MapFile(space.allocatedMap(), blocks);
    arrived = new MapFile(live.record.receipt().arrived(), blocks);
    snapshots = live.snapshots(findings).reversed();
    images.add(live);
    snapshots.forEach(snapshot -> images.add(live.at(snapshot)));
  }

  void run(Checker.Limits limits) {
    findings.attempt(live.part("the settings"), live::readSettings);
    checkLabels();
    MapFile checked = null;
    for (int index = 0; index < images.size(); index++) {
      VolumeImage image = images.get(index).fresh();
      boolean whole = index <= limits.wholeSnapshots();
      new ImageCheck(image, checked, whole, limits.windowBlocks(), blocks, findings).run();
      if (whole) {
        new InodeCheck(image, findings).run();
      }
      checked = image.activeMap();
    }
    checkContainer();
    findings.attempt(live.part("the allocated map"), this::checkAllocation);
    new ReceiptCheck(live, new MapUnion(activeMaps()), blocks, findings).run();
  }

  private List<MapFile> activeMaps() {
    return images.stream().map(VolumeImage::activeMap).toList();
  }

  private void checkLabels() {
    Set<String> names = new HashSet<>();
    for (SnapshotRecord snapshot : snapshots) {
      if (!names.add(snapshot.label().name()) || snapshot.id() > history.lastId()) {
        findings.report(live.at(snapshot)::name, "has a name or an id that is not its own");
      }
    }
  }

  /** The aggregate's check has reported what is wrong with this tree as a tree. */
  private void checkContainer() {
    TreeWalk.Visitor mapped =
        (_, level, vvbn, name) -> {
          mappedBlocks += level == 0 ? 1 : 0;
          if (level == 0 && !allocated.bitOr(vvbn, true)) {
            findings.report(name, "vvbn " + vvbn + " is mapped, but free in the allocated map");
          }
          return true;
        };
    new TreeWalk(blocks, false, Findings.ignored(), live.part("the container map"), mapped)
        .tree(space.container());
    findings.compare(
        live::name, "the count of allocated blocks", space.allocatedBlocks(), mappedBlocks);
  }

  private void checkAllocation() {
    MapFile base = baseMap();
    List<MapFile> maps = new ArrayList<>(activeMaps());
    maps.add(allocated);
    var any = new MapUnion(maps);
    long[] inherited = new long[images.size()];
    long allocatedBits = 0;
    for (long fbn = any.next(0); fbn != Blocks.END; fbn = any.next(fbn + 1)) {
      long first = fbn * Blocks.BITS;
      int firstOwn = Math.clamp(space.firstOwn() - first, 0, Blocks.BITS);
      List<BitSet> own = new ArrayList<>();
      for (int index = 0; index < images.size(); index++) {
        BitSet bits = maps.get(index).bits(fbn);
        BitSet foreign = bits.get(0, firstOwn);
        inherited[index] += foreign.cardinality();
        if (base != null) {
          foreign.andNot(base.bits(fbn));
        }
        findings.reportRuns(images.get(index)::name, "vvbn", first, foreign, "is not in its base");
        bits.clear(0, firstOwn);
        own.add(bits);
      }
      allocatedBits += allocated.bits(fbn).cardinality();
      compareWithAllocated(first, own, allocated.bits(fbn));
      findings.reportRuns(
          live::name, "vvbn", first, disconnected(own), "is in images that are not neighbours");
    }
    for (int index = 0; index < images.size(); index++) {
      VolumeImage image = images.get(index);
      findings.compare(
          image::name,
          "the count of inherited blocks",
          image.info.inheritedBlocks(),
          inherited[index]);
    }
    findings.compare(
        live.part("the allocated map"), "the number of its bits", allocatedBits, mappedBlocks);
  }

  private void compareWithAllocated(long first, List<BitSet> own, BitSet taken) {
    var wanted = new BitSet();
    own.forEach(wanted::or);
    if (!taken.isEmpty() && first + taken.length() > space.end()) {
      findings.report(live.part("the allocated map"), "has a vvbn beyond the volume's last");
    }
    BitSet missing = (BitSet) wanted.clone();
    missing.andNot(taken);
    findings.reportRuns(
        live.part("the allocated map"), "vvbn", first, missing, "is in use, but not allocated");
    boolean sweepWillCome =
        space.sweep().passes() > 1
            || (space.sweep().passes() == 1 && first / Blocks.BITS >= space.sweep().nextFbn());
    if (!sweepWillCome) {
      taken.andNot(wanted);
      taken.andNot(arrived.bits(first / Blocks.BITS));
      findings.reportRuns(
          live.part("the allocated map"), "vvbn", first, taken, "is leaked: no image has it");
    }
  }

  /**
   * The bits whose images are not all connected through groups, so that the block could be freed
   * while a snapshot has it. Each bit spreads from one image that has it, for as long as it can.
   */
  private BitSet disconnected(List<BitSet> own) {
    Map<Long, BitSet> reached = new HashMap<>();
    BitSet seeded = (BitSet) own.getFirst().clone();
    reached.put(history.group(), (BitSet) seeded.clone());
    List<BitSet> waiting = own.subList(1, own.size());
    for (int index = 0; index < waiting.size(); index++) {
      BitSet fresh = (BitSet) waiting.get(index).clone();
      fresh.andNot(seeded);
      seeded.or(fresh);
      reached.computeIfAbsent(snapshots.get(index).newerGroup(), _ -> new BitSet()).or(fresh);
    }
    boolean spread = true;
    while (spread) {
      spread = false;
      for (int index = 0; index < waiting.size(); index++) {
        spread |= spread(snapshots.get(index), waiting.get(index), reached);
      }
    }
    var apart = new BitSet();
    waiting.forEach(apart::or);
    return apart;
  }

  /** Moves the bits that have reached either group of a snapshot from its own to both groups. */
  private static boolean spread(SnapshotRecord snapshot, BitSet own, Map<Long, BitSet> reached) {
    BitSet older = reached.computeIfAbsent(snapshot.olderGroup(), _ -> new BitSet());
    BitSet newer = reached.computeIfAbsent(snapshot.newerGroup(), _ -> new BitSet());
    if (!own.intersects(older) && !own.intersects(newer)) {
      return false;
    }
    BitSet arrived = (BitSet) older.clone();
    arrived.or(newer);
    arrived.and(own);
    own.andNot(arrived);
    older.or(arrived);
    newer.or(arrived);
    return true;
  }

  /** The active map of the snapshot from which a clone began. */
  private @Nullable MapFile baseMap() {
    if (history.parentId() == 0) {
      return null;
    }
    VolumeImage parent = live.parent();
    if (parent != null) {
      for (SnapshotRecord snapshot : parent.snapshots(Findings.ignored())) {
        if (snapshot.id() == history.baseId()) {
          return parent.at(snapshot).activeMap();
        }
      }
    }
    findings.report(live::name, "is a clone of a snapshot that does not exist");
    return null;
  }
}
