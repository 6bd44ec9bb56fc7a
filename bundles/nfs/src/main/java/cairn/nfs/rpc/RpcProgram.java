package cairn.nfs.rpc;

/** The server of one RPC program. */
public interface RpcProgram {
  int number();

  int lowestVersion();

  int highestVersion();

  /** Starts to serve a call of one of its versions, on an event loop. */
  void serve(RpcCall call);
}
