package cairn.mirror.command;

import cairn.api.shell.CommandException;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.mirror.protocol.Address;
import cairn.mirror.protocol.Place;
import cairn.mirror.service.Job;
import cairn.mirror.service.Mirrors;

/** The parameters that many commands have, and what they lead to. */
final class Words {
  static final Parameter<Boolean> WAIT = Parameter.toggle("-w", "Wait, and show progress");
  static final Parameter<String> SOURCE =
      Parameter.text("PEER:SOURCE", "A volume or a qtree; one on this filer has no PEER:")
          .after("-S");

  private static final long MAX_KIB_PER_SECOND = 1L << 30;

  /**
   * A source as it was typed.
   *
   * @param peer empty for this filer
   */
  record Origin(String peer, Address address) {
    static Origin parse(String text) {
      int colon = text.startsWith("/") ? -1 : text.indexOf(':');
      Place place = Place.parse(text.substring(colon + 1));
      return new Origin(colon < 0 ? "" : text.substring(0, colon), Address.named(place));
    }
  }

  final Parameter<String> destination;
  private final Mirrors mirrors;

  Words(Mirrors mirrors) {
    this.mirrors = mirrors;
    destination =
        Parameter.text("DEST", "A volume, such as vol1, or a qtree, such as /vol/vol1/q")
            .completing(
                () -> mirrors.slots().stream().map(slot -> slot.place().toString()).toList());
  }

  static long throttle(long kibPerSecond) throws CommandException {
    if (kibPerSecond > MAX_KIB_PER_SECOND) {
      throw new CommandException(
          "a throttle is at most " + MAX_KIB_PER_SECOND + " KiB/s; 0 is none");
    }
    return kibPerSecond;
  }

  Place place(Invocation call) {
    return Place.parse(call.get(destination));
  }

  Job job(Invocation call) {
    return mirrors.job(mirrors.destination().require(place(call)));
  }
}
