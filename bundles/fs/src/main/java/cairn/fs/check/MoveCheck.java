package cairn.fs.check;

import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Move;
import java.lang.foreign.MemorySegment;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Checks the moves that the next start will make. A home that is in use is no fault, since that
 * move is skipped. The list is as long as one consistency point's writes, so it fits in memory.
 */
final class MoveCheck {
  private final MapFile list;
  private final Set<Integer> slots = new HashSet<>();
  private final Set<Long> moved = new HashSet<>();
  private final Set<Long> homes = new HashSet<>();
  private final BlockReader blocks;
  private final Findings findings;

  MoveCheck(AggregateMaps maps, List<VolumeImage> volumes, BlockReader blocks, Findings findings) {
    this.blocks = blocks;
    this.findings = findings;
    list = new MapFile(maps.moveList(), blocks);
    volumes.forEach(volume -> slots.add(volume.slot));
  }

  void run() {
    for (long index = 0; ; index++) {
      var entries = MemorySegment.ofArray(list.block(index / Move.PER_BLOCK));
      Move move = Move.read(entries, (int) (index % Move.PER_BLOCK));
      if (move == null) {
        return;
      }
      String name = "the move list, entry " + index;
      findings.attempt(() -> name, () -> check(move, () -> name));
    }
  }

  private void check(Move move, Supplier<String> name) {
    if (!move.block().isVolumeBlock() || !slots.contains(move.block().slot())) {
      findings.report(name, move.block() + " is no volume's block");
    }
    if (!moved.add(move.block().encode())) {
      findings.report(name, "vvbn " + move.block().index() + " has another home too");
    }
    if (!homes.add(move.home())) {
      findings.report(name, "pvbn " + move.home() + " is the home of another block too");
    }
    blocks.place(move.home());
  }
}
