package cairn.appliance.nfs;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A bare NFSv4.1 session with one slot. An operation is a list of its number and arguments. */
final class SessionClient implements AutoCloseable {
  static final List<Object> RECLAIM_COMPLETE = List.of(58, 0);

  private static final List<Integer> CHANNEL = List.of(0, 1 << 20, 1 << 20, 4096, 100, 1, 0);

  /** The status, an empty tag, the count, and the first operation's number and status. */
  private static final int BEFORE_RESULT_BYTES = 20;

  private final Filer filer;
  private final String name;
  private Wire wire;
  private List<Long> session;
  private int sequence;
  private byte[] last;

  SessionClient(Filer filer, String name) throws IOException {
    this.filer = filer;
    this.name = name;
    connect();
  }

  /** Introduces itself, and makes a session. */
  void connect() throws IOException {
    reconnect();
    ByteBuffer client = result(List.of(42, 1L, name, 0, 0, 0));
    ByteBuffer made =
        result(List.of(43, client.getLong(), client.getInt(), 0, CHANNEL, CHANNEL, 0, 0));
    session = List.of(made.getLong(), made.getLong());
    sequence = 0;
  }

  int status(Object... operations) throws IOException {
    List<Object> all = new ArrayList<>(List.of(operations));
    all.addFirst(List.of(53, session, ++sequence, 0, 0, 1));
    return send(all).getInt();
  }

  void ok(Object... operations) throws IOException {
    assertThat(status(operations)).isZero();
  }

  /** Opens a file by its handle, or reclaims it, and locks all of it by the current state id. */
  int openAndLock(byte[] file, boolean reclaim) throws IOException {
    return status(
        List.of(22, file),
        List.of(18, 0, 3, 0, 0L, "user", 0, reclaim ? List.of(1, 0) : 4),
        List.of(12, 2, reclaim ? 1 : 0, 0L, -1L, 1, 0, 1, 0, 0L, 0, 0L, "process"));
  }

  /** Sends the last request again, as if its reply had been lost. */
  int repeatOnNewConnection() throws IOException {
    reconnect();
    return wire.call(last).getInt();
  }

  @Override
  public void close() throws IOException {
    if (wire != null) {
      wire.close();
    }
  }

  private void reconnect() throws IOException {
    close();
    wire = new Wire(filer);
  }

  private ByteBuffer result(List<Object> operation) throws IOException {
    ByteBuffer reply = send(List.of(operation));
    assertThat(reply.getInt(reply.position())).isZero();
    return Wire.skip(reply, BEFORE_RESULT_BYTES);
  }

  private ByteBuffer send(List<Object> operations) throws IOException {
    byte[] root = Wire.encode(0, "test", 0, 0, 0);
    last =
        Wire.encode(1, 0, 2, Wire.NFS, 4, 1, 1, root, 0, 0, "", 1, operations.size(), operations);
    return wire.call(last);
  }
}
