package cairn.node;

import cairn.api.node.Events.Severity;
import java.time.Instant;

/**
 * One entry of the event log.
 *
 * @param sequence its place among all the events of this home, from 0
 * @param time when it first happened
 * @param count how often it happened in the minute that followed
 */
record Event(
    long sequence, Instant time, Severity severity, String code, String message, int count) {
  Event repeated() {
    return new Event(sequence, time, severity, code, message, count + 1);
  }
}
