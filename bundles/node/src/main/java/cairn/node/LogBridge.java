package cairn.node;

import java.util.Collections;
import org.osgi.framework.Bundle;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.log.LogEntry;
import org.osgi.service.log.LogListener;
import org.osgi.service.log.LogReaderService;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Copies the OSGi log, where the framework and its services report, into the filer's log. */
@Component(service = {})
public final class LogBridge {
  private final LogListener listener = LogBridge::copy;
  private final LogReaderService osgiLog;

  @Activate
  public LogBridge(@Reference LogReaderService osgiLog) {
    this.osgiLog = osgiLog;
    osgiLog.addLogListener(listener);
    Collections.list(osgiLog.getLog()).reversed().forEach(LogBridge::copy);
  }

  @Deactivate
  void stop() {
    osgiLog.removeLogListener(listener);
  }

  private static void copy(LogEntry entry) {
    Level level =
        switch (entry.getLogLevel()) {
          case ERROR -> Level.ERROR;
          case WARN -> Level.WARN;
          case AUDIT -> Level.INFO;
          case INFO, DEBUG, TRACE -> Level.DEBUG;
        };
    Bundle bundle = entry.getBundle();
    LoggerFactory.getLogger(bundle == null ? "osgi" : "osgi." + bundle.getSymbolicName())
        .atLevel(level)
        .setCause(entry.getException())
        .log("{}", entry.getMessage());
  }
}
