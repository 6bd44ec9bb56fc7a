package cairn.smb.call;

import cairn.smb.wire.SmbCommand;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What serves the requests to one kind of tree. It is filled before the port opens. */
public final class HandlerTable {
  private final Map<SmbCommand, Handler> commands = new EnumMap<>(SmbCommand.class);
  private final Map<Integer, ControlHandler> controls = new HashMap<>();
  private final List<Lifecycle> lifecycles = new ArrayList<>();

  public HandlerTable command(SmbCommand command, Handler handler) {
    if (commands.putIfAbsent(command, handler) != null) {
      throw new IllegalStateException(command + " has two handlers");
    }
    return this;
  }

  public HandlerTable control(int code, ControlHandler handler) {
    if (controls.putIfAbsent(code, handler) != null) {
      throw new IllegalStateException("control %08x has two handlers".formatted(code));
    }
    return this;
  }

  /** Adds a listener. They are called in the order in which they were added. */
  public HandlerTable lifecycle(Lifecycle lifecycle) {
    lifecycles.add(lifecycle);
    return this;
  }

  public @Nullable Handler handler(SmbCommand command) {
    return commands.get(command);
  }

  public @Nullable ControlHandler controlHandler(int code) {
    return controls.get(code);
  }

  public List<Lifecycle> lifecycles() {
    return List.copyOf(lifecycles);
  }
}
