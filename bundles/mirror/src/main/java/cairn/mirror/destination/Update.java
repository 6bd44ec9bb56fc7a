package cairn.mirror.destination;

import cairn.mirror.protocol.Answer;
import cairn.mirror.protocol.Catalog;
import cairn.mirror.protocol.Catalog.Image;
import cairn.mirror.protocol.Done;
import cairn.mirror.protocol.Request;
import cairn.mirror.protocol.Upstream;
import cairn.mirror.state.Flight;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.Relationship.Copy;
import cairn.mirror.state.Relationship.State;
import cairn.mirror.state.Slot;
import cairn.mirror.state.Work;
import cairn.mirror.stream.BadStreamException;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One attempt to fetch all that a relationship owes. */
record Update(Slot slot, Landing landing, Upstream upstream, Progress progress) {
  /** A source whose snapshots keep vanishing gets a rest. */
  private static final int MAX_FAILED_ROUNDS = 16;

  void run() throws IOException {
    landing.claim();
    int failedRounds = 0;
    while (slot.get().work().needsSource()) {
      progress.add(0);
      if (!round() && ++failedRounds == MAX_FAILED_ROUNDS) {
        throw new IOException("the source deletes its snapshots faster than they can be fetched");
      }
    }
    settle();
  }

  /** Has the source let go of all but what is needed here. */
  void settle() throws IOException {
    upstream.call(new Request.Settle(slot.subject(), keep(null, null)), Done.class);
  }

  /** Notes a snapshot that arrived just before a crash. */
  static void recover(Slot slot, Landing landing) {
    Flight flight = slot.get().work().flight();
    if (flight != null && landing.hasArrived(flight)) {
      land(slot, landing, flight.plan(), false);
    }
  }

  /** Fetches one target, and returns false if a snapshot vanished on the way. */
  private boolean round() throws IOException {
    Work work = slot.get().work();
    boolean fresh = work.target() == null;
    Flight flight = work.flight();
    List<UUID> keep = keep(work.target(), flight == null ? null : flight.plan().snapshot());
    Catalog catalog =
        upstream.call(new Request.Survey(slot.subject(), fresh, false, keep), Catalog.class);
    landing.check(catalog);
    Image target = catalog.find(fresh ? catalog.newest() : work.target()).orElse(null);
    if (target == null) {
      if (fresh && catalog.newest() == null) {
        throw new BadStreamException("the source offers no snapshot");
      }
      slot.changeWork(old -> old.withTarget(null, old.served()).withRequest());
      return false;
    }
    long served = fresh ? work.requested() : work.served();
    UnaryOperator<Relationship> aim =
        old ->
            old.with(old.ends().withSource(catalog.source()))
                .with(old.work().withTarget(target.uuid(), served));
    List<Image> lacking = landing.lacking(catalog, target);
    if (lacking.isEmpty()) {
      reach(catalog, target, aim);
    }
    for (int i = 0; i < lacking.size(); i++) {
      int left = lacking.size() - 1 - i;
      progress.expectSnapshots(left);
      if (!fetch(landing.plan(catalog, lacking.get(i), left == 0), aim) && left == 0) {
        return false;
      }
    }
    return true;
  }

  /** The target is here already, as when the filer above has nothing new. */
  private void reach(Catalog catalog, Image target, UnaryOperator<Relationship> aim) {
    Copy copy = slot.get().copy();
    if (copy != null && copy.snapshot().equals(target.uuid())) {
      slot.change(old -> finished(aim.apply(old)));
    } else {
      Flight flight = Flight.of(landing.plan(catalog, target, true));
      slot.change(old -> inFlight(aim.apply(old), flight));
      land(slot, landing, flight.plan(), false);
    }
  }

  private boolean fetch(Flight.Plan plan, UnaryOperator<Relationship> aim) throws IOException {
    Flight earlier = slot.get().work().flight();
    if (earlier != null && !canResume(earlier.plan(), plan)) {
      // Before anything is given up, so that no checkpoint outlives what it stands for.
      slot.changeWork(work -> work.withFlight(null));
      earlier = null;
    }
    boolean underWay = landing.prepare(plan);
    Flight flight = earlier != null && underWay ? earlier : Flight.of(plan);
    slot.change(old -> inFlight(aim.apply(old), flight));
    if (flight.checkpoints().isEmpty()) {
      // Now, because a source that is sending does not wait for ever.
      landing.startOver();
    }
    Relationship relationship = slot.get();
    Copy copy = relationship.copy();
    var request =
        new Request.Send(
            slot.subject(),
            plan.snapshot(),
            flight.plan().base(),
            landing.common(flight.plan()),
            copy != null && copy.remap(),
            keep(null, null),
            flight.checkpoints().stream().map(Flight.Checkpoint::number).toList(),
            relationship.policy().kibPerSecond());
    try (Answer answer = upstream.ask(request)) {
      if (!new Reception(slot, flight, progress).receive(answer, landing)) {
        return false;
      }
    }
    land(slot, landing, flight.plan(), true);
    return true;
  }

  private boolean canResume(Flight.Plan earlier, Flight.Plan now) {
    return earlier.snapshot().equals(now.snapshot()) && landing.canResume(earlier, now);
  }

  private static void land(Slot slot, Landing landing, Flight.Plan plan, boolean justArrived) {
    UUID local = landing.land(plan, justArrived);
    var copy = new Copy(plan.snapshot(), local, plan.origin(), plan.takenMillis(), false);
    slot.change(
        old -> {
          Relationship now = inFlight(plan.shows() ? old.with(copy) : old, null);
          return plan.shows() && plan.snapshot().equals(old.work().target()) ? finished(now) : now;
        });
    landing.tidy();
  }

  private static Relationship inFlight(Relationship old, @Nullable Flight flight) {
    return old.with(old.work().withFlight(flight));
  }

  private static Relationship finished(Relationship old) {
    return old.with(State.SNAPMIRRORED).with(old.work().withTarget(null, old.work().served()));
  }

  private List<UUID> keep(@Nullable UUID target, @Nullable UUID inFlight) {
    Stream<UUID> own =
        Stream.of(
                Stream.ofNullable(slot.get().copy()).map(Copy::snapshot),
                Stream.ofNullable(target),
                Stream.ofNullable(inFlight))
            .flatMap(some -> some);
    return Stream.concat(own, landing.pinned().stream())
        .distinct()
        .limit(Request.MAX_KEPT)
        .toList();
  }
}
