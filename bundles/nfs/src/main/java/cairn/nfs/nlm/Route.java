package cairn.nfs.nlm;

import cairn.nfs.rpc.RpcCall;
import java.net.InetAddress;

/** A client, and the address by which it knows the filer. It heeds calls only from that one. */
record Route(InetAddress client, InetAddress server) {
  static Route of(RpcCall call) {
    return new Route(call.client(), call.server());
  }
}
