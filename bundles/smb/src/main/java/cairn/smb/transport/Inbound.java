package cairn.smb.transport;

import cairn.api.fs.FileService;
import cairn.net.Link;
import cairn.smb.crypto.Sealer;
import cairn.smb.session.Connection;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a connection's frames, each behind a zero and a 24-bit length: MS-SMB2 2.1. */
final class Inbound {
  static final int PREFIX_BYTES = 4;
  static final int MAX_FRAME_BYTES = FileService.MAX_TRANSFER_BYTES + (64 << 10);

  /** Within a connection's own allowance, so a stranger takes none of the shared memory. */
  static final int MAX_FRAME_BYTES_BEFORE_LOGIN = 32 << 10;

  /** Charged with each frame, for a short reply and the objects that track it. */
  private static final int OVERHEAD_BYTES = 512;

  private static final int KEEP_ALIVE = 0x8500_0000;
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Link link;
  private final Connection connection;
  private final Consumer<Frame> receiver;
  private final ByteBuf prefix = Unpooled.buffer(PREFIX_BYTES);
  private @Nullable Frame arriving;
  private @Nullable Frame overdue;
  private boolean wasStranger;

  /** The receiver owns each frame, and calls {@link #next} when it wants another. */
  Inbound(Link link, Connection connection, Consumer<Frame> receiver) {
    this.link = link;
    this.connection = connection;
    this.receiver = receiver;
  }

  void start() {
    watch();
    next();
  }

  void next() {
    link.read(prefix.clear(), PREFIX_BYTES, this::admit);
  }

  void closed() {
    if (arriving != null) {
      link.release(arriving.close());
      arriving = null;
    }
  }

  private void admit() {
    int bytes = prefix.getInt(0);
    boolean stranger = !connection.hasLoggedIn();
    wasStranger &= stranger;
    if (bytes == KEEP_ALIVE) {
      next();
    } else if (bytes < Integer.BYTES
        || bytes > MAX_FRAME_BYTES
        || (bytes > MAX_FRAME_BYTES_BEFORE_LOGIN && stranger)) {
      link.disconnect("a frame's length is out of bounds");
    } else if (link.tryReserve(bytes + OVERHEAD_BYTES)) {
      read(bytes);
    } else {
      link.reserveLater(bytes + OVERHEAD_BYTES, () -> read(bytes));
    }
  }

  private void read(int bytes) {
    var frame = new Frame(link.allocate(bytes + Sealer.SPARE_BYTES), bytes + OVERHEAD_BYTES);
    arriving = frame;
    link.read(
        frame.bytes(),
        bytes,
        () -> {
          arriving = null;
          receiver.accept(frame);
        });
  }

  /** Cuts off a client that has been in one frame, or without a login, since the last check. */
  private void watch() {
    boolean stranger = !connection.hasLoggedIn();
    if ((arriving != null && arriving == overdue) || (stranger && wasStranger)) {
      link.disconnect(stranger ? "it has not logged in" : "it stalled within a frame");
    }
    overdue = arriving;
    wasStranger = stranger;
    link.schedule(PATIENCE, this::watch);
  }
}
