package cairn.smb.session;

import java.net.InetSocketAddress;
import java.util.concurrent.Executor;

/**
 * What a connection's state needs of its transport. Only {@link #client} and {@link #execute} are
 * for any thread.
 */
public interface Carrier extends Executor {
  InetSocketAddress client();

  /** Sends an OPLOCK_BREAK. */
  void sendBreak(Tree holder, byte[] body);

  /** Cancels the requests that are under way on a tree. */
  void cancelAll(Tree tree);

  void disconnect(String reason);
}
