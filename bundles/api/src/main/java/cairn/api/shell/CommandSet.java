package cairn.api.shell;

import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/** A whiteboard service: the commands of one subject. */
@ConsumerType
public interface CommandSet {
  /** Called once, when a front end finds the service. */
  List<Command> commands();
}
