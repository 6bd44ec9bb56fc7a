package cairn.nfs;

import cairn.api.node.Counters;
import cairn.api.node.Node;
import cairn.net.Listener;
import cairn.net.Network;
import cairn.nfs.export.Exports;
import cairn.nfs.mount.MountProgram;
import cairn.nfs.nlm.LockDesk;
import cairn.nfs.nlm.NlmProgram;
import cairn.nfs.nlm.StatusProgram;
import cairn.nfs.portmap.PortmapProgram;
import cairn.nfs.rpc.RecordMarking;
import cairn.nfs.rpc.RpcProgram;
import cairn.nfs.rpc.RpcServer;
import cairn.nfs.v3.NfsProgram;
import cairn.nfs.v4.Nfs4Program;
import cairn.nfs.v4.op.Services;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** Keeps the ports open, whether or not the file system is there. */
@Component(
    immediate = true,
    service = {NfsServer.class, Counters.class})
public final class NfsServer implements Counters {
  private static final int NFS_PORT = 2049;
  private static final int PORTMAP_PORT = 111;

  private final List<Listener> listeners = new ArrayList<>();
  private final NfsProgram nfs = new NfsProgram(() -> this.exports);
  private final Nfs4Program nfs4 = new Nfs4Program(() -> this.services);

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Exports exports;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable LockDesk desk;

  @Reference(
      cardinality = ReferenceCardinality.OPTIONAL,
      policy = ReferencePolicy.DYNAMIC,
      policyOption = ReferencePolicyOption.GREEDY)
  volatile @Nullable Services services;

  @Activate
  public NfsServer(@Reference Network network, @Reference Node node) throws IOException {
    var status = new StatusProgram(() -> this.desk);
    List<RpcProgram> programs =
        List.of(
            nfs,
            nfs4,
            new MountProgram(() -> this.exports),
            new NlmProgram(() -> this.desk),
            status);
    var portmap =
        new RpcServer(
            List.of(
                new PortmapProgram(node.port(PORTMAP_PORT), programs, node.port(NFS_PORT), status),
                status));
    try {
      var longCalls = new RecordMarking(NfsProgram.MAX_CALL_BYTES);
      listeners.add(network.listen(NFS_PORT, longCalls, new RpcServer(programs)));
      var shortCalls = new RecordMarking(PortmapProgram.MAX_CALL_BYTES);
      listeners.add(network.listen(PORTMAP_PORT, shortCalls, portmap));
      listeners.add(network.listenForDatagrams(PORTMAP_PORT, portmap));
    } catch (IOException taken) {
      stop();
      node.refuseBoot("NFS " + taken.getMessage() + "; free it, or choose another --port-offset");
      throw taken;
    }
  }

  InetSocketAddress address() {
    return listeners.getFirst().address();
  }

  @Override
  public Map<String, Long> totals() {
    return Map.of(NFS_OPERATIONS, nfs.operations() + nfs4.operations());
  }

  @Deactivate
  void stop() {
    listeners.forEach(Listener::close);
    listeners.clear();
  }
}
