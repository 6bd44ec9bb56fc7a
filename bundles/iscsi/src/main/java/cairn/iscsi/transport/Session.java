package cairn.iscsi.transport;

import cairn.iscsi.scsi.Nexus;
import cairn.iscsi.transport.Wire.Reason;
import cairn.net.Link;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;

/** The full feature phase of one connection. Only its event loop may call it, unless noted. */
final class Session {
  private static final Duration TICK = Duration.ofSeconds(15);
  private static final int SILENT_TICKS_TO_PING = 2;
  private static final int SILENT_TICKS_TO_CLOSE = 8;
  private static final int MAX_PING_BYTES = 64 << 10;

  private static final int CLOSE_SESSION = 0;
  private static final int CLOSE_CONNECTION = 1;
  private static final int REMOVE_FOR_RECOVERY = 2;
  private static final int RECOVERY_NOT_SUPPORTED = 2;

  private final Portal portal;
  private final Wire wire;
  private final Link link;
  private final Identity identity;
  private final Parameters parameters;
  private final boolean authenticated;
  private final Instant since;
  private final Nexus nexus;
  private final TaskSet tasks;
  private final TaskManagement management;
  private final TextExchange text;
  private final CompletableFuture<Void> gone = new CompletableFuture<>();
  private volatile long commands;
  private int silentTicks;

  Session(
      Portal portal, Wire wire, Identity identity, Parameters parameters, boolean authenticated) {
    this.portal = portal;
    this.wire = wire;
    this.identity = identity;
    this.parameters = parameters;
    this.authenticated = authenticated;
    link = wire.link();
    since = portal.now();
    nexus =
        new Nexus(
            identity.port(),
            new TargetPort(identity.target()),
            () -> portal.target().units(identity.initiator()));
    tasks = new TaskSet(wire, parameters, nexus, portal.parkedBytes());
    management = new TaskManagement(wire, nexus, tasks);
    text = new TextExchange(wire, parameters, portal.target(), identity.isDiscovery());
  }

  void start() {
    wire.useDigests(parameters.headerDigest(), parameters.dataDigest());
    link.schedule(TICK, this::tick);
    wire.resume(this::receive);
  }

  /** Hears that the connection has closed. */
  void closed() {
    tasks
        .abort(_ -> true)
        .thenRun(
            () -> {
              nexus.close();
              portal.remove(this);
              gone.complete(null);
            });
  }

  /** For any thread. */
  Identity identity() {
    return identity;
  }

  /** For any thread. */
  void evict(String why) {
    link.execute(() -> link.disconnect(why));
  }

  /** For any thread. */
  CompletableFuture<?> gone() {
    return gone;
  }

  /** For any thread. */
  SessionInfo describe() {
    return new SessionInfo(
        identity.initiator(),
        "%012x".formatted(identity.isid()),
        link.client().getAddress().getHostAddress(),
        since,
        authenticated,
        parameters.headerDigest(),
        parameters.dataDigest(),
        commands);
  }

  private void receive(Header request) {
    silentTicks = 0;
    int opcode = request.opcode();
    if (opcode == Header.LOGIN) {
      wire.reject(request, Reason.PROTOCOL_ERROR);
      link.finish();
    } else if (opcode > Header.LOGOUT) {
      wire.refuse(request, Reason.NOT_SUPPORTED);
    } else if (opcode == Header.DATA_OUT) {
      tasks.receiveData(request);
    } else if (request.isImmediate()
        || wire.window().accept(request.intAt(Header.COMMAND_NUMBER))) {
      serve(request);
    } else {
      wire.skipData(request, () -> {});
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate")
  private void serve(Header request) {
    switch (request.opcode()) {
      case Header.NOP_OUT -> ping(request);
      case Header.TEXT -> text.receive(request);
      case Header.LOGOUT -> wire.skipData(request, () -> logOut(request));
      default -> {
        if (identity.isDiscovery()) {
          wire.refuse(request, Reason.PROTOCOL_ERROR);
        } else if (request.opcode() == Header.MANAGEMENT) {
          wire.skipData(request, () -> management.serve(request));
        } else {
          commands++;
          portal.countCommand();
          tasks.receiveCommand(request);
        }
      }
    }
  }

  private void ping(Header request) {
    if (request.taskTag() == Header.NO_TAG) {
      wire.skipData(request, () -> {});
    } else if (request.dataBytes() > MAX_PING_BYTES) {
      wire.refuse(request, Reason.OUT_OF_RESOURCES);
    } else {
      Header echo = request.response(Header.FINAL).withInt(Header.TRANSFER_TAG, Header.NO_TAG);
      int bytes = Math.min(request.dataBytes(), parameters.sentSegmentBytes());
      wire.readBytes(
          request, data -> wire.respond(echo.withLun(request.lun()), Arrays.copyOf(data, bytes)));
    }
  }

  private void logOut(Header request) {
    Header response = request.response(Header.FINAL);
    switch (request.function()) {
      case CLOSE_SESSION, CLOSE_CONNECTION -> {
        wire.suspend();
        tasks
            .abort(_ -> true)
            .thenRun(
                () -> {
                  nexus.close();
                  wire.respond(response);
                  link.finish();
                });
      }
      case REMOVE_FOR_RECOVERY -> wire.respond(response.withByte(2, RECOVERY_NOT_SUPPORTED));
      default -> wire.reject(request, Reason.INVALID_FIELD);
    }
  }

  /** A host that has died must not keep its memory, or what it holds by RESERVE. */
  private void tick() {
    silentTicks++;
    if (silentTicks >= SILENT_TICKS_TO_CLOSE || tasks.ageAndFindStarved()) {
      link.disconnect("it has fallen silent");
      return;
    }
    if (silentTicks == SILENT_TICKS_TO_PING && !identity.isDiscovery()) {
      wire.send(Header.of(Header.NOP_IN, Header.FINAL, Header.NO_TAG));
    }
    link.schedule(TICK, this::tick);
  }
}
