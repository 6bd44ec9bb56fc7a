package cairn.fs.command;

import cairn.api.raid.ArrayStatus;
import cairn.api.shell.CommandException;
import cairn.api.shell.Durations;
import cairn.api.shell.Invocation;
import cairn.api.storage.AggregateInfo;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;

/** An aggregate's long work, in words. */
final class Progress {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final int POLLS_PER_LINE = 20;

  private Progress() {}

  /** Such as {@code rebuild of d6: 43%, about 2m 3s left}. */
  static List<String> of(AggregateInfo aggregate) {
    ArrayStatus raid = aggregate.raid();
    return raid == null ? List.of() : raid.work().stream().map(Progress::describe).toList();
  }

  /** Reports until the work is done. If the administrator stops waiting, the work goes on. */
  static void follow(Invocation call, Lookup lookup, String name, Predicate<AggregateInfo> isDone)
      throws CommandException {
    for (long poll = 1; ; poll++) {
      AggregateInfo aggregate = lookup.aggregate(name);
      if (isDone.test(aggregate)) {
        return;
      }
      if (poll % POLLS_PER_LINE == 0) {
        of(aggregate).forEach(call::progress);
      }
      if (!call.pause(POLL)) {
        throw new CommandException("stopped waiting; the work goes on, as 'aggr status' shows");
      }
    }
  }

  private static String describe(ArrayStatus.Work work) {
    Duration remaining = work.remaining();
    return work.what()
        + ": "
        + (int) (100 * work.fractionDone())
        + "%"
        + (remaining == null ? "" : ", about " + Durations.format(remaining) + " left");
  }
}
