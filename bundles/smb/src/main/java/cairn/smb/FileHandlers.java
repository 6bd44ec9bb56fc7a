package cairn.smb;

import cairn.smb.call.HandlerTable;
import org.osgi.service.component.annotations.Component;

/** The one list of what serves the commands and control codes on a shared directory. */
@Component(service = FileHandlers.class)
public final class FileHandlers {
  private final HandlerTable table = new HandlerTable();

  HandlerTable table() {
    return table;
  }
}
