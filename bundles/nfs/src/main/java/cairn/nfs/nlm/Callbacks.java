package cairn.nfs.nlm;

import cairn.api.node.Options;
import cairn.nfs.rpc.Identity;
import cairn.nfs.rpc.XdrException;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.SocketTimeoutException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Calls a client's own lock manager or status monitor, over UDP. Any thread may call it. */
final class Callbacks {
  private static final Logger LOG = LoggerFactory.getLogger(Callbacks.class);
  private static final Target GETPORT = new Target(100_000, 2, 3);
  private static final int UDP = 17;
  private static final int RPC_VERSION = 2;
  private static final int REPLY = 1;
  private static final int MAX_REPLY_BYTES = 2048;
  private static final int MAX_UNDER_WAY = 128;
  private static final int TRIES = 3;
  private static final int TIMEOUT_MILLIS = 1000;

  /** A remote procedure. */
  record Target(int program, int version, int procedure) {}

  /** Which reply to a call counts. */
  private enum Wanted {
    NONE,
    ANY,
    UNREPEATED
  }

  private final Semaphore roomForCalls = new Semaphore(MAX_UNDER_WAY);

  /** Any host can cause messages, so they never take the place of a grant or a restart's notice. */
  private final Semaphore roomForMessages = new Semaphore(MAX_UNDER_WAY);

  private final Executor executor;
  private final Options options;

  Callbacks(Executor executor, Options options) {
    this.executor = executor;
    this.options = options;
  }

  /** The result, or nothing if none came. The future never fails. */
  CompletableFuture<Optional<XdrReader>> call(
      Route route, Target target, Consumer<XdrWriter> arguments) {
    return start(route, target, arguments, Wanted.ANY);
  }

  /**
   * The same for a procedure that answers a repetition otherwise than the first call. Once the call
   * has been sent again, no result can be trusted.
   */
  CompletableFuture<Optional<XdrReader>> callForFirstResult(
      Route route, Target target, Consumer<XdrWriter> arguments) {
    return start(route, target, arguments, Wanted.UNREPEATED);
  }

  /** Sends a message that has no reply. */
  void send(Route route, Target target, Consumer<XdrWriter> arguments) {
    var _ = start(route, target, arguments, Wanted.NONE);
  }

  private CompletableFuture<Optional<XdrReader>> start(
      Route route, Target target, Consumer<XdrWriter> arguments, Wanted wanted) {
    Semaphore room = wanted == Wanted.NONE ? roomForMessages : roomForCalls;
    if (!room.tryAcquire()) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    return CompletableFuture.supplyAsync(
        () -> {
          try (var socket = new DatagramSocket(0, route.server())) {
            socket.setSoTimeout(TIMEOUT_MILLIS);
            socket.connect(route.client(), new ClientPortmapOption().value(options));
            int port =
                exchange(
                        socket,
                        GETPORT,
                        out ->
                            out.writeInt(target.program)
                                .writeInt(target.version)
                                .writeInt(UDP)
                                .writeInt(0),
                        Wanted.ANY)
                    .map(in -> in.readUpTo(0xffff))
                    .filter(found -> found != 0)
                    .orElseThrow(() -> new IOException("its portmapper names no port"));
            socket.connect(route.client(), port);
            return exchange(socket, target, arguments, wanted);
          } catch (IOException | UncheckedIOException | XdrException cause) {
            LOG.debug("Cannot call {} on {}: {}", target, route.client(), cause.toString());
            return Optional.empty();
          } finally {
            room.release();
          }
        },
        executor);
  }

  private static Optional<XdrReader> exchange(
      DatagramSocket socket, Target target, Consumer<XdrWriter> arguments, Wanted wanted)
      throws IOException {
    int xid = ThreadLocalRandom.current().nextInt();
    ByteBuf call = Unpooled.buffer();
    var out = new XdrWriter(call).writeInt(xid).writeInt(0).writeInt(RPC_VERSION);
    out.writeInt(target.program).writeInt(target.version).writeInt(target.procedure);
    // Root, with no stamp, name or groups, and an empty verifier.
    arguments.accept(out.writeInt(Identity.AUTH_SYS).writeOpaque(new byte[20]).writeLong(0));
    var packet = new DatagramPacket(ByteBufUtil.getBytes(call), call.readableBytes());
    socket.send(packet);
    for (int left = wanted == Wanted.NONE ? 0 : TRIES; left > 0; left--) {
      var reply = new DatagramPacket(new byte[MAX_REPLY_BYTES], MAX_REPLY_BYTES);
      try {
        socket.receive(reply);
      } catch (SocketTimeoutException _) {
        if (left > 1) {
          socket.send(packet);
        }
        continue;
      }
      var in = new XdrReader(Unpooled.wrappedBuffer(reply.getData(), 0, reply.getLength()));
      if (in.readInt() == xid && in.readInt() == REPLY) {
        return wanted == Wanted.ANY || left == TRIES ? result(in) : Optional.empty();
      }
    }
    return Optional.empty();
  }

  private static Optional<XdrReader> result(XdrReader in) {
    if (in.readInt() != 0) {
      return Optional.empty();
    }
    in.readInt(); // The verifier's flavor.
    in.readOpaque(MAX_REPLY_BYTES);
    return in.readInt() == 0 ? Optional.of(in) : Optional.empty();
  }
}
