package cairn.net;

import io.netty.buffer.ByteBuf;
import java.net.InetSocketAddress;
import java.util.concurrent.Executor;
import org.osgi.annotation.versioning.ProviderType;

/**
 * One message and its reply. It owns both buffers, and ends with {@link #send}, {@link #drop} or
 * {@link #disconnect}; once it has ended, those do nothing. Only {@link #execute} may be called
 * from outside its event loop.
 */
@ProviderType
public interface Exchange extends Executor {
  /** A reply up to this long needs no {@link #reserve}. */
  int SHORT_REPLY_BYTES = 4096;

  InetSocketAddress client();

  InetSocketAddress server();

  /** The message, without its framing, in direct memory. */
  ByteBuf request();

  /**
   * Runs an action once there is memory for a long reply, which is usually at once. If the
   * connection closes first, the exchange is dropped instead. Only for a short request, and only
   * before {@link MessageHandler#serve} returns.
   */
  void reserve(int replyBytes, Runnable action);

  /** Starts the reply, or starts it again. Append to the buffer, which is direct and can grow. */
  ByteBuf startReply(int expectedBytes);

  /** Sends the reply. */
  void send();

  /** Sends nothing. */
  void drop();

  /** Sends nothing and closes the connection. */
  void disconnect(String reason);

  /** Runs a task on the event loop. */
  @Override
  void execute(Runnable task);
}
