package cairn.testkit.simulator;

import cairn.api.raid.ArrayStatus;
import cairn.api.raid.GroupGeometry;
import cairn.api.raid.RaidArray;
import cairn.fs.cache.BlockSource;
import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Blocks;
import cairn.fs.format.Owner;
import cairn.fs.format.RootRecord;
import cairn.fs.space.UsedBlocks;
import cairn.fs.tree.TreeReader;
import cairn.raid.format.Layout;
import cairn.testkit.model.Dice;
import cairn.testkit.model.Mismatch;
import cairn.testkit.model.Trace;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/** Damage beyond what parity covers, done to a halted machine whose array is whole. */
final class Wreck {
  private static final int MOST_BLOCKS = 6;

  /**
   * A block in use.
   *
   * @param disks the one that has it, and those that have its parity
   */
  private record Target(Owner owner, int stripe, List<String> disks) {}

  private Wreck() {}

  /** Rots a few blocks together with their parity. The checker must then find something. */
  static void cause(Machine machine, Dice dice, Trace trace) {
    List<Target> targets = dice.shuffled(machine.inspect((array, _) -> targets(array)));
    // A lost active map is worked out from the owner map. Without both, all space counts as used.
    int spared = dice.among(Owner.ACTIVE_MAP, Owner.OWNER_MAP);
    targets.removeIf(target -> target.owner().tree() == spared);
    for (Target target : targets.subList(0, dice.skewed(Math.min(MOST_BLOCKS, targets.size())))) {
      trace.line(() -> "wrecked: " + target);
      for (String disk : target.disks()) {
        machine.hardware.disk(disk).rot(Layout.offsetBytes(target.stripe()));
      }
    }
    long findings = machine.check(finding -> trace.line(() -> finding)).findings();
    Mismatch.require(findings > 0, "the checker misses damage");
  }

  private static List<Target> targets(RaidArray array) throws IOException {
    BlockSource source = SnapshotMount.blocksOf(array);
    AggregateMaps maps = RootRecord.decode(array.root()).maps();
    List<Target> targets = new ArrayList<>();
    for (int group = 0; group < array.geometry().size(); group++) {
      GroupGeometry geometry = array.geometry().get(group);
      List<String> members = members(array.status(), group);
      int columns = geometry.firstPvbns().size();
      for (int column = 0; column < columns; column++) {
        long first = geometry.firstPvbns().get(column);
        List<String> disks = new ArrayList<>(members.subList(columns, members.size()));
        disks.add(members.get(column));
        new UsedBlocks(List.of(maps), source)
            .within(first, (int) geometry.stripes()).stream()
                .mapToObj(stripe -> new Target(owner(maps, source, first + stripe), stripe, disks))
                .forEach(targets::add);
      }
    }
    return targets;
  }

  /** The data disks in the order of their columns, then the parity disks. */
  private static List<String> members(ArrayStatus status, int group) {
    return status.members().stream()
        .filter(member -> member.group() == group)
        .map(ArrayStatus.Member::disk)
        .toList();
  }

  private static Owner owner(AggregateMaps maps, BlockSource source, long pvbn) {
    byte[] entry = new byte[Long.BYTES];
    int offset = (int) (pvbn % Owner.PER_BLOCK) * Long.BYTES;
    new TreeReader(maps.ownerMap())
        .read(source, pvbn / Owner.PER_BLOCK, offset, MemorySegment.ofArray(entry));
    return Owner.decode(Blocks.u64(entry, 0));
  }
}
