package cairn.iscsi.scsi;

import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A disk, with the state that all its initiators share. Any thread may call it. */
public final class LogicalUnit {
  /** The mode parameters that an initiator can change. They last until a reset. */
  record Modes(boolean descriptorSense, boolean writeProtect) {
    static final Modes DEFAULT = new Modes(false, false);
  }

  private final Identifier identifier;
  private final Medium medium;
  private final Function<Reservations, CompletableFuture<?>> store;
  private final Set<Attachment> attachments = new HashSet<>();
  private final Set<CompletableFuture<?>> running = new HashSet<>();
  private volatile Modes modes = Modes.DEFAULT;
  private Reservations reservations;
  private @Nullable Attachment reserver;
  private CompletableFuture<?> lastReservationChange = Steps.DONE;

  /**
   * Makes a unit.
   *
   * @param store makes new persistent reservations durable, or fails with a {@link Refusal}
   */
  public LogicalUnit(
      UUID identity,
      Medium medium,
      Reservations reservations,
      Function<Reservations, CompletableFuture<?>> store) {
    this.identifier = new Identifier(identity);
    this.medium = medium;
    this.reservations = reservations;
    this.store = store;
  }

  /** Tells every initiator, with its next command. */
  public synchronized void raise(Sense attention) {
    attachments.forEach(attachment -> attachment.raise(attention));
  }

  /** Completes when the tasks that run now have ended, and the changes of reservations too. */
  public synchronized CompletableFuture<?> settled() {
    return CompletableFuture.allOf(drained(), lastReservationChange);
  }

  /** Ends a RESERVE whose initiator port has lost its way to the unit. */
  public synchronized void releaseUnless(Predicate<String> stillSees) {
    if (reserver != null && !stillSees.test(reserver.initiatorPort())) {
      reserver = null;
    }
  }

  private synchronized CompletableFuture<?> drained() {
    return CompletableFuture.allOf(running.toArray(CompletableFuture<?>[]::new));
  }

  /** LOGICAL UNIT RESET. The future completes when the tasks that run now have ended. */
  public synchronized CompletableFuture<?> reset() {
    reserver = null;
    modes = Modes.DEFAULT;
    attachments.forEach(Attachment::abortTasks);
    raise(Sense.UNIT_RESET);
    return settled();
  }

  public synchronized Reservations reservations() {
    return reservations;
  }

  /** The initiator port that holds it by RESERVE. */
  public synchronized @Nullable String reserver() {
    return reserver == null ? null : reserver.initiatorPort();
  }

  Identifier identifier() {
    return identifier;
  }

  Medium medium() {
    return medium;
  }

  Modes modes() {
    return modes;
  }

  synchronized void setModes(Attachment by, Modes changed) {
    if (!changed.equals(modes)) {
      modes = changed;
      attachments.stream()
          .filter(other -> other != by)
          .forEach(other -> other.raise(Sense.MODE_PARAMETERS_CHANGED));
    }
  }

  synchronized Attachment attach(String initiatorPort) {
    var attachment = new Attachment(this, initiatorPort);
    attachments.add(attachment);
    return attachment;
  }

  synchronized void detach(Attachment attachment) {
    attachments.remove(attachment);
    attachment.abortTasks();
    if (reserver == attachment) {
      reserver = null;
    }
  }

  /** Refuses what a reservation or write protection forbids. */
  synchronized void admit(Attachment from, Access access) {
    if (access == Access.UNRESERVED || access == Access.RESERVING) {
      return;
    }
    if ((reserver != null && reserver != from)
        || !reservations.allows(from.initiatorPort(), access)) {
      throw Refusal.conflict();
    }
    if (access == Access.WRITE) {
      Request.require(!medium.isWriteProtected(), Sense.WRITE_PROTECTED);
      Request.require(!modes.writeProtect(), Sense.SOFTWARE_WRITE_PROTECTED);
    }
  }

  /** Runs work if the check and {@link #admit} pass, and counts it until it has ended. */
  <T> CompletableFuture<T> run(
      Attachment from, Access access, Runnable check, Supplier<CompletableFuture<T>> work) {
    var ended = new CompletableFuture<Void>();
    CompletableFuture<T> result;
    try {
      synchronized (this) {
        check.run();
        admit(from, access);
        // A change of reservations waits for those that are counted, so it is not one of them.
        if (access != Access.RESERVING) {
          running.add(ended);
        }
      }
      result = work.get();
    } catch (RuntimeException failure) {
      result = CompletableFuture.failedFuture(failure);
    }
    return result.whenComplete(
        (_, _) -> {
          synchronized (this) {
            running.remove(ended);
          }
          ended.complete(null);
        });
  }

  /** RESERVE, or RELEASE. Beside a persistent reservation, they do nothing for those it admits. */
  CompletableFuture<?> reserve(Attachment by, Runnable fence, boolean wanted) {
    return inTurn(
        () -> {
          synchronized (this) {
            fence.run();
            if (reservations.includes(by.initiatorPort())) {
              return Steps.DONE;
            }
            boolean free = reserver == null || reserver == by;
            if (!reservations.keys().isEmpty() || (wanted && !free)) {
              throw Refusal.conflict();
            }
            if (free) {
              reserver = wanted && attachments.contains(by) ? by : null;
            }
            return wanted ? drained() : Steps.DONE;
          }
        });
  }

  /** The persistent reservations, for a command about them. RESERVE keeps all of those out. */
  synchronized Reservations persistent() {
    if (reserver != null) {
      throw Refusal.conflict();
    }
    return reservations;
  }

  /** Changes the persistent reservations: durably, then in effect, and then it drains. */
  CompletableFuture<?> change(Runnable fence, Function<Reservations, ReserveOut.Change> decision) {
    return inTurn(
        () -> {
          fence.run();
          ReserveOut.Change change = decision.apply(persistent());
          return store.apply(change.after()).thenCompose(_ -> apply(change));
        });
  }

  private synchronized CompletableFuture<?> apply(ReserveOut.Change change) {
    reservations = change.after();
    for (Attachment attachment : attachments) {
      Sense attention = change.attentions().get(attachment.initiatorPort());
      if (attention != null) {
        attachment.raise(attention);
      }
      if (change.aborted().contains(attachment.initiatorPort())) {
        attachment.abortTasks();
      }
    }
    return drained();
  }

  /** Changes of reservations take turns. The initiators' command windows bound their queue. */
  private CompletableFuture<?> inTurn(Supplier<CompletableFuture<?>> change) {
    var ended = new CompletableFuture<Void>();
    CompletableFuture<?> earlier;
    synchronized (this) {
      earlier = lastReservationChange;
      lastReservationChange = ended;
    }
    CompletableFuture<?> result = earlier.thenCompose(_ -> change.get());
    // Another thread takes the next turn, or a long queue of quick refusals would be recursion.
    result.whenCompleteAsync((_, _) -> ended.complete(null));
    return result;
  }
}
