package cairn.fs.cp;

import cairn.api.layout.Outcome;
import cairn.fs.format.Move;
import cairn.fs.format.Owner;
import cairn.fs.layer.Generation;
import cairn.fs.space.Need;
import cairn.fs.space.SpaceBudget;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** The moves that one consistency point has planned, and the space that they need. */
final class MoveList {
  /** So many blocks are reserved at a time, beyond what writers have. */
  private static final long RESERVE_STEP_BLOCKS = 256;

  private record Entry(Move move, Outcome outcome, Consumer<Outcome> report) {}

  private final Generation generation;
  private final SpaceBudget budget;
  private final Map<Owner, Entry> entries = new LinkedHashMap<>();
  private final Set<Long> homes = new HashSet<>();
  private long allowedBlocks;
  private long takenBlocks;
  private boolean hostAsked;

  MoveList(Generation generation, SpaceBudget budget) {
    this.generation = generation;
    this.budget = budget;
    allowedBlocks = generation.detourBlocks();
  }

  boolean has(Owner block) {
    return entries.containsKey(block);
  }

  boolean isHome(long pvbn) {
    return homes.contains(pvbn);
  }

  /** Whether there is room for so many more moves, which take so many blocks in all. */
  boolean hasRoom(long moves, long blocks) {
    long lacking = takenBlocks + blocks + Move.listBlocks(entries.size() + moves) - allowedBlocks;
    return lacking <= 0
        || reserve(lacking + RESERVE_STEP_BLOCKS)
        || reserve(lacking)
        || askHost(lacking);
  }

  /** Adds a move for which there is room. Its report hears the outcome, or that it was skipped. */
  void add(Move move, long blocks, Outcome outcome, Consumer<Outcome> report) {
    takenBlocks += blocks;
    entries.put(move.block(), new Entry(move, outcome, report));
    homes.add(move.home());
  }

  /** Withdraws a move, because what lies at its home cannot be read. */
  void withdraw(Owner block) {
    Entry entry = entries.remove(block);
    if (entry != null) {
      entry.report().accept(Outcome.DAMAGED);
    }
  }

  List<Move> moves() {
    return entries.values().stream().map(Entry::move).toList();
  }

  /** Reports on every move, given the blocks that have reached their homes. */
  void report(Set<Owner> moved) {
    entries.forEach(
        (block, entry) ->
            entry.report().accept(moved.contains(block) ? entry.outcome() : Outcome.NO_ROOM));
  }

  private boolean reserve(long blocks) {
    boolean reserved = budget.tryReserve(blocks, Need.OVERWRITE);
    if (reserved) {
      generation.noteReserved(blocks);
      allowedBlocks += blocks;
    }
    return reserved;
  }

  /** A host that has refused once is left alone for the rest of this consistency point. */
  private boolean askHost(long blocks) {
    if (hostAsked) {
      return false;
    }
    try {
      hostAsked = !(budget.provision(blocks) && reserve(blocks));
      return !hostAsked;
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }
}
