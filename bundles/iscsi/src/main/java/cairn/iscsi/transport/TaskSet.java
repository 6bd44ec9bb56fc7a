package cairn.iscsi.transport;

import cairn.iscsi.scsi.Nexus;
import cairn.iscsi.scsi.ScsiTask;
import cairn.iscsi.scsi.Sense;
import cairn.iscsi.transport.Task.State;
import cairn.iscsi.transport.Wire.Reason;
import cairn.net.Link;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A session's SCSI commands, from their PDUs to their status. For its event loop only. */
final class TaskSet {
  /** Immediate commands come outside the window. */
  private static final int MAX_TASKS = Window.COMMANDS + 16;

  private static final int CDB_BYTES = 16;

  private final Wire wire;
  private final Link link;
  private final Parameters parameters;
  private final Nexus nexus;
  private final Semaphore parkedBytes;
  private final Replies replies;
  private final Map<Integer, Task> byTag = new HashMap<>();
  private final Deque<Task> waiting = new ArrayDeque<>();
  private int started;
  private boolean orderedStarted;
  private boolean awaitingMemory;
  private boolean starting;
  private int lastTransferTag;

  TaskSet(Wire wire, Parameters parameters, Nexus nexus, Semaphore parkedBytes) {
    this.wire = wire;
    this.parameters = parameters;
    this.nexus = nexus;
    this.parkedBytes = parkedBytes;
    link = wire.link();
    replies = new Replies(wire, parameters);
  }

  void receiveCommand(Header command) {
    if (command.taskTag() == Header.NO_TAG) {
      wire.refuse(command, Reason.INVALID_FIELD);
    } else if (contains(command.taskTag())) {
      wire.refuse(command, Reason.TASK_IN_PROGRESS);
    } else if (byTag.size() >= MAX_TASKS) {
      wire.refuse(command, Reason.TOO_MANY_IMMEDIATE);
    } else {
      Task task = enter(command);
      takeData(task, command, task.inbound()::receivedImmediateData);
    }
  }

  /** Data for a task that has been aborted may still be on its way, so it is no fault. */
  void receiveData(Header data) {
    Task task = byTag.get(data.taskTag());
    if (task == null) {
      wire.skipData(data, () -> {});
    } else if (!task.inbound().isFor(data)) {
      wire.refuse(data, Reason.INVALID_FIELD);
    } else {
      Sense fault = task.inbound().faultOf(data);
      if (fault != null) {
        task.refuse(fault.refusal());
      }
      takeData(task, data, () -> task.inbound().received(data));
    }
  }

  boolean contains(int tag) {
    return byTag.containsKey(tag);
  }

  /** Aborts tasks. The future completes, on the event loop, when they have all ended. */
  CompletableFuture<?> abort(Predicate<Task> which) {
    List<Task> doomed = byTag.values().stream().filter(which).toList();
    for (Task task : doomed) {
      task.abort();
      if (task.state() != State.RUNNING) {
        leave(task);
        task.end(link, parkedBytes);
      }
    }
    startWaiting();
    return CompletableFuture.allOf(
        doomed.stream().map(Task::ended).toArray(CompletableFuture<?>[]::new));
  }

  /** Counts a tick of the session's clock; true if some task's data is long overdue. */
  boolean ageAndFindStarved() {
    return byTag.values().stream().anyMatch(task -> task.inbound().ageAndCheckStarved());
  }

