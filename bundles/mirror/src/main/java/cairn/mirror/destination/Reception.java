package cairn.mirror.destination;

import cairn.mirror.engine.DestinationEngine.Receiving;
import cairn.mirror.engine.Workers;
import cairn.mirror.protocol.Answer;
import cairn.mirror.protocol.Begin;
import cairn.mirror.state.Flight;
import cairn.mirror.state.Flight.Checkpoint;
import cairn.mirror.state.Slot;
import cairn.mirror.stream.BadStreamException;
import cairn.mirror.stream.Frame;
import cairn.mirror.stream.FrameTypes;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Takes in one stream. A checkpoint is stored while the next stretch arrives. */
final class Reception {
  private final Slot slot;
  private final Flight flight;
  private final Progress progress;
  private final Workers workers;
  private @Nullable Checkpoint last;
  private CompletableFuture<?> storing = CompletableFuture.completedFuture(true);

  Reception(Slot slot, Flight flight, Progress progress) {
    this.slot = slot;
    this.flight = flight;
    this.progress = progress;
    workers = slot.host().workers();
  }

  /** Returns false if the source no longer has the snapshot. */
  boolean receive(Answer answer, Landing landing) throws IOException {
    Begin begin = answer.message(Begin.class);
    Flight.Plan plan = flight.plan();
    if (!begin.snapshot().equals(plan.snapshot()) || !Objects.equals(begin.base(), plan.base())) {
      throw new BadStreamException("the stream does not start from the snapshot that is here");
    }
    if (begin.gone()) {
      answer.skipRest();
      return false;
    }
    resume(begin.checkpoint(), landing);
    progress.begin(last == null ? 0 : last.doneBytes());
    progress.expect(begin.expectedBytes());
    byte[] state = last == null ? null : Base64.getDecoder().decode(last.state());
    try (Receiving receiving = landing.open(plan, state)) {
      for (Frame frame = answer.next(); frame != null; frame = answer.next()) {
        progress.add(Frame.HEADER_BYTES + frame.data().remaining());
        apply(frame, receiving);
      }
      workers.await(storing);
      apply(null, receiving);
      return true;
    } finally {
      workers.await(storing.handle((_, _) -> true));
    }
  }

  /**
   * A whole frame that makes no sense would make none next time either, so the transfer then starts
   * again.
   *
   * @param frame null at the end
   */
  private void apply(@Nullable Frame frame, Receiving receiving) throws IOException {
    try {
      if (frame == null) {
        receiving.finish();
      } else if (frame.type() == FrameTypes.CHECKPOINT) {
        long number = frame.info().getLong();
        progress.expect(frame.info().getLong());
        checkpoint(number, receiving.checkpoint());
      } else {
        receiving.accept(frame);
      }
    } catch (BadStreamException | BufferUnderflowException e) {
      workers.await(storing);
      store(List.of());
      throw e instanceof BadStreamException bad
          ? bad
          : new BadStreamException("a frame is shorter than its type needs", e);
    }
  }

  private void resume(long number, Landing landing) throws BadStreamException {
    last = flight.checkpoints().stream().filter(c -> c.number() == number).findAny().orElse(null);
    if (last == null && number != 0) {
      throw new BadStreamException("the stream resumes at a checkpoint that is not here");
    }
    if (last == null && !flight.checkpoints().isEmpty()) {
      // Starting again undoes what these stand for.
      store(List.of());
      landing.startOver();
    }
  }

  private void checkpoint(long number, byte[] state) {
    workers.await(storing);
    var next =
        new Checkpoint(number, Base64.getEncoder().encodeToString(state), progress.doneBytes());
    List<Checkpoint> both = last == null ? List.of(next) : List.of(next, last);
    last = next;
    storing = CompletableFuture.runAsync(() -> store(both), workers);
  }

  private void store(List<Checkpoint> checkpoints) {
    slot.changeWork(work -> work.withFlight(flight.with(checkpoints)));
  }
}
