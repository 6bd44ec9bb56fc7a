package cairn.fs.cp;

import cairn.api.layout.Outcome;
import cairn.fs.cache.Fetch;
import cairn.fs.cache.ParallelRead;
import cairn.fs.format.Move;
import cairn.fs.format.Owner;
import cairn.fs.format.Pointer;
import cairn.fs.space.UsedBlocks;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongPredicate;

/**
 * Gives blocks of one volume their homes: it plans their moves, and displaces the snapshots' blocks
 * that lie there. A displaced block keeps its vvbn, so no snapshot changes.
 */
final class Homes {
  /** A snapshot's block that must leave before another can move in. */
  private record Eviction(long vvbn, Fetch contents, Owner successor) {}

  private final Workplace place;
  private final VvbnWriter vvbns;
  private final LongPredicate isLive;
  private final MoveList moves;
  private final UsedBlocks before;
  private final List<Eviction> evictions = new ArrayList<>();
  private CompletableFuture<Set<Long>> damaged = CompletableFuture.completedFuture(Set.of());

  Homes(Workplace place, VvbnWriter vvbns, LongPredicate isLive) {
    this.place = place;
    this.vvbns = vvbns;
    this.isLive = isLive;
    moves = place.moves();
    before = new UsedBlocks(place.before().images(), place.aggregate().source());
  }

  /** Whether an aggregate snapshot has a block that has been given up. */
  boolean isLocked(Former former) {
    return place.frozen().any() && isLocked(pvbnOf(former));
  }

  boolean isLocked(long pvbn) {
    return pvbn != 0 && place.frozen().has(pvbn);
  }

  /** Where a block that has been given up is or was; 0 if it is dense, or that is lost. */
  long pvbnOf(Former former) {
    return former.heldVvbn() == 0 ? former.freedPvbn() : vvbns.find(former.heldVvbn()).address();
  }

  /** Whether a vvbn is in the live file system, at this place. */
  boolean isLiveAt(long vvbn, Pointer physical) {
    return isLive.test(vvbn) && vvbns.find(vvbn).equals(physical);
  }

  boolean isInPlot(long pvbn) {
    return before.isPlot(pvbn);
  }

  /** The first pvbn of a new plot, or 0. */
  long newPlot() {
    return place.path().allocator().takePlot();
  }

  boolean isPlanned(long vvbn) {
    return moves.has(vvbns.owner(vvbn));
  }

  boolean hasRoom(int blocks) {
    return moves.hasRoom(blocks, blocks);
  }

  /** Whether a pvbn is free, or has a block that only this volume's snapshots have. */
  boolean isAvailable(long pvbn) {
    return !moves.isHome(pvbn)
        && !isLocked(pvbn)
        && (!place.aggregate().isUsed(pvbn) || occupant(pvbn) != 0);
  }

  /** Plans a move to where the block before it was. */
  void inPlace(long vvbn, Former former, Consumer<Outcome> report) {
    long home = pvbnOf(former);
    long held = former.heldVvbn();
    if (home == 0) {
      report.accept(Outcome.DAMAGED);
    } else if (moves.isHome(home)
        || (held != 0 && !place.wasUsed(home))
        || !moves.hasRoom(1, held == 0 ? 0 : 1)) {
      report.accept(Outcome.NO_ROOM);
    } else {
      var move = new Move(vvbns.owner(vvbn), home, isInPlot(home));
      moves.add(move, held == 0 ? 0 : 1, held == 0 ? Outcome.IN_PLACE : Outcome.DISPLACED, report);
      evict(held, move);
    }
  }

  /** Plans a move into a plot. */
  void inOrder(long vvbn, long home, Consumer<Outcome> report) {
    if (isAvailable(home) && hasRoom(1)) {
      var move = new Move(vvbns.owner(vvbn), home, true);
      moves.add(move, 1, Outcome.IN_ORDER, report);
      evict(place.aggregate().isUsed(home) ? occupant(home) : 0, move);
    } else {
      report.accept(Outcome.NO_ROOM);
    }
  }

  /** Starts to read the blocks that are in the way of the moves so far. */
  CompletableFuture<?> readDisplaced() {
    List<Fetch> wanted = evictions.stream().map(Eviction::contents).toList();
    damaged = ParallelRead.start(place.path().blocks(), wanted, place.executor());
    place.aggregate().expect(wanted.size());
    return damaged;
  }

  /** Copies them out, once they have been read. One that cannot be read stays where it is. */
  void writeDisplaced() {
    for (Eviction eviction : evictions) {
      Fetch contents = eviction.contents();
      if (damaged.join().contains(contents.block().address())) {
        moves.withdraw(eviction.successor());
      } else {
        vvbns.copyOut(eviction.vvbn(), contents.into());
      }
      place.aggregate().arena().recycle(contents.into());
    }
    evictions.clear();
  }

  private void evict(long vvbn, Move move) {
    if (vvbn != 0) {
      MemorySegment buffer = place.aggregate().arena().take();
      evictions.add(
          new Eviction(vvbn, new Fetch(vvbns.find(vvbn), 0, buffer, false), move.block()));
    }
  }

  /** The vvbn at a used pvbn, if it is this volume's and not live; otherwise 0. */
  private long occupant(long pvbn) {
    Owner owner = place.aggregate().ownerOf(pvbn);
    long vvbn = owner.index();
    boolean evictable =
        owner.equals(vvbns.owner(vvbn))
            && vvbns.find(vvbn).address() == pvbn
            && place.wasUsed(pvbn)
            && !isLive.test(vvbn);
    return evictable ? vvbn : 0;
  }
}
