package cairn.testkit.model;

import static cairn.api.layout.FileLayouts.PLOT_BLOCKS;
import static cairn.testkit.model.Mismatch.require;
import static cairn.testkit.model.Mismatch.same;

import cairn.api.fs.Credentials;
import cairn.api.fs.FileFlag;
import cairn.api.layout.FileLayouts;
import cairn.api.layout.FileLayouts.Block;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Marking files, using them as a database does, and looking after where their blocks lie. */
final class LayoutOperations {
  private static final int PLOT_BYTES = PLOT_BLOCKS * FileLayouts.BLOCK_BYTES;

  private LayoutOperations() {}

  static void addTo(Workload workload) {
    workload.add(3, LayoutOperations::mark);
    workload.add(25, DataOperations.unlessTooMuch(LayoutOperations::overwrite));
    workload.add(2, LayoutOperations::extend);
    workload.add(1.5, LayoutOperations::reallocate);
    workload.add(2, LayoutOperations::look);
  }

  private static Operation<?> mark(Picker pick) {
    Node node = pick.dice.percent(50) ? pick.regular() : pick.directory();
    Set<FileFlag> mark = Set.of(FileFlag.WRITE_IN_PLACE);
    return pick.dice.percent(88)
        ? FlagOperations.set(pick.caller(), node, mark, Set.of())
        : FlagOperations.set(pick.caller(), node, Set.of(), mark);
  }

  private static Operation<?> overwrite(Picker pick) {
    Node file = pick.node(node -> node.isRegular() && node.isMarked() && node.sizeBytes > 0);
    return file.isMarked() ? DataOperations.overwrite(pick, file) : mark(pick);
  }

  /** Makes a file large enough for a plot or two, with nothing in them yet. */
  private static Operation<?> extend(Picker pick) {
    Node file = pick.node(node -> node.isRegular() && node.isMarked());
    return file.isReserved()
        ? overwrite(pick)
        : DataOperations.truncate(
            Credentials.ROOT, file, pick.dice.between(PLOT_BYTES / 4, PLOT_BYTES * 5 / 4));
  }

  /** Sometimes beside writes to the file, and then only its bytes are held to the model. */
  private static Operation<?> reallocate(Picker pick) {
    Node file = pick.node(node -> node.isRegular() && node.data.storedBytes() > 0);
    if (!file.isRegular()) {
      return mark(pick);
    }
    boolean alone = pick.dice.percent(50) && !pick.damaged;
    long volumeId = file.handle.volumeId();
    return Operation.command(
            "reallocate " + file,
            filer -> {
              filer.aggregates().sync();
              if (alone) {
                reallocateAndCompare(filer, file);
              } else {
                reallocate(filer, file);
              }
            })
        .claims(Claim.volume(volumeId, false))
        .claims(alone ? Claim.whole(file, false) : Claim.identity(file))
        .tells(watch -> watch.mayMove(file.handle))
        .in(volumeId)
        .needs(0);
  }

  /** Returns how many blocks it says that it has left out of order. */
  private static long reallocate(Filer filer, Node file) {
    long left = 0;
    for (long fbn = 0; fbn >= 0; ) {
      FileLayouts.Moves moves = filer.layouts().reallocate(file.handle, fbn);
      left += moves.sharedBlocks() + moves.lockedBlocks() + moves.unplacedBlocks();
      fbn = moves.nextFbn();
    }
    return left;
  }

  private static void reallocateAndCompare(Filer filer, Node file) {
    List<Long> vvbns = LayoutWatch.blocks(filer, file.handle).stream().map(Block::vvbn).toList();
    long left = reallocate(filer, file);
    List<Block> after = LayoutWatch.blocks(filer, file.handle);
    same("the vvbns after reallocating", vvbns, after.stream().map(Block::vvbn).toList());
    Map<Long, Long> shifts = new HashMap<>();
    for (Block block : after) {
      long shift = block.pvbn() - block.fbn();
      require(
          shifts.computeIfAbsent(block.fbn() / PLOT_BLOCKS, _ -> shift) == shift || left > 0,
          "reallocating has left " + block + " out of order, and does not say so");
    }
  }

  private static Operation<?> look(Picker pick) {
    int earlier = pick.history.size();
    var operation =
        Operation.command(
                "sync, and look at the layout",
                filer -> {
                  filer.aggregates().sync();
                  if (!pick.damaged) {
                    pick.watch.look(pick.model);
                  }
                })
            .promises(history -> history.checkpointed(earlier));
    pick.model
        .volumes
        .values()
        .forEach(volume -> operation.claims(Claim.volume(volume.id(), true)));
    return operation;
  }
}
