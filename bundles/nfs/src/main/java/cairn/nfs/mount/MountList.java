package cairn.nfs.mount;

import cairn.nfs.rpc.RpcCall;
import cairn.nfs.rpc.XdrWriter;
import java.net.InetAddress;
import java.util.LinkedHashSet;
import java.util.SequencedSet;

/**
 * The latest mounts, for DUMP (RFC 1813 section 5.2.2). The list is advice for people: it grants
 * nothing, and does not outlast the server. Any event loop may call it.
 */
final class MountList {
  static final int MAX_RESULT_BYTES = 256 << 10;

  private static final int MAX_MOUNTS = 1024;

  /** More than one entry takes. */
  private static final int ENTRY_ROOM_BYTES = 4096;

  private record Mount(InetAddress client, String path) {}

  private final SequencedSet<Mount> mounts = new LinkedHashSet<>();

  synchronized void add(InetAddress client, String path) {
    mounts.addLast(new Mount(client, path));
    if (mounts.size() > MAX_MOUNTS) {
      mounts.removeFirst();
    }
  }

  synchronized void remove(InetAddress client, String path) {
    mounts.remove(new Mount(client, path));
  }

  synchronized void removeAll(InetAddress client) {
    mounts.removeIf(mount -> mount.client().equals(client));
  }

  void dump(RpcCall call) {
    XdrWriter out = call.startResult();
    write(out);
    call.send(out.writeBoolean(false));
  }

  private synchronized void write(XdrWriter out) {
    for (Mount mount : mounts) {
      if (out.lengthBytes() > MAX_RESULT_BYTES - ENTRY_ROOM_BYTES) {
        return;
      }
      out.writeBoolean(true).writeString(mount.client().getHostAddress()).writeString(mount.path());
    }
  }
}
