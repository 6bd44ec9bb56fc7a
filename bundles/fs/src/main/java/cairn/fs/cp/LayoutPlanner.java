package cairn.fs.cp;

import static cairn.api.layout.FileLayouts.PLOT_BLOCKS;

import cairn.api.layout.Outcome;
import cairn.api.layout.Placement;
import cairn.api.layout.WrittenBlock;
import cairn.fs.layer.Reallocation;
import cairn.fs.layer.StoredVolume;
import cairn.fs.policy.Advice;
import cairn.fs.policy.Offer;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides where one volume's blocks are to end, once they have all been written somewhere. It asks
 * the policy, then goes through a reallocation and the answers, a batch at a time.
 */
final class LayoutPlanner {
  private final Workplace place;
  private final StoredVolume before;
  private final Homes homes;
  private final List<FileWrites> files;
  private final @Nullable Reallocation reallocation;
  private final ArrayDeque<Runnable> batches = new ArrayDeque<>();
  private @Nullable CompletableFuture<?> asked;

  /** The list of files is complete by the time that it is first asked to go on. */
  LayoutPlanner(
      Workplace place,
      StoredVolume before,
      Homes homes,
      List<FileWrites> files,
      @Nullable Reallocation reallocation) {
    this.place = place;
    this.before = before;
    this.homes = homes;
    this.files = files;
    this.reallocation = reallocation;
  }

  boolean hasBegun() {
    return asked != null;
  }

  /** Does a batch. Returns what to wait for before the next, or null if nothing was left. */
  @Nullable CompletableFuture<?> next() {
    if (asked == null) {
      asked = ask();
      return asked;
    }
    homes.writeDisplaced();
    if (batches.isEmpty()) {
      return null;
    }
    batches.removeFirst().run();
    return homes.readDisplaced();
  }

  private CompletableFuture<?> ask() {
    if (reallocation != null) {
      queue(reallocation);
    }
    Advice advice = place.path().advice();
    List<Offer> offers =
        files.stream()
            .map(file -> file.offer(before.label().id(), advice.reads(), homes::isLocked))
            .toList();
    return advice
        .policies()
        .ask(offers, place.patience())
        .thenAccept(answers -> queue(offers, answers));
  }

  private void queue(Reallocation request) {
    long inode = request.file().inode();
    Map<Long, Long> written = new HashMap<>();
    for (FileWrites file : files) {
      if (file.handle(before.label().id()).equals(request.file())) {
        file.blocks().forEach(block -> written.put(block.fbn(), block.vvbn()));
      }
    }
    FilePlots plots = plots(inode);
    for (long fbn = request.fromFbn(); fbn < request.toFbn(); fbn += PLOT_BLOCKS) {
      long first = fbn;
      batches.add(() -> plots.reallocate(request, first, written));
    }
  }

  private void queue(List<Offer> offers, List<List<Placement>> answers) {
    for (int index = 0; index < offers.size(); index++) {
      FileWrites file = files.get(index);
      Offer offer = offers.get(index);
      List<Placement> answer = answers.isEmpty() ? List.of() : answers.get(index);
      if (answer.isEmpty()) {
        Outcome marked = answers.isEmpty() ? Outcome.NO_POLICY : Outcome.DECLINED;
        countAll(offer, offer.file().marked() ? marked : Outcome.UNMARKED);
      } else {
        batches.add(() -> place(file, offer, answer, null, 0));
      }
    }
  }

  private void countAll(Offer offer, Outcome outcome) {
    if (offer.blocks().stream().anyMatch(WrittenBlock::overwrites)) {
      Consumer<Outcome> report = counter(offer);
      offer.blocks().stream().filter(WrittenBlock::overwrites).forEach(_ -> report.accept(outcome));
    }
  }

  /** Places a batch of a file's blocks, and puts the rest at the head of the queue. */
  private void place(
      FileWrites file, Offer offer, List<Placement> answer, @Nullable FilePlots known, int first) {
    FilePlots plots = known == null ? plots(file.inode().number()) : known;
    Consumer<Outcome> report = counter(offer);
    int end = Math.min(answer.size(), first + PLOT_BLOCKS);
    for (int index = first; index < end; index++) {
      FileWrites.Block block = file.blocks().get(index);
      if (!homes.isPlanned(block.vvbn())) {
        switch (answer.get(index)) {
          case IN_PLACE, DISPLACE -> homes.inPlace(block.vvbn(), block.former(), report);
          case IN_ORDER -> plots.place(block, report);
          case ANYWHERE -> countAnywhere(offer.blocks().get(index), report);
        }
      }
    }
    if (end < answer.size()) {
      batches.addFirst(() -> place(file, offer, answer, plots, end));
    }
  }

  private static void countAnywhere(WrittenBlock block, Consumer<Outcome> report) {
    if (block.overwrites()) {
      report.accept(
          block.dense() ? Outcome.DENSE : block.locked() ? Outcome.LOCKED : Outcome.DECLINED);
    }
  }

  private Consumer<Outcome> counter(Offer offer) {
    return place.path().advice().outcomes().counter(offer.file().handle());
  }

  private FilePlots plots(long inode) {
    return new FilePlots(homes, before, inode, place.aggregate().source());
  }
}
