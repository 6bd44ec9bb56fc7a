package cairn.mirror.peer;

import cairn.api.node.Events;
import cairn.api.storage.StorageException;
import cairn.mirror.engine.Host;
import cairn.mirror.protocol.Call;
import cairn.mirror.protocol.Done;
import cairn.mirror.protocol.Request;
import cairn.mirror.source.Body;
import cairn.mirror.source.Response;
import cairn.mirror.source.Source;
import cairn.mirror.stream.FrameWriter;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.time.Duration;
import javax.net.ssl.SSLSocket;

/** One connection to the mirror port. A stranger gets a few seconds and one request. */
final class Visit {
  private static final Duration FOR_A_STRANGER = Duration.ofSeconds(15);
  private static final Duration WITHOUT_PROGRESS = Duration.ofMinutes(10);

  private final Listener listener;
  private final Host host;
  private final Keyring keyring;
  private final Source source;
  private final Socket plain;
  private volatile boolean peer;
  private volatile long deadlineNanos = System.nanoTime() + FOR_A_STRANGER.toNanos();

  Visit(Listener listener, Host host, Keyring keyring, Source source, Socket plain) {
    this.listener = listener;
    this.host = host;
    this.keyring = keyring;
    this.source = source;
    this.plain = plain;
  }

  boolean isPeer() {
    return peer;
  }

  long deadlineNanos() {
    return deadlineNanos;
  }

  boolean isOverdue() {
    return System.nanoTime() - deadlineNanos > 0;
  }

  void hangUp() {
    Sockets.close(plain);
  }

  void serve() throws IOException {
    plain.setTcpNoDelay(true);
    plain.setKeepAlive(true);
    SSLSocket socket = keyring.tls().accept(plain);
    String key = Tls.keyOfOtherSide(socket);
    peer = keyring.accepts(key) && listener.hasRoomForPeer();
    do {
      noteProgress();
      Call call = Call.read(socket.getInputStream());
      var out = new FrameWriter(paced(socket.getOutputStream(), call), call.stream());
      try (var response = new Response(() -> answer(key, call.request()), out, host.clock())) {
        boolean more = response.step();
        while (more && (!peer || keyring.accepts(key)) && !plain.isClosed()) {
          more = response.step();
        }
        if (more) {
          return;
        }
      }
    } while (peer);
  }

  private Body answer(String key, Request request) {
    String address = plain.getInetAddress().getHostAddress();
    if (request instanceof Request.Join join) {
      try {
        keyring.admit(join.secret(), key, join.node());
      } catch (StorageException refusal) {
        listener.warnOfStranger(address);
        throw refusal;
      }
      host.events()
          .report(
              Events.Severity.INFO,
              "mirror.peer.added",
              "Filer %s at %s may now mirror from this one.".formatted(join.node(), address));
      return Body.of(new Done());
    }
    if (!keyring.accepts(key)) {
      listener.warnOfStranger(address);
      throw new StorageException(
          "this filer is not among its peers; add it again with a new token");
    }
    if (!peer) {
      throw new StorageException("it has as many mirror connections as it takes");
    }
    return source.answer(key, request);
  }

  private void noteProgress() {
    if (peer) {
      deadlineNanos = System.nanoTime() + WITHOUT_PROGRESS.toNanos();
    }
  }

  private OutputStream paced(OutputStream socket, Call call) {
    Throttle throttle = new Throttle(peer ? call.kibPerSecond() : 0);
    return new FilterOutputStream(socket) {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int done = 0; done < length; ) {
          int piece = Math.min(length - done, throttle.pieceBytes());
          throttle.pass(piece);
          out.write(bytes, offset + done, piece);
          listener.count(piece);
          noteProgress();
          done += piece;
        }
      }
    };
  }
}
