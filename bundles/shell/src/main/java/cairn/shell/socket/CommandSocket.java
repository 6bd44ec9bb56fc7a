package cairn.shell.socket;

import static java.net.StandardProtocolFamily.UNIX;
import static org.osgi.service.component.annotations.ReferenceCardinality.OPTIONAL;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;

import cairn.api.node.Node;
import cairn.api.node.Ready;
import cairn.shell.Cancellation;
import cairn.shell.Interpreter;
import cairn.shell.system.Halt;
import java.io.IOException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.condition.Condition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Accepts the connections of {@code cairn cmd}, and gives each a thread. */
@Component(immediate = true)
public final class CommandSocket implements Ready {
  private static final Logger LOG = LoggerFactory.getLogger(CommandSocket.class);
  private static final int MAX_CONNECTIONS = 64;

  /** Commands wait for the boot, but not for ever: they are needed to see why it is stuck. */
  private static final Duration BOOT_PATIENCE = Duration.ofSeconds(10);

  private static final Duration HALT_PATIENCE = Duration.ofSeconds(10);

  private final Map<Connection, Thread> connections = new ConcurrentHashMap<>();
  private final Cancellation booting = new Cancellation();
  private final ServerSocketChannel listener = ServerSocketChannel.open(UNIX);
  private final Thread acceptor =
      Thread.ofPlatform().daemon().name("cairn-socket").unstarted(this::accept);
  private final Path home;
  private final Interpreter interpreter;
  private final Halt halt;

  @Activate
  public CommandSocket(
      @Reference Node node, @Reference Interpreter interpreter, @Reference Halt halt)
      throws IOException {
    this.home = node.home();
    this.interpreter = interpreter;
    this.halt = halt;
  }

  @Reference(
      target = "(" + Condition.CONDITION_ID + "=" + Ready.CONDITION_ID + ")",
      cardinality = OPTIONAL,
      policy = DYNAMIC)
  void setBooted(Condition booted) {
    booting.cancel();
  }

  void unsetBooted(Condition booted) {
    // A boot that has ended does not begin again.
  }

  @Activate
  void start() throws IOException {
    Path folder = Files.createDirectories(SocketPath.folderIn(home));
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
    Files.deleteIfExists(SocketPath.fileIn(home));
    try (var path = new SocketPath(home)) {
      listener.bind(path.address(), MAX_CONNECTIONS);
    }
    Files.setPosixFilePermissions(
        SocketPath.fileIn(home), PosixFilePermissions.fromString("rw-------"));
    acceptor.start();
  }

  /** Lets the commands that are running end before the modules beneath them stop. */
  @Deactivate
  void stop() throws IOException, InterruptedException {
    listener.close();
    acceptor.join();
    connections.keySet().forEach(Connection::finish);
    booting.cancel();
    Instant deadline = Instant.now().plus(HALT_PATIENCE);
    for (Thread thread : connections.values()) {
      thread.join(Duration.between(Instant.now(), deadline));
    }
    Files.deleteIfExists(SocketPath.fileIn(home));
  }

  @Override
  public String module() {
    return "shell";
  }

  @Override
  public String howToConnect() {
    String launcher = System.getProperty("cairn.launcher", "cairn");
    return "Commands: %s cmd --home %s help".formatted(quote(launcher), quote(home.toString()));
  }

  private static String quote(String word) {
    return word.matches("[\\w./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  private void accept() {
    while (listener.isOpen()) {
      try {
        admit(listener.accept());
      } catch (IOException e) {
        if (listener.isOpen()) {
          LOG.warn("Could not accept a command connection: {}", e.toString());
          LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
        }
      }
    }
  }

  private void admit(SocketChannel channel) throws IOException {
    if (connections.size() >= MAX_CONNECTIONS) {
      try (channel) {
        String refusal = "the filer is running " + MAX_CONNECTIONS + " commands already; try again";
        new Frame(Frame.Kind.FAILED, refusal).write(channel);
      }
      return;
    }
    var connection = new Connection(channel, interpreter, halt::hasBegun);
    Runnable serve =
        () -> {
          try {
            booting.pause(BOOT_PATIENCE);
            connection.serve();
          } finally {
            connections.remove(connection);
          }
        };
    Thread thread = Thread.ofPlatform().daemon().name("cairn-command").unstarted(serve);
    connections.put(connection, thread);
    thread.start();
  }
}
