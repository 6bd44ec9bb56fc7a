package cairn.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.rolling.RollingFileAppender;
import ch.qos.logback.core.rolling.SizeBasedTriggeringPolicy;
import ch.qos.logback.core.util.FileSize;
import java.nio.file.Path;
import org.slf4j.LoggerFactory;

/**
 * Sets Logback up. It lives beneath the framework, so that it hears the first and last words of
 * every bundle, and no class has to be woven for SLF4J to find it.
 */
final class Logging {
  private static final FileSize MAX_FILE = new FileSize(16 * FileSize.MB_COEFFICIENT);

  /** A control character in a message could otherwise forge a line. */
  private static final String PATTERN =
      "%d{yyyy-MM-dd'T'HH:mm:ss.SSS'Z',UTC} %-5level [%thread] %logger{0}: "
          + "%replace(%msg){'[\\x00-\\x1f\\x7f-\\x9f]','?'}%n";

  private Logging() {}

  /** Drops everything. */
  static void off() {
    root().setLevel(Level.OFF);
  }

  /** Writes {@code cairn.log} in the folder, at the level of the property {@code cairn.log}. */
  static void toFolder(Path folder) {
    Logger root = root();
    LoggerContext context = root.getLoggerContext();
    root.detachAndStopAllAppenders();
    root.setLevel(Level.toLevel(System.getProperty("cairn.log"), Level.INFO));
    // Jetty's debugging lines would hold passwords, and its others only narrate its start.
    context.getLogger("org.eclipse.jetty").setLevel(Level.WARN);

    var encoder = new PatternLayoutEncoder();
    encoder.setContext(context);
    encoder.setCharset(UTF_8);
    encoder.setPattern(PATTERN);
    encoder.start();

    var file = new RollingFileAppender<ILoggingEvent>();
    file.setContext(context);
    file.setFile(NumberedLogs.file(folder, 0).toString());
    file.setEncoder(encoder);

    var trigger = new SizeBasedTriggeringPolicy<ILoggingEvent>();
    trigger.setContext(context);
    trigger.setMaxFileSize(MAX_FILE);
    trigger.start();

    file.setRollingPolicy(new NumberedLogs(folder));
    file.setTriggeringPolicy(trigger);
    file.start();
    root.addAppender(file);
    Thread.setDefaultUncaughtExceptionHandler((_, e) -> root.error("A thread died", e));
  }

  private static Logger root() {
    return (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
  }
}
