package cairn.smb.call;

import java.util.concurrent.CompletableFuture;

/** Hears, on the connection's event loop, that what a client held has to be let go. */
public interface Lifecycle {
  /** Why a tree ended. */
  enum Ending {
    /** The client disconnected it, the share was deleted, or the session terminated. */
    TREE_DISCONNECT,
    LOGOFF,
    /** The connection closed, or the client replaced the session from another. */
    CONNECTION_LOST
  }

  /**
   * Called once for each tree of a shared directory. Requests of the tree may still be under way.
   *
   * @return completes when its opens are closed or put aside; the client's reply waits for that
   */
  CompletableFuture<?> treeEnded(SmbTree tree, Ending why);

  /** Called after {@link #treeEnded} was called for all of a connection's trees. */
  default void connectionClosed(SmbConnection connection) {}
}
