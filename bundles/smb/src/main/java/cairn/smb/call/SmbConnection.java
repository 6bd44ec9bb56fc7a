package cairn.smb.call;

import cairn.smb.wire.Dialect;
import java.net.InetSocketAddress;
import java.util.UUID;
import java.util.concurrent.Executor;

/** A client's connection, once it has negotiated. Any thread may call it. */
public interface SmbConnection extends Executor {
  InetSocketAddress client();

  Dialect dialect();

  /** The ClientGuid, whose halves are each read as a little-endian number. */
  UUID clientGuid();

  boolean isOpen();

  Attachments attachments();

  /**
   * Sends an OPLOCK_BREAK that no request asked for, unless the connection has closed.
   *
   * @param holder the tree of the open concerned, which decides whether it is encrypted
   * @param body from its StructureSize on, which tells an oplock's break from a lease's
   */
  void sendBreak(SmbTree holder, byte[] body);

  /** Runs a task on the event loop, even if the connection has closed. */
  @Override
  void execute(Runnable task);
}
