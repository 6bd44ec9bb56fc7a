package cairn.nfs.portmap;

import cairn.nfs.rpc.AcceptStatus;
import cairn.nfs.rpc.RpcCall;
import cairn.nfs.rpc.RpcProgram;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** RFC 1833 sections 2 (versions 3 and 4) and 3 (version 2). */
public final class PortmapProgram implements RpcProgram {
  public static final int MAX_CALL_BYTES = 8 << 10;

  private static final int NUMBER = 100_000;
  private static final int PORTMAP_VERSION = 2;
  private static final int LATEST_VERSION = 4;
  private static final int MAX_STRING_BYTES = 255;

  private static final int NULL = 0;
  private static final int SET = 1;
  private static final int UNSET = 2;
  private static final int GETPORT_OR_GETADDR = 3;
  private static final int DUMP = 4;
  private static final int CALLIT = 5;
  private static final int GETTIME = 6;
  private static final int GETVERSADDR = 9;

  private final List<Mapping> mappings = new ArrayList<>();

  /**
   * A portmapper that knows itself, and some programs that share one TCP port.
   *
   * @param lodgers programs that are also served on the portmapper's own UDP port
   */
  public PortmapProgram(
      int ownPort, List<RpcProgram> programs, int programPort, RpcProgram... lodgers) {
    for (int version = PORTMAP_VERSION; version <= LATEST_VERSION; version++) {
      mappings.add(new Mapping(NUMBER, version, Mapping.TCP, ownPort));
      mappings.add(new Mapping(NUMBER, version, Mapping.UDP, ownPort));
    }
    for (RpcProgram program : programs) {
      for (int version = program.lowestVersion(); version <= program.highestVersion(); version++) {
        mappings.add(new Mapping(program.number(), version, Mapping.TCP, programPort));
      }
    }
    for (RpcProgram lodger : lodgers) {
      mappings.add(new Mapping(lodger.number(), lodger.highestVersion(), Mapping.UDP, ownPort));
    }
  }

  @Override
  public int number() {
    return NUMBER;
  }

  @Override
  public int lowestVersion() {
    return PORTMAP_VERSION;
  }

  @Override
  public int highestVersion() {
    return LATEST_VERSION;
  }

  @Override
  public void serve(RpcCall call) {
    boolean rpcbind = call.version() > PORTMAP_VERSION;
    int procedure = call.procedure();
    if (procedure == NULL) {
      call.send(call.startResult());
    } else if (procedure == SET || procedure == UNSET) {
      call.send(call.startResult().writeBoolean(false));
    } else if (procedure == GETPORT_OR_GETADDR) {
      call.send(rpcbind ? getAddress(call, false) : getPort(call));
    } else if (procedure == DUMP) {
      call.send(dump(call, rpcbind));
    } else if (procedure == CALLIT) {
      call.ignore(); // Silence is how this procedure fails.
    } else if (procedure == GETTIME && rpcbind) {
      call.send(call.startResult().writeInt((int) Instant.now().getEpochSecond()));
    } else if (procedure == GETVERSADDR && call.version() == LATEST_VERSION) {
      call.send(getAddress(call, true));
    } else {
      call.refuse(AcceptStatus.PROC_UNAVAIL);
    }
  }

  /** Any version gets the port, where the program itself says which versions it has. */
  private XdrWriter getPort(RpcCall call) {
    XdrReader in = call.arguments();
    int program = in.readInt();
    in.readInt(); // The version.
    int protocol = in.readInt();
    Optional<Mapping> found =
        mappings.stream()
            .filter(mapping -> mapping.program() == program && mapping.protocol() == protocol)
            .findFirst();
    return call.startResult().writeInt(found.map(Mapping::port).orElse(0));
  }

  private XdrWriter getAddress(RpcCall call, boolean exactVersion) {
    XdrReader in = call.arguments();
    int program = in.readInt();
    int version = in.readInt();
    int protocol = in.readString(MAX_STRING_BYTES).startsWith("udp") ? Mapping.UDP : Mapping.TCP;
    Optional<String> found =
        mappings.stream()
            .filter(mapping -> mapping.program() == program && mapping.protocol() == protocol)
            .filter(mapping -> !exactVersion || mapping.version() == version)
            .findFirst()
            .map(mapping -> mapping.universalAddress(call.server()));
    return call.startResult().writeString(found.orElse(""));
  }

  private XdrWriter dump(RpcCall call, boolean rpcbind) {
    XdrWriter out = call.startResult();
    for (Mapping mapping : mappings) {
      out.writeBoolean(true).writeInt(mapping.program()).writeInt(mapping.version());
      if (rpcbind) {
        out.writeString(mapping.networkId(call.server()));
        out.writeString(mapping.universalAddress(call.server())).writeString("superuser");
      } else {
        out.writeInt(mapping.protocol()).writeInt(mapping.port());
      }
    }
    return out.writeBoolean(false);
  }
}
