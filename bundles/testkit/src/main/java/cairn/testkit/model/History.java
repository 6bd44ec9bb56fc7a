package cairn.testkit.model;

import cairn.api.fs.Handle;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/**
 * The changes since the filer's state was last known, and the states that a power cut may leave.
 *
 * <p>Changes become durable in the order in which they took effect. A client sees only part of that
 * order: a change precedes those that were sent after its answer. So a state is allowed if its
 * changes include the durable ones, and with each change those that precede it.
 */
final class History {
  /** When a change was answered, if it never was or only with an I/O error. */
  static final long NEVER = Long.MAX_VALUE;

  /** What a change is sure to survive, from less to more. */
  enum Survives {
    NOTHING,
    POWER_CUT,
    LOST_LOG
  }

  /** A state that the history allows, and how many of its changes that lacks. */
  record Explanation(Model state, int lostChanges) {}

  private static final class Change {
    final Operation<?> operation;
    final List<Consumer<Model>> effects;
    final long sent;
    final long answered;
    Survives survives;

    Change(Operation<?> operation, List<Consumer<Model>> effects, long sent, long answered) {
      this.operation = operation;
      this.effects = effects;
      this.sent = sent;
      this.answered = answered;
      boolean stable = answered != NEVER && operation.unstableOn == null;
      survives = stable ? Survives.POWER_CUT : Survives.NOTHING;
    }
  }

  private final List<Change> changes = new ArrayList<>();
  private final Model base;

  /** Starts from a state that a consistency point holds. */
  History(Model base) {
    this.base = base;
  }

  /** The first effect is the whole change. Any others are what an interruption may leave. */
  void add(Operation<?> operation, List<Consumer<Model>> effects, long sent, long answered) {
    changes.add(new Change(operation, effects, sent, answered));
  }

  int size() {
    return changes.size();
  }

  /** Notes that the writes to a file that were answered among the first changes are durable. */
  void committed(Handle file, int firstChanges) {
    for (Change change : changes.subList(0, firstChanges)) {
      Node written = change.operation.unstableOn;
      if (written != null && written.handle.equals(file)) {
        raise(change, Survives.POWER_CUT);
      }
    }
  }

  /** Notes that a consistency point has the first changes. */
  void checkpointed(int firstChanges) {
    changes.subList(0, firstChanges).forEach(change -> raise(change, Survives.LOST_LOG));
  }

  private static void raise(Change change, Survives level) {
    if (change.answered != NEVER && change.survives.compareTo(level) < 0) {
      change.survives = level;
    }
  }

  /**
   * Finds an allowed state that equals what the filer holds.
   *
   * @param event what happened, which decides which changes must be there
   * @throws Mismatch if there is none
   */
  Explanation explain(Model actual, Survives event) {
    List<Change> open = new ArrayList<>(changes);
    open.sort(Comparator.comparingLong((Change change) -> change.answered));
    long lastRequired =
        open.stream()
            .filter(change -> change.survives.compareTo(event) >= 0)
            .mapToLong(change -> change.sent)
            .max()
            .orElse(-1);
    Model certain = base.copy();
    while (!open.isEmpty() && open.getFirst().answered < lastRequired) {
      open.removeFirst().effects.getFirst().accept(certain);
    }
    List<Long> lastSent = new ArrayList<>(List.of(lastRequired));
    open.stream().map(change -> change.sent).filter(s -> s > lastRequired).forEach(lastSent::add);
    lastSent.sort(Comparator.reverseOrder());
    for (long last : lastSent) {
      List<Change> sent = open.stream().filter(change -> change.sent <= last).toList();
      List<Change> optional =
          sent.stream()
              .filter(change -> change.sent < last && last < change.answered)
              .filter(change -> change.survives.compareTo(event) < 0)
              .toList();
      for (int lost = 0; lost < 1 << optional.size(); lost++) {
        List<Change> kept = new ArrayList<>(sent);
        for (int i = 0; i < optional.size(); i++) {
          if ((lost >> i & 1) != 0) {
            kept.remove(optional.get(i));
          }
        }
        for (Model state : states(certain, kept, last, event)) {
          if (Comparison.difference(state, actual) == null) {
            return new Explanation(state, open.size() - kept.size());
          }
        }
      }
    }
    throw new Mismatch(complaint(certain, open, actual, event));
  }

  /** A change with several effects can have been cut short, unless another had to wait for it. */
  private static List<Model> states(Model from, List<Change> kept, long lastSent, Survives event) {
    Change open =
        kept.stream()
            .filter(change -> change.effects.size() > 1 && change.survives.compareTo(event) < 0)
            .filter(change -> change.answered > lastSent)
            .findAny()
            .orElse(null);
    List<Model> states = new ArrayList<>();
    for (int variant = 0; variant < (open == null ? 1 : open.effects.size()); variant++) {
      Model state = from.copy();
      for (Change change : kept) {
        change.effects.get(change == open ? variant : 0).accept(state);
      }
      states.add(state);
    }
    return states;
  }

  private static String complaint(Model certain, List<Change> open, Model actual, Survives event) {
    StringBuilder text = new StringBuilder("no allowed prefix of the history gives this state");
    for (int count = 0; count <= open.size(); count++) {
      if (count > 0) {
        Change change = open.get(count - 1);
        text.append(change.survives.compareTo(event) >= 0 ? "\n  after durable " : "\n  after ");
        text.append(change.operation);
      }
      String difference =
          Comparison.difference(
              states(certain, open.subList(0, count), NEVER, event).getFirst(), actual);
      text.append("\n    ").append(difference == null ? "this far it agrees" : difference);
    }
    return text.toString();
  }
}
