package cairn.iscsi.transport;

import cairn.iscsi.scsi.LogicalUnit;
import cairn.iscsi.scsi.Nexus;
import java.util.concurrent.CompletableFuture;

/**
 * Task management functions (RFC 7143 sections 11.5 and 11.6). A target reset reaches only the
 * units that its initiator sees, and a cold one ends only that initiator's connection.
 */
final class TaskManagement {
  private static final int ABORT_TASK = 1;
  private static final int ABORT_TASK_SET = 2;
  private static final int CLEAR_TASK_SET = 4;
  private static final int UNIT_RESET = 5;
  private static final int WARM_RESET = 6;
  private static final int COLD_RESET = 7;
  private static final int TASK_REASSIGN = 8;

  private static final int COMPLETE = 0;
  private static final int NO_SUCH_TASK = 1;
  private static final int NO_SUCH_LUN = 2;
  private static final int REASSIGNMENT_NOT_SUPPORTED = 4;
  private static final int NOT_SUPPORTED = 5;
  private static final int REJECTED = 255;

  private static final int REFERENCED_TAG = 20;
  private static final int REFERENCED_COMMAND = 32;

  private final Wire wire;
  private final Nexus nexus;
  private final TaskSet tasks;
  private int unanswered;

  TaskManagement(Wire wire, Nexus nexus, TaskSet tasks) {
    this.wire = wire;
    this.nexus = nexus;
    this.tasks = tasks;
  }

  void serve(Header request) {
    if (unanswered >= Window.COMMANDS) {
      answer(request, REJECTED);
      return;
    }
    switch (request.function()) {
      case ABORT_TASK -> abortTask(request);
      case ABORT_TASK_SET, CLEAR_TASK_SET, UNIT_RESET -> abortAllOfUnit(request);
      case WARM_RESET, COLD_RESET ->
          completeAfter(request, CompletableFuture.allOf(tasks.abort(_ -> true), nexus.resetAll()));
      case TASK_REASSIGN -> answer(request, REASSIGNMENT_NOT_SUPPORTED);
      default -> answer(request, NOT_SUPPORTED);
    }
  }

  /** A command that was numbered but never sent counts as received, and as aborted. */
  private void abortTask(Header request) {
    int tag = request.intAt(REFERENCED_TAG);
    int number = request.intAt(REFERENCED_COMMAND);
    if (tasks.contains(tag)) {
      completeAfter(request, tasks.abort(task -> task.tag() == tag));
    } else if (request.intAt(Header.COMMAND_NUMBER) - number > 0 && wire.window().accept(number)) {
      answer(request, COMPLETE);
    } else {
      answer(request, NO_SUCH_TASK);
    }
  }

  private void abortAllOfUnit(Header request) {
    LogicalUnit unit = nexus.unit(request.lun());
    if (unit == null) {
      answer(request, NO_SUCH_LUN);
      return;
    }
    CompletableFuture<?> own = tasks.abort(task -> task.scsi().isFor(unit));
    completeAfter(
        request,
        request.function() == UNIT_RESET ? CompletableFuture.allOf(own, unit.reset()) : own);
  }

  private void completeAfter(Header request, CompletableFuture<?> ended) {
    unanswered++;
    ended.thenRunAsync(
        () -> {
          unanswered--;
          answer(request, COMPLETE);
          if (request.function() == COLD_RESET) {
            wire.link().finish();
          }
        },
        wire.link());
  }

  private void answer(Header request, int response) {
    wire.respond(request.response(Header.FINAL).withByte(2, response));
  }
}