  private Task enter(Header command) {
    ScsiTask scsi =
        nexus.accept(
            command.lun(),
            command.bytes().slice(Header.CDB, CDB_BYTES),
            Task.offeredBytes(command));
    var task = new Task(command, scsi, parameters);
    byTag.put(task.tag(), task);
    wire.window().setOutstanding(byTag.size());
    // No command takes data without a unit, and a stranger must not hold memory by promising some.
    boolean pointless = !scsi.hasUnit() && task.inbound().unsolicitedBytes() > 0;
    if (pointless || !task.inbound().allowsImmediateData()) {
      task.refuse(Sense.UNEXPECTED_UNSOLICITED_DATA.refusal());
    }
    if (task.refusal() == null) {
      if (task.isHeadOfQueue()) {
        waiting.addFirst(task);
      } else {
        waiting.addLast(task);
      }
      startWaiting();
      if (task.state() == State.WAITING && task.inbound().unsolicitedBytes() > 0) {
        task.park(link, parkedBytes);
      }
    }
    return task;
  }

  private void takeData(Task task, Header pdu, Runnable count) {
    Runnable then =
        () -> {
          count.run();
          advance(task);
        };
    if (task.refusal() != null || pdu.dataBytes() == 0) {
      wire.skipData(pdu, then);
      return;
    }
    wire.readData(
        pdu,
        task.destination(),
        intact -> {
          if (!intact && pdu.opcode() == Header.COMMAND) {
            // A rejected command is one that was never received, and level 0 cannot retry it.
            link.finish();
            return;
          }
          if (!intact) {
            task.refuse(Sense.PROTOCOL_SERVICE_CRC_ERROR.refusal());
          }
          then.run();
        });
  }

  /** Starts waiting tasks in their order, as far as memory and ORDERED ones allow. */
  private void startWaiting() {
    if (starting) {
      return;
    }
    starting = true;
    try {
      while (!awaitingMemory && !waiting.isEmpty() && mayStart(waiting.getFirst())) {
        Task task = waiting.getFirst();
        if (link.tryReserve(task.memoryBytes())) {
          start(task);
        } else {
          awaitingMemory = true;
          link.reserveLater(task.memoryBytes(), () -> granted(task));
        }
      }
    } finally {
      starting = false;
    }
  }

  private boolean mayStart(Task task) {
    return task.isHeadOfQueue() || (!orderedStarted && (!task.isOrdered() || started == 0));
  }

  private void granted(Task task) {
    if (task.state() == State.WAITING) {
      start(task);
    } else {
      link.release(task.memoryBytes());
    }
    awaitingMemory = false;
    startWaiting();
  }

  private void start(Task task) {
    waiting.remove(task);
    started++;
    orderedStarted |= task.isOrdered();
    task.start(link);
    advance(task);
  }

  /** Takes a task's next step, unless it waits for something. */
  private void advance(Task task) {
    if (task.inbound().isOpen()) {
      return;
    }
    if (task.refusal() != null) {
      finish(task, 0, null);
    } else if (task.state() == State.STARTED) {
      task.unpark(parkedBytes);
      if (task.missingBytes() > 0) {
        lastTransferTag = (lastTransferTag + 1) & Integer.MAX_VALUE;
        int bytes = Math.min(task.missingBytes(), parameters.burstBytes());
        wire.send(task.inbound().request(lastTransferTag, bytes));
      } else {
        run(task);
      }
    }
  }

  private void run(Task task) {
    CompletableFuture<Integer> result = task.run();
    if (result.state() == CompletableFuture.State.SUCCESS) {
      finish(task, result.resultNow(), null);
    } else {
      result.whenComplete(
          (bytes, failure) -> link.execute(() -> finish(task, bytes == null ? 0 : bytes, failure)));
    }
  }

  private void finish(Task task, int returnedBytes, @Nullable Throwable failure) {
    if (failure != null) {
      task.refuse(ScsiTask.explain(failure));
    }
    leave(task);
    try {
      if (!task.isAborted()) {
        replies.send(task, returnedBytes);
      }
    } finally {
      task.end(link, parkedBytes);
    }
    startWaiting();
  }

  private void leave(Task task) {
    byTag.remove(task.tag());
    wire.window().setOutstanding(byTag.size());
    if (task.state() == State.WAITING) {
      waiting.remove(task);
    } else {
      started--;
      orderedStarted &= !task.isOrdered();
    }
  }
}
