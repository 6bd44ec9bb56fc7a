package cairn.net;

import io.netty.buffer.ByteBuf;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.Executor;
import org.osgi.annotation.versioning.ProviderType;

/**
 * One TCP connection, from which its server pulls bytes. While no read is asked for, or the client
 * leaves many replies unread, nothing is taken from it. An action that throws closes it. Only
 * {@link #execute} may be called from outside its event loop.
 */
@ProviderType
public interface Link extends Executor {
  InetSocketAddress client();

  InetSocketAddress server();

  /** Sets what runs once it has closed. No read, timer or reservation is completed after that. */
  void whenClosed(Runnable action);

  /** Appends the next bytes to a buffer that has room for them, and then runs the action. */
  void read(ByteBuf into, int bytes, Runnable action);

  /** Discards the next bytes, and then runs the action. */
  void skip(int bytes, Runnable action);

  /** A pooled, direct buffer. It is not cleared, and not charged for. */
  ByteBuf allocate(int bytes);

  /** Charges for memory, unless there is none or earlier replies are waiting for the socket. */
  boolean tryReserve(int bytes);

  /** Charges for memory when that is possible, and then runs the action. One waits at a time. */
  void reserveLater(int bytes, Runnable action);

  /** Ends a charge. The connection keeps its place among the port's until all have ended. */
  void release(int bytes);

  /**
   * Sends a buffer, and releases it.
   *
   * @param charged whether its memory is part of a charge
   * @param releasedBytes the charge that ends when it has left
   */
  void send(ByteBuf bytes, boolean charged, int releasedBytes);

  /** Runs a task after a delay, if it is still open. */
  void schedule(Duration delay, Runnable task);

  /** Stops reading, and closes once all that was sent has left. */
  void finish();

  /** Closes now. */
  void disconnect(String reason);

  /** Runs a task on the event loop, even if it has closed. */
  @Override
  void execute(Runnable task);
}
